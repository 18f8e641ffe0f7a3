package compile

import (
	"math"
	"slices"

	"hmlc/internal/diag"
	"hmlc/internal/stage"
	"hmlc/lang/ast"
)

// stageBlock is checked twice: with the incoming state as a known number, and with it as a variable.
type stageBlock struct {
	named
	over   *indexName
	cyclic bool

	known, variable *stageBody
	notVariable     *diag.Error // why the second reading failed
	policy          stage.Policy
}

func (b *stageBlock) inside() *scope { return b.known.scope }

type stageBody struct {
	block    *stageBlock
	body     *body
	scope    *scope
	asColumn bool
	slots    []int32 // of the stage, then of the chains and noises
	states   []*state
	chains   []*chain
	noises   []*noise
	rules    []*stateRule
	data     []*datum

	discount, terminal *term
	terminalUsage      usage
	risk               func(*frame) stage.Risk
	given              map[string]site
}

type chain struct {
	from, to    binder
	move, start term
}

type noise struct {
	binder
	chance term
	slots  []int32
}

func (c *checker) declareStage(d *ast.Declaration) {
	given := c.attributes(d.Kind, d.Attributes, "over cyclic")
	c.requireScript(d.Name, "a stage")
	c.refuseDomain(d)
	b := &stageBlock{named: c.describe(d, given), cyclic: given["cyclic"] != nil}
	b.over = c.setNamed(c.required(d, given, "over", "stage month over m { ... }"))
	errors := len(c.errors)
	if b.known = c.stageBody(b, d, false); len(c.errors) > errors {
		panic(errReported)
	}
	m, reported := c.model, c.errors
	symbols, uses, data := len(m.symbols), len(m.uses), len(m.data)
	c.errors = nil
	if c.attempt(func() { b.variable = c.stageBody(b, d, true) }); len(c.errors) > 0 {
		b.notVariable, m.data = c.errors[0], m.data[:data]
	}
	c.errors, m.symbols, m.uses = reported, m.symbols[:symbols], m.uses[:uses]
	b.unit, m.stages = b.known.body.objectives[0].unit, append(m.stages, b)
	c.define(d.Name, b)
}

func (c *checker) stageBody(b *stageBlock, d *ast.Declaration, asColumn bool) *stageBody {
	outside := c.surroundings
	s := &stageBody{block: b, scope: newScope(c.scope), asColumn: asColumn, given: map[string]site{}, data: []*datum{b.over.set.datum}}
	s.body = &body{stage: s}
	c.scope, c.body = s.scope, s.body
	c.fix(b.over, d.Name)
	errors := len(c.errors)
	for _, statement := range d.Block {
		// A chain or a noise stays fixed for the statements after it.
		c.bound = s.bindings(c.bound)
		c.statements([]ast.Statement{statement})
	}
	if len(c.errors) == errors {
		c.completeStage(s)
	}
	c.surroundings = outside
	return s
}

// fix puts an index under the stage's control.
func (c *checker) fix(index *indexName, at ast.Node) binder {
	var d domain
	c.bind(&d, index, at, false)
	c.bound[len(c.bound)-1].fixed = true
	c.body.stage.slots = append(c.body.stage.slots, d.binders[0].slot)
	return d.binders[0]
}

func (s *stageBody) bindings(bound []binding) []binding {
	bound = slices.Clip(bound[:1])
	for _, chain := range s.chains {
		bound = append(bound, binding{index: chain.from.index, slot: chain.from.slot, fixed: true})
	}
	for _, noise := range s.noises {
		bound = append(bound, binding{index: noise.index, slot: noise.slot, fixed: true})
	}
	return bound
}

func (c *checker) completeStage(s *stageBody) {
	b := s.block
	if len(s.body.objectives) == 0 {
		if len(c.errors) > 0 {
			// The objective may rest on a faulty declaration above the block, and so have been dropped in silence.
			panic(errReported)
		}
		if !s.isRule() {
			panic(b.errorf("stage %s has decisions but no objective", b.name).Fix("add maximize or minimize; in a rule, give each state its value: level.out = ...;"))
		}
		s.body.objectives = []*objective{{indexed: indexed{named: b.named, domain: new(domain)}, maximize: true, value: term{node: constant(0)}}}
	}
	for _, state := range s.states {
		if !state.tied && !state.assigned && len(c.errors) == 0 {
			c.model.warn(state.errorf("nothing ties %s.out, so the next stage can start from any value", state.name).
				Fix("add its balance, as in: equation balance: level.out = level.in - release;"))
		}
	}
	if s.terminal == nil {
		return
	}
	o := s.body.objectives[0]
	if b.cyclic {
		panic(s.terminal.errorf("a cyclic block has no last stage").Fix("remove terminal or cyclic"))
	}
	*s.terminal = c.convert(*s.terminal, o.unit)
	o.usage.add(s.terminalUsage)
	o.usage.read(s.slots[0])
	over, last := b.over.set, *s.terminal
	if s.discount != nil {
		last = c.multiply(*s.discount, last, last.site)
	}
	isLast := test(func(f *frame) bool { return int(over.place(f.at[s.slots[0]])) == over.size-1 })
	last = last.with(&either{isLast, last, term{node: constant(0)}}, last.decides())
	o.value = o.value.with(&sum{[]addend{{o.value, 1}, {last, 1}}}, o.value.decides() || last.decides())
}

// isRule reports whether the block has nothing to decide.
func (s *stageBody) isRule() bool {
	return !slices.ContainsFunc(s.body.variables, func(v *variable) bool { return v.kind != "state" }) &&
		!slices.ContainsFunc(s.states, func(state *state) bool { return !state.assigned })
}

func (c *checker) requireStage(at ast.Node, word string, inComponent bool) *stageBody {
	if c.body.stage == nil || c.via != nil && !inComponent {
		panic(c.at(at).errorf("%s belongs directly in a stage block", word).Fix("put it inside: stage name over t { ... }"))
	}
	return c.body.stage
}

// exogenous checks something that may depend on the given slots of the stage alone.
func (c *checker) exogenous(what string, allowed []int32, check func() term) (term, []int32) {
	var t term
	used := c.measure(func() { t = check() })
	c.refuseDependence(t.site, what, used, allowed)
	return t, used.slots
}

func (c *checker) refuseDependence(at site, what string, used usage, allowed []int32) {
	s := c.body.stage
	s.data = append(s.data, used.needs...)
	if used.incoming || slices.ContainsFunc(used.slots, func(slot int32) bool { return slices.Contains(s.slots, slot) && !slices.Contains(allowed, slot) }) {
		panic(at.errorf("%s cannot depend on this stage's state or on another of its chains and noises", what).
			Fix("join chains that depend on each other into one; write a limit that varies as an equation"))
	}
}

func (c *checker) declareChain(d *ast.Declaration) {
	const form = "markov climate to next with stay(climate, next), start today(climate);"
	s := c.requireStage(d, d.Kind, false)
	given := c.attributes(d.Kind, d.Attributes, "to with start")
	c.refuseDomain(d)
	index := c.setNamed(d.Name)
	next, ok := c.required(d, given, "to", form).(*ast.Name)
	if !ok {
		panic(c.at(given["to"]).errorf("to names the chain's next member").Fix("write it as: %s", form))
	}
	made := &chain{from: c.fix(index, d.Name)}
	s.chains, s.data = append(s.chains, made), append(s.data, index.set.datum)
	allowed := []int32{s.slots[0], made.from.slot}
	made.start, _ = c.exogenous("a chain's start", allowed, func() term { return c.chainStart(c.required(d, given, "start", form), made.from) })
	c.scope = newScope(c.scope)
	alias := &indexName{named{site: c.at(next), name: next.Text, kind: "alias", signature: next.Text}, index.set}
	c.define(next, alias)
	var to domain
	c.bind(&to, alias, next, false)
	made.to = to.binders[0]
	made.move, _ = c.exogenous("a chain", allowed, func() term { return c.plainData(c.required(d, given, "with", form), "a probability") })
}

// chainStart takes the chance of each member, or the one member that the chain starts in.
func (c *checker) chainStart(e ast.Expression, over binder) term {
	number, isNumber := e.(*ast.Number)
	if s := c.setOf(e); !isLabel(e) && (!isNumber || number.Value != math.Trunc(number.Value)) && (s == nil || s.root != over.set.root) {
		return c.plainData(e, "a probability")
	}
	x := c.knownIndex(e, over.set)
	return term{site: x.site, node: computed(func(f *frame) float64 { return oneIf(x.inside(f) == f.at[over.slot]) })}
}

func (c *checker) declareNoise(d *ast.Declaration) {
	s := c.requireStage(d, d.Kind, false)
	given := c.attributes(d.Kind, d.Attributes, "with")
	c.refuseDomain(d)
	index := c.setNamed(d.Name)
	made := &noise{binder: c.fix(index, d.Name)}
	s.noises, s.data = append(s.noises, made), append(s.data, index.set.datum)
	allowed := []int32{s.slots[0], made.slot}
	for _, chain := range s.chains {
		allowed = append(allowed, chain.from.slot)
	}
	made.chance, made.slots = c.exogenous("a noise", allowed, func() term { return c.chance(given.value("with"), index.set, c.at(d.Name)) })
}

func (c *checker) stageSetting(command *ast.Command) {
	s := c.requireStage(command, command.Word, false)
	c.attributes(command.Word, command.Attributes, "")
	if first, again := s.given[command.Word]; again {
		panic(c.at(command).errorf("%s is given twice", command.Word).Fix("keep one of them").See(diag.PlaceOf(first.Span), "first given here"))
	}
	s.given[command.Word] = c.at(command)
	e := command.Values[0]
	switch command.Word {
	case "discount":
		discount, _ := c.exogenous("a discount", s.slots[:1], func() term { return c.plainData(e, "a discount") })
		s.discount = &discount
	case "terminal":
		s.terminal = new(term)
		s.terminalUsage = c.measure(func() { *s.terminal = c.number(e) })
	default:
		s.risk = c.risk(e)
	}
}

// risk checks a weighted sum of mean and cvar(worst = share).
func (c *checker) risk(e ast.Expression) func(*frame) stage.Risk {
	const form = "write it as: risk 0.5 * mean + 0.5 * cvar(worst = 0.25);"
	var share *term
	var split func(ast.Expression) (mean, tail term)
	one, zero := term{node: constant(1), plain: true}, term{node: constant(0), plain: true}
	mentions := func(e ast.Expression) bool {
		of, _ := splitCall(e)
		name, ok := of.(*ast.Name)
		return ok && (name.Text == "mean" || name.Text == "cvar")
	}
	split = func(e ast.Expression) (mean, tail term) {
		pair, isPair := e.(*ast.Binary)
		of, arguments := splitCall(e)
		switch {
		case isPair && pair.Operator == "+":
			m1, t1 := split(pair.Left)
			m2, t2 := split(pair.Right)
			return term{node: &sum{[]addend{{m1, 1}, {m2, 1}}}}, term{node: &sum{[]addend{{t1, 1}, {t2, 1}}}}
		case isPair && pair.Operator == "*":
			weight, measure := pair.Left, pair.Right
			if !mentions(measure) {
				weight, measure = measure, weight
			}
			mean, tail = split(measure)
			factor := c.plainData(weight, "a weight")
			return c.multiply(factor, mean, c.at(e)), c.multiply(factor, tail, c.at(e))
		case mentions(e) && of.Extent().Source() == "mean" && arguments == nil:
			return one, zero
		case mentions(e) && share == nil && len(arguments) == 1 && arguments[0].Name != nil && arguments[0].Name.Text == "worst":
			share = new(c.plainData(arguments[0].Value, "a tail's share"))
			return zero, one
		}
		panic(c.at(e).errorf("a stage's risk is a weighted sum of mean and one cvar").Fix(form))
	}
	var mean, tail term
	at := c.at(e)
	c.refuseDependence(at, "a risk measure", c.measure(func() { mean, tail = split(e) }), nil)
	return func(f *frame) (risk stage.Risk) {
		weight := mean.node.value(f)
		if risk.Weight = tail.node.value(f); !(weight >= 0 && risk.Weight >= 0 && math.Abs(weight+risk.Weight-1) < 1e-9) {
			panic(at.errorf("the weights are %g and %g, but must be shares that sum to 1", weight, risk.Weight).Fix(form))
		}
		if share != nil {
			if risk.Tail = share.node.value(f); !(risk.Tail >= 0 && risk.Tail <= 1) {
				panic(share.errorf("a tail's share is from 0 to 1, not %g", risk.Tail).Fix("for the worst quarter, write 0.25"))
			}
		}
		return risk
	}
}
