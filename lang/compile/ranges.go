package compile

import (
	"math"
	"slices"
)

// ranges holds bounds that every solution obeys. They size each M and rule out choices, but never enter the problem,
// where they would take the marginals of the rows that imply them.
type ranges struct {
	f            *frame
	lower, upper []float64
	moved        bool
}

// declaredRanges are the columns' own bounds, and the ranges that those give each construct's result.
func (f *frame) declaredRanges() *ranges {
	b := &ranges{f: f, lower: slices.Clone(f.problem.Lower), upper: slices.Clone(f.problem.Upper)}
	for _, c := range f.constructs {
		if v, ok := c.(interface {
			resultRange(*ranges) (float64, float64)
		}); ok {
			b.lower[c.base().result], b.upper[c.base().result] = v.resultRange(b)
		}
	}
	return b
}

// implied tightens a copy through the first rows of the problem, forwards and backwards in turn, so that a bound
// travels the length of a water balance in one pass.
func (b *ranges) implied(rows int) *ranges {
	const mostPasses = 12
	p := b.f.problem
	t := &ranges{f: b.f, lower: slices.Clone(b.lower), upper: slices.Clone(b.upper), moved: true}
	for pass := 0; pass < mostPasses && t.moved; pass++ {
		t.moved = false
		for i := range rows {
			if pass%2 == 1 {
				i = rows - 1 - i
			}
			columns, values := p.Row(i)
			t.confine(linear{columns: columns, values: values}, p.RowLower[i], p.RowUpper[i])
		}
		for _, c := range b.f.constructs {
			c.narrow(t)
		}
	}
	return t
}

func (b *ranges) ofTerm(column int32, value float64) (low, high float64) {
	switch {
	case value > 0:
		return value * b.lower[column], value * b.upper[column]
	case value < 0:
		return value * b.upper[column], value * b.lower[column]
	}
	return 0, 0
}

func (b *ranges) of(l linear) (low, high float64) {
	low, high = l.constant, l.constant
	for k, j := range l.columns {
		least, most := b.ofTerm(j, l.values[k])
		low, high = low+least, high+most
	}
	return low, high
}

// activity is one end of a sum's range, with its infinite terms counted apart.
type activity struct {
	sum, size float64
	infinite  int
}

func (a *activity) add(term float64) {
	if finite(term) {
		a.sum, a.size = a.sum+term, a.size+math.Abs(term)
	} else {
		a.infinite++
	}
}

// without is the end of the range of the other terms, if that is finite.
func (a *activity) without(term float64) (float64, bool) {
	if finite(term) {
		return a.sum - term, a.infinite == 0
	}
	return a.sum, a.infinite == 1
}

// confine tightens the columns of an expression that lies between two limits.
func (b *ranges) confine(l linear, lower, upper float64) {
	const rounding = 1e-13
	var least, most activity
	for k, j := range l.columns {
		low, high := b.ofTerm(j, l.values[k])
		least.add(low)
		most.add(high)
	}
	lower, upper = lower-l.constant, upper-l.constant
	if (least.infinite > 1 || !finite(upper)) && (most.infinite > 1 || !finite(lower)) {
		return
	}
	for k, j := range l.columns {
		value := l.values[k]
		if value == 0 {
			continue
		}
		low, high := b.ofTerm(j, value)
		from, to := math.Inf(-1), math.Inf(1)
		if others, ok := least.without(low); ok && finite(upper) {
			to = upper - others + rounding*least.size
		}
		if others, ok := most.without(high); ok && finite(lower) {
			from = lower - others - rounding*most.size
		}
		if from, to = from/value, to/value; value < 0 {
			from, to = to, from
		}
		b.tighten(j, from, to)
	}
}

// tighten takes a bound that is markedly better. One that leaves no room is passed over: the solver will say that the
// problem is infeasible, and the diagnosis why.
func (b *ranges) tighten(j int32, lower, upper float64) {
	if b.f.problem.Integer[j] {
		lower, upper = math.Ceil(lower-1e-5), math.Floor(upper+1e-5)
	}
	gain := 1e-4 * (b.upper[j] - b.lower[j])
	if !finite(gain) {
		gain = 0
	}
	if lower > b.lower[j]+gain && lower <= b.upper[j] && math.Abs(lower) < 1e15 {
		b.lower[j], b.moved = lower, true
	}
	if upper < b.upper[j]-gain && upper >= b.lower[j] && math.Abs(upper) < 1e15 {
		b.upper[j], b.moved = upper, true
	}
}

// unbounded finds a variable that leaves an expression without a lower (side -1) or upper (side 1) limit.
func (b *ranges) unbounded(l linear, side float64) (name, missing string) {
	for k, j := range l.columns {
		toward, end := side*math.Copysign(1, l.values[k]), b.upper[j]
		if missing = "upper"; toward < 0 {
			missing, end = "lower", b.lower[j]
		}
		if finite(end) {
			continue
		}
		if run, _ := b.f.columnSource(j); run.construct != nil {
			for _, argument := range run.construct.arguments() {
				for _, innerSide := range []float64{toward, -toward} {
					if name, missing := b.unbounded(argument, innerSide); name != "" {
						return name, missing
					}
				}
			}
		}
		return b.f.columnName(j), missing
	}
	return "", ""
}
