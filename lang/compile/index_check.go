package compile

import (
	"slices"
	"strconv"
	"strings"

	"hmlc/internal/units"
	"hmlc/lang/ast"
)

// splitCall parts `name(arguments)` and a bare name alike. It reads x(i).l as x.l(i).
func splitCall(e ast.Expression) (ast.Expression, []ast.Argument) {
	switch e := e.(type) {
	case *ast.Call:
		return e.Of, e.Arguments
	case *ast.Field:
		if call, ok := e.Of.(*ast.Call); ok {
			return &ast.Field{Span: e.Span, Of: call.Of, Name: e.Name}, call.Arguments
		}
	}
	return e, nil
}

// builtinCalled is the name of the built-in function that e calls, unless the model has a name of its own for it.
func (c *checker) builtinCalled(e ast.Expression) (string, *ast.Call) {
	if call, ok := e.(*ast.Call); ok {
		if name, ok := call.Of.(*ast.Name); ok && c.isBuiltin(name.Text) {
			return name.Text, call
		}
	}
	return "", nil
}

// setOf is the set that e is a member of, or nil where e is not a member of any.
func (c *checker) setOf(e ast.Expression) *set {
	if pair, ok := e.(*ast.Binary); ok && isLag(pair.Operator) {
		return c.setOf(pair.Left)
	}
	if name, call := c.builtinCalled(e); (name == "member" || name == "draw") && len(call.Arguments) > 0 {
		return c.setOf(call.Arguments[0].Value)
	}
	of, arguments := splitCall(e)
	found := c.peek(of)
	if field, ok := of.(*ast.Field); ok && found == nil {
		if _, isSet := c.peek(field.Of).(*indexName); isSet || field.Name.Text == "l" {
			found = c.peek(field.Of)
		}
		if s, ok := found.(*selection); ok && s.owner.stage != nil {
			return nil
		}
	}
	switch s := found.(type) {
	case *indexName:
		if arguments == nil {
			return s.set
		}
	case *param:
		return s.into
	case *selection:
		return s.options.set
	}
	return nil
}

func isLag(operator string) bool { return strings.Contains("++ --", operator) }

// index checks e as a member of a set, or of a set with the same root.
func (c *checker) index(e ast.Expression, want *set) index {
	c.usage.need(want.datum)
	return c.adapt(c.anyIndex(e, want), want)
}

// adapt takes a member of a product set as the member of one of its factors, where that is wanted.
func (c *checker) adapt(x index, want *set) index {
	if x.set.root == want.root {
		return x
	}
	isFactor := func(factor *set) bool { return factor.root == want.root }
	factors := x.set.root.factors
	if i := slices.IndexFunc(factors, isFactor); i >= 0 && !slices.ContainsFunc(factors[i+1:], isFactor) {
		return index{site: x.site, node: &projected{x, i}, set: factors[i], pick: x.pick}
	}
	fault := x.errorf("%s is a member of %s, but this place takes a member of %s", x.Source(), x.set.name, want.name)
	if x.set.known() && want.known() && x.set.numeric() && want.numeric() {
		panic(fault.Fix("check the order of the indices; to go by position, write member(%s, ord(%s))", want.name, x.Source()))
	}
	panic(fault.Fix("check the order of the indices, or declare one set as a subset of the other"))
}

// knownIndex is index, for a place that cannot wait for a decision.
func (c *checker) knownIndex(e ast.Expression, want *set) index {
	return c.refusePick(c.index(e, want))
}

func (c *checker) refusePick(x index) index {
	if x.pick != nil {
		panic(x.errorf("%s is a decision, but a known member is needed here", x.Source()).
			Fix("a selection can index a curve, a param or a variable, or stand in a when; after a solve, read it with .l"))
	}
	return x
}

func (c *checker) anyIndex(e ast.Expression, want *set) index {
	at := c.at(e)
	if label, ok := e.(*ast.Label); ok {
		return c.labelIndex(label.Text, at, want)
	}
	switch name, call := c.builtinCalled(e); name {
	case "if":
		c.countArguments(call, 3, "if(condition, a, b)")
		if c.setOf(call.Arguments[1].Value) != nil || isLabel(call.Arguments[1].Value) {
			return index{site: at, set: want.root, node: &eitherMember{c.condition(c.positional(call.Arguments[0])),
				c.knownIndex(c.positional(call.Arguments[1]), want), c.knownIndex(c.positional(call.Arguments[2]), want)}}
		}
	case "member":
		c.countArguments(call, 2, "member(t, 3)")
		s := c.setNamed(c.positional(call.Arguments[0])).set
		return index{site: at, set: s, node: &numbered{at, s, c.plainData(c.positional(call.Arguments[1]), "a position").node, true}}
	case "draw":
		return c.drawMember(call)
	}
	if c.setOf(e) != nil {
		return c.memberIndex(e)
	}
	if name, ok := e.(*ast.Name); ok && c.peek(name) == nil {
		panic(c.unknown(name))
	}
	if number, ok := e.(*ast.Number); ok && number.Unit == nil {
		return c.labelIndex(formatMember(number.Value), at, want)
	}
	if _, ok := e.(*ast.Text); ok {
		panic(at.errorf("a set member is written in single quotes").Fix("write '%s'", strings.Trim(at.Source(), `"`)))
	}
	return index{site: at, set: want.root, node: &numbered{at, want, c.plainData(e, "an index").node, false}}
}

func isLabel(e ast.Expression) bool {
	_, ok := e.(*ast.Label)
	return ok
}

func (c *checker) labelIndex(label string, at site, want *set) index {
	node := new(labelled)
	c.usage.need(c.model.newDatum([]*datum{want.root.datum}, func() { node.position = want.root.mustFind(label, at) }))
	return index{site: at, set: want.root, node: node}
}

// memberIndex checks an expression for which setOf finds a set.
func (c *checker) memberIndex(e ast.Expression) index {
	at := c.at(e)
	if pair, ok := e.(*ast.Binary); ok {
		return c.lag(pair)
	}
	if name, _ := c.builtinCalled(e); name != "" {
		return c.anyIndex(e, c.setOf(e))
	}
	of, arguments := splitCall(e)
	if field, ok := of.(*ast.Field); ok && (field.Name.Text == "first" || field.Name.Text == "last") && c.peek(of) == nil {
		s := c.setNamed(field.Of).set
		return index{site: at, set: s, node: &endOf{at, s, field.Name.Text == "last"}}
	}
	switch s := c.symbolOrAttribute(of).(type) {
	case *param:
		a, picks := c.address(s, arguments, e)
		return index{site: at, set: s.into, node: &paramMember{paramValue{a, s}}, pick: onlyPick(picks, at)}
	case *selection:
		return c.selected(s, arguments, e)
	case *indexName:
		return c.boundIndex(s, at)
	}
	panic(at.errorf("%s is not a member of a set", at.Source()).Fix("write an index, or a member in single quotes"))
}

func (c *checker) boundIndex(name *indexName, at site) index {
	b := c.bindingOf(name)
	if b == nil && c.gathered != nil {
		b = c.gather(name)
	}
	switch {
	case b == nil:
		panic(at.errorf("the index %s is not under control here", at.Source()).
			Fix("sum over it, add it to the statement's own indices, or name one member, as in %s.last", at.Source()))
	case b.twice:
		panic(at.errorf("%s is two of this declaration's indices", at.Source()).Fix("give one of them another name, as in: alias other = %s;", at.Source()))
	}
	c.usage.need(name.set.datum)
	c.usage.read(b.slot)
	c.usage.staged = c.usage.staged || b.fixed
	return index{site: at, slot: b.slot, set: name.set}
}

func (c *checker) lag(e *ast.Binary) index {
	l := &lagged{site: c.at(e)}
	var steps, hours sum
	lenient := c.lenient
	c.lenient = nil
	var rest ast.Expression = e
	for pair, ok := e, true; ok && isLag(pair.Operator); pair, ok = rest.(*ast.Binary) {
		offset, sign := c.data(c.number(pair.Right), "a lag"), 1.0
		if pair.Operator[0] == '-' {
			sign = -1
		}
		if _, timed := offset.unit.To(units.Hour); timed {
			hours.parts = append(hours.parts, addend{c.convert(offset, units.Hour), sign})
		} else {
			steps.parts = append(steps.parts, addend{c.convert(offset, units.Unit{}), sign})
		}
		rest, l.wraps = pair.Left, l.wraps || len(pair.Operator) == 2
	}
	c.lenient = lenient
	l.from = c.refusePick(c.memberIndex(rest))
	if steps.parts != nil {
		l.steps = steps.simplified()
	}
	if hours.parts != nil {
		c.needTime(l.from, "a lag by a duration")
		l.hours = hours.simplified()
	}
	return index{site: l.site, set: l.from.set, node: l}
}

func (c *checker) needTime(x index, what string) {
	if !x.set.root.timed {
		panic(x.errorf("%s needs a time set, and %s has no durations", what, x.set.name).
			Fix("declare it as: time %s = 1..24 step 1 [h];", x.set.root.name))
	}
}

// shaped is a symbol with a domain.
type shaped interface {
	symbol
	shape() *indexed
}

// address checks the indices of a reference. The picks are the selections among them that are decisions.
func (c *checker) address(s shaped, arguments []ast.Argument, at ast.Expression) (*address, []*pick) {
	of := s.shape()
	a := &address{site: c.at(at), of: of, indices: c.impliedIndices(of.domain, at)}
	c.refer(of, a.site)
	binders := of.domain.binders
	if at == c.bare && arguments == nil {
		for _, b := range binders[len(a.indices):] {
			a.indices = append(a.indices, c.matchingIndex(b, a.site))
		}
		return a, nil
	}
	given := len(arguments)
	for _, argument := range arguments {
		if r, ok := c.peek(argument.Value).(*relation); ok {
			given += len(r.over) - 1
		}
	}
	if own := binders[len(a.indices):]; given != len(own) {
		names := make([]string, len(own))
		for i, b := range own {
			names[i] = b.index.name[strings.LastIndexByte(b.index.name, '.')+1:]
		}
		want := of.name
		if len(own) > 0 {
			want += "(" + strings.Join(names, ", ") + ")"
		}
		panic(a.errorf("%s takes %s, but has %d here", of.name, count(len(own), "index", "indices"), given).Fix("write %s", want))
	}
	var picks []*pick
	for _, argument := range arguments {
		if r, ok := c.peek(c.positional(argument)).(*relation); ok {
			for _, x := range c.tupleOf(r, c.at(argument)) {
				a.indices = append(a.indices, c.adapt(x, binders[len(a.indices)].set))
			}
			continue
		}
		x := c.index(c.positional(argument), binders[len(a.indices)].set)
		if a.indices = append(a.indices, x); x.pick != nil {
			picks = append(picks, x.pick)
		}
	}
	a.plain = a.plainIndices()
	return a, picks
}

// tupleOf is the indices that a relation's bare name put under control, as in sum(feeds, flow(feeds)).
func (c *checker) tupleOf(r *relation, at site) (indices []index) {
	for _, b := range c.bound {
		if b.within == r {
			c.usage.need(b.index.set.datum)
			c.usage.read(b.slot)
			indices = append(indices, index{site: at, slot: b.slot, set: b.index.set})
		}
	}
	if len(indices) != len(r.over) {
		panic(at.errorf("the relation %s is not under control here", r.name).Fix("sum over it, or write out its indices"))
	}
	return indices
}

// refer notes what a use of a symbol rests on, and checks that it may be used here.
func (c *checker) refer(of *indexed, at site) {
	if of.owner != c.body && (of.owner.stage != nil || of.decides) {
		remedy := "a stage sees only the model's data: declare it inside the stage"
		if of.owner.stage != nil {
			remedy = "after a simulation, read its mean as " + of.owner.stage.block.name + "." + of.name + ".l"
		}
		panic(at.errorf("%s %s belongs to another problem", of.kind, of.name).Fix("%s", remedy))
	}
	if c.usage.add(of.usage); of.decides {
		c.usage.latest = max(c.usage.latest, of.order)
	}
	if c.usage.weight++; c.usage.weight > 1e9 {
		panic(at.errorf("written out, this expression has more than a billion terms").Fix("make a part that repeats into a variable or a param"))
	}
}

// impliedIndices are the leading indices that a reference inside a component leaves out: those of its own instance,
// or of the instance that it was given as an argument.
func (c *checker) impliedIndices(d *domain, reference ast.Expression) []index {
	root := reference
	for more := true; more; {
		switch e := root.(type) {
		case *ast.Call:
			root = e.Of
		case *ast.Field:
			root = e.Of
		default:
			more = false
		}
	}
	if given, ok := c.peek(root).(*instanceArgument); ok {
		c.usage.add(given.usage)
		return slices.Clone(given.indices[:min(len(given.indices), d.implicit)])
	}
	var indices []index
	for i, b := range d.binders[:min(d.implicit, len(c.outer.binders))] {
		if b.slot != c.outer.binders[i].slot {
			break
		}
		c.usage.read(b.slot)
		indices = append(indices, index{site: c.at(reference), slot: b.slot, set: b.set})
	}
	return indices
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}

// positional is an argument that takes neither a name nor a where. `k = 1` is then a comparison.
func (c *checker) positional(argument ast.Argument) ast.Expression {
	if argument.Where != nil {
		panic(c.at(argument.Where).errorf("where cannot stand here").Fix("it follows the sets of a sum or a declaration; to pick a value, use if(condition, a, b)"))
	}
	if argument.Name != nil {
		return &ast.Comparison{Span: argument.Span, Operands: []ast.Expression{argument.Name, argument.Value}, Operators: []string{"="}}
	}
	return argument.Value
}
