package search

import (
	"math"
	"slices"

	"hmlc/internal/solving/call"
	"hmlc/runtime/internal/search/presolve"
	"hmlc/solvers"
)

// firstPlan holds each selection in the band that it starts in, or else as near to that as the rows allow.
func (s *search) firstPlan() {
	resting := s.resting()
	if best := s.board.best(); best.exists() {
		if started := s.patternsOf(best.values); !slices.EqualFunc(resting, started, slices.Equal) {
			s.complete(started)
		}
	}
	if s.completeFrom(s.holding(resting), s.heldAtRest()) || len(s.series) == 0 || s.board.best().exists() {
		return
	}
	held := s.holding(resting)
	wanted := slices.Repeat([]float64{math.NaN()}, s.Columns())
	for j := range int32(s.Columns()) {
		if held.Fixed(j) {
			wanted[j] = held.Lower[j]
		}
	}
	s.followRelaxation(s.nearestTo(wanted))
}

// followRelaxation holds each selection in the band that its argument has at a point of a relaxation.
func (s *search) followRelaxation(x []float64) {
	if x != nil && len(s.series) > 0 {
		s.complete(s.following(x))
	}
}

func (s *search) following(x []float64) []pattern {
	open := s.Bounds()
	return s.patterns(func(one series) pattern { return one.following(x, open) })
}

func (s *search) resting() []pattern {
	if len(s.series) == 0 {
		return nil
	}
	open, x := s.Bounds(), s.atRest()
	return s.patterns(func(one series) pattern { return one.staying(one[0].Argument.At(x), open) })
}

// atRest is a point of the first period at which as little as possible happens: nothing runs and nothing spills. The
// selections' arguments are then near their initial values, which the rows hold only as constants.
func (s *search) atRest() []float64 {
	first, inArgument := int32(0), make([]bool, s.Columns())
	for _, one := range s.series {
		first = max(first, s.outline.Period[one[0].Options[0]])
		for _, j := range one[0].Argument.Columns {
			inArgument[j] = true
		}
	}
	early := s.withRows(func(row int) bool {
		columns, _ := s.Row(row)
		return !slices.ContainsFunc(columns, func(j int32) bool { return s.outline.Period[j] > first })
	})
	early.Cost, early.Quadratic = make([]float64, s.Columns()), nil
	bounds := s.Bounds()
	for j := range int32(s.Columns()) {
		early.Cost[j] = oneIf(!inArgument[j] && s.Lower[j] >= 0)
		if s.outline.Period[j] > first {
			bounds.Fix(j, 0)
		}
	}
	if part := early.Restrict(bounds); part != nil {
		if found := s.solveOnce(call.WithoutIntegers(part.Problem), solvers.Options{}); found.Status.Solved() {
			return part.Expand(found.Values)
		}
	}
	return make([]float64, s.Columns())
}

// complete looks for a plan with the selections held, and reports whether it found any.
func (s *search) complete(patterns []pattern) bool { return s.completeWithin(s.holding(patterns)) }

func (s *search) completeWithin(bounds presolve.Bounds) bool {
	return s.completeFrom(bounds, s.relax(bounds.Clone()))
}

func (s *search) completeFrom(bounds presolve.Bounds, held *relaxation) bool {
	if held == nil {
		return false
	}
	if len(s.series) == 0 && slices.Equal(bounds.Lower, s.Lower) && slices.Equal(bounds.Upper, s.Upper) {
		s.board.prove(held.solution.Bound)
	}
	if best := s.board.best(); held.solution.Objective >= best.cost-noise(best.cost) {
		return true
	}
	ways := []func() plan{
		func() plan { return s.round(bounds, held.point(), s.isLarge()) },
		func() plan { return s.polish(s.roll(held)) },
	}
	// Where many integers are fractional, rounding would search nearly the whole problem.
	if !s.isSmall() && held.fractionalShare() > 0.25 {
		slices.Reverse(ways)
	}
	found := ways[0]()
	if !found.exists() {
		found = ways[1]()
	}
	s.board.offer(found)
	return found.exists()
}

// round fixes the integers that are whole at a relaxation's optimum, and searches the few others. In a hurry it takes
// nearly any plan, because the solver's cuts take long on a large problem.
func (s *search) round(bounds presolve.Bounds, x []float64, hurried bool) plan {
	rounded := slices.Clone(x)
	if len(s.Quadratic) == 0 && len(fractionsOf(s.Source, rounded)) == 0 {
		return s.accept(rounded)
	}
	s.fixIntegers(bounds, x, func(j int32) bool { return isWhole(x[j]) })
	size := math.Abs(s.Objective(x))
	limit := effort{nodes: 20, gap: 1e-4 * size}
	if hurried {
		limit = effort{nodes: 1, gap: 5e-3 * size}
	}
	return s.accept(s.explore(bounds, noPlan, limit))
}

// nearestTo is the point of the relaxation whose integers lie nearest to the wanted ones, or nil. It counts those that
// are wanted at a bound, as binaries are. Among equally near points it takes a cheap one.
func (s *search) nearestTo(wanted []float64) []float64 {
	p := call.WithoutIntegers(s.Problem)
	p.Cost, p.Quadratic = slices.Clone(p.Cost), nil
	weight := 1.0
	for j, cost := range p.Cost {
		if width := p.Upper[j] - p.Lower[j]; !math.IsInf(width, 0) {
			weight = max(weight, math.Abs(cost)*width)
		}
		weight = max(weight, math.Abs(cost))
	}
	for j, value := range wanted {
		p.Cost[j] /= 1e3 * weight
		switch {
		case value <= p.Lower[j]:
			p.Cost[j]++
		case value >= p.Upper[j]:
			p.Cost[j]--
		}
	}
	return s.solveOnce(p, solvers.Options{Nearby: true}).Values
}
