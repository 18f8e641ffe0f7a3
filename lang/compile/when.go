package compile

import (
	"math"
	"slices"

	"hmlc/lang/ast"
)

// A when makes an equation hold only where a condition on binaries does. The condition is brought to a choice of cases,
// each a list of literals. A case's guard, the sum of its literals' violations, is 0 where it holds and otherwise at
// least 1, so the equation becomes
//
//	left - right <= M * guard,   M = max(left - right)
//
// and the mirror of that for >=.

// literal is a condition on data, or a relation that pins a whole-number expression to one end of its range.
type literal struct {
	known      condition
	difference term // left - right
	operator   string
	negated    bool
}

const (
	mostSplit = 6 // binaries in a relation that is taken apart
	mostCases = 1 << mostSplit
)

func (c *checker) cases(e ast.Expression, negated bool) [][]literal {
	switch e := e.(type) {
	case *ast.Unary:
		if e.Operator == "not" {
			return c.cases(e.X, !negated)
		}
	case *ast.Binary:
		if e.Operator == "and" || e.Operator == "or" {
			return c.joinCases(e, c.cases(e.Left, negated), c.cases(e.Right, negated), (e.Operator == "and") != negated)
		}
	case *ast.Comparison:
		all := [][]literal{{c.literal(e.Operands[0], e.Operators[0], e.Operands[1], negated)}}
		for i := 1; i < len(e.Operators); i++ {
			all = c.joinCases(e, all, [][]literal{{c.literal(e.Operands[i], e.Operators[i], e.Operands[i+1], negated)}}, !negated)
		}
		return all
	}
	if c.isCondition(e) {
		return [][]literal{{{known: c.condition(e), negated: negated}}}
	}
	return [][]literal{{c.literal(e, "!=", &ast.Number{Span: e.Extent()}, negated)}}
}

func (c *checker) joinCases(at ast.Node, left, right [][]literal, both bool) [][]literal {
	if len(left)*len(right) > mostCases {
		panic(c.at(at).errorf("this condition has more than %d cases", mostCases).Fix("name a part of it with a binary variable"))
	}
	if !both {
		return slices.Concat(left, right)
	}
	var all [][]literal
	for _, a := range left {
		for _, b := range right {
			all = append(all, slices.Concat(a, b))
		}
	}
	return all
}

func (c *checker) literal(left ast.Expression, operator string, right ast.Expression, negated bool) literal {
	at := c.at(left.Extent().Through(right))
	if s := c.comparedSet(left, right); s != nil && (operator == "=" || operator == "!=") {
		a, b := c.index(left, s), c.index(right, s)
		if a.pick == nil && b.pick == nil {
			return literal{known: c.comparison(left, operator, right), negated: negated}
		}
		differs := term{site: at, node: computed(func(f *frame) float64 { return oneIf(a.inside(f) != b.inside(f)) })}
		return literal{difference: c.underPicks(differs, []*pick{onlyPick(slices.DeleteFunc([]*pick{a.pick, b.pick}, func(p *pick) bool { return p == nil }), at)}),
			operator: operator, negated: negated}
	}
	sides := []term{c.number(left), c.number(right)}
	if !anyDecides(sides) {
		return literal{known: c.comparison(left, operator, right), negated: negated}
	}
	difference := c.unify(sides, "compare").with(&sum{[]addend{{sides[0], 1}, {sides[1], -1}}}, true)
	for i, side := range sides {
		if chosen, ok := side.node.(*picked); ok && !chosen.body.decides() && !sides[1-i].decides() {
			sides[i] = chosen.body
			difference = c.underPicks(term{node: &sum{[]addend{{sides[0], 1}, {sides[1], -1}}}}, []*pick{chosen.pick})
			break
		}
	}
	difference.site = at
	return literal{difference: difference, operator: operator, negated: negated}
}

// accepts says whether the literal holds at a value of the difference.
func (l *literal) accepts(difference float64) bool {
	if math.Abs(difference) < solutionSlack {
		difference = 0
	}
	holds := difference == 0 && l.operator != "!=" && l.operator != "<" && l.operator != ">" ||
		difference < 0 && (l.operator[0] == '<' || l.operator == "!=") || difference > 0 && (l.operator[0] == '>' || l.operator == "!=")
	return holds != l.negated
}

func (l *literal) holds(f *frame) bool {
	if l.known != nil {
		return l.known.holds(f) != l.negated
	}
	return l.accepts(l.difference.node.value(f))
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// violations are the ways in which the literal can hold. Each is zero where it holds in that way, and otherwise at least 1.
func (l *literal) violations(f *frame) []linear {
	if l.known != nil {
		return []linear{{constant: oneIf(!l.holds(f))}}
	}
	if pick, ok := l.difference.node.(*picked); ok && !pick.body.decides() {
		// Exactly one option is taken, so the violation is the sum of those that fail.
		return []linear{pick.failing(f, l.accepts)}
	}
	return l.split(f, f.linear(&l.difference, 1))
}

// split takes a relation that pins no end of its range, such as a = b, apart by the values of its binaries.
func (l *literal) split(f *frame, d linear) (ways []linear) {
	if violation, ok := l.violation(f, d); ok {
		return []linear{violation}
	}
	if slices.ContainsFunc(d.columns, func(j int32) bool { return !f.isBinary(j) }) {
		panic(l.difference.errorf("a when tests a binary or a selection").
			Fix("write `when on = 1` or `when head = 'low'`; to switch on the size of a variable, declare a select by it"))
	}
	if len(d.columns) > mostSplit {
		panic(l.difference.errorf("this condition has more than %d cases", mostCases).Fix("name a part of it with a binary variable"))
	}
	for _, value := range []float64{0, 1} {
		rest := linear{d.columns[1:], d.values[1:], d.constant + value*d.values[0]}
		ways = append(ways, f.jointly([]linear{f.single(d.columns[0], 1-2*value, value)}, l.split(f, rest))...)
	}
	return ways
}

// jointly is the ways in which two conditions both hold, less those that never do.
func (f *frame) jointly(left, right []linear) (ways []linear) {
	for _, a := range left {
		for _, b := range right {
			if !b.fixed() || b.constant == 0 {
				ways = append(ways, f.capture(func() {
					f.addLinear(a, 1)
					f.addLinear(b, 1)
				}))
			}
		}
	}
	return ways
}

// violation is zero where the literal holds at the difference d, and otherwise at least 1, if one expression can say so.
func (l *literal) violation(f *frame, d linear) (linear, bool) {
	if d.fixed() {
		return linear{constant: oneIf(!l.accepts(d.constant))}, true
	}
	low, high, whole := f.wholeRange(d)
	// Whether it holds can only change at zero.
	accepted, samples := 0, []float64{low, high, low + 1, high - 1, -1, 0, 1}
	samples = slices.DeleteFunc(samples, func(v float64) bool { return v < low || v > high })
	slices.Sort(samples)
	samples = slices.Compact(samples)
	for _, value := range samples {
		if l.accepts(value) {
			accepted++
		}
	}
	switch {
	case whole && accepted == len(samples):
		return linear{}, true
	case whole && accepted == 0:
		return linear{constant: 1}, true
	case whole && accepted == 1 && l.accepts(low) && finite(low):
		d.constant -= low
		return d, true
	case whole && accepted == 1 && l.accepts(high) && finite(high):
		return f.capture(func() {
			f.addLinear(d, -1)
			f.constant += high
		}), true
	}
	return linear{}, false
}

func (e *equation) writeCase(f *frame, literals []literal) {
	guards := []linear{{}}
	for i := range literals {
		if guards = f.jointly(guards, literals[i].violations(f)); len(guards) == 0 {
			return
		}
		if len(guards) > mostCases {
			panic(literals[i].difference.errorf("this condition has more than %d cases", mostCases).Fix("name a part of it with a binary variable"))
		}
	}
	for _, guard := range guards {
		e.writeGuarded(f, guard)
	}
}

func (e *equation) writeGuarded(f *frame, guard linear) {
	if guard.fixed() {
		if guard.constant == 0 {
			e.writeLinks(f, true)
		}
		return
	}
	f.guarded(guard, func() {
		for i := range e.links {
			l := &e.links[i]
			row := f.capture(func() {
				l.left.emit(f, 1)
				l.right.emit(f, -1)
			})
			if unlimited := l.operator == "<=" && row.constant < -math.MaxFloat64 || l.operator == ">=" && row.constant > math.MaxFloat64; unlimited {
				continue
			}
			if !finite(row.constant) {
				panic(l.right.errorf("this is not a finite number").Fix("look for inf in the data"))
			}
			f.addConstruct(&conditional{guard: guard, row: row, operator: l.operator}, e.site, "when")
		}
	})
}

// conditional is one relation of an equation with a when.
type conditional struct {
	constructBase
	guard, row linear
	operator   string
}

func (c *conditional) arguments() []linear { return []linear{c.row, c.guard} }

func (c *conditional) narrow(b *ranges) {
	if _, high := b.of(c.guard); high < 0.5 {
		lower, upper := math.Inf(-1), math.Inf(1)
		if c.operator != "<=" {
			lower = 0
		}
		if c.operator != ">=" {
			upper = 0
		}
		b.confine(c.row, lower, upper)
	}
}

func (c *conditional) rewrite(r *rewriter) {
	c.encoding = "one row for each direction, switched off by a constant derived from the bounds"
	r.implication(c.guard, c.row, c.operator)
}
