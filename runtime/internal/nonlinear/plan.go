package nonlinear

import (
	"encoding/binary"
	"math"
	"slices"

	"hmlc/internal/contract/outline"
	"hmlc/internal/solving/call"
	"hmlc/runtime/internal/search"
	"hmlc/solvers"
)

// plan solves held problems and polishes their integers, each time around the best point so far. After a failure it
// is more cautious, which keeps only the changes that gain most.
func (s *solve) plan() {
	ref, found := s.relaxedReference()
	if !found {
		return
	}
	idlePrices, start := ref.prices, s.scaledStart()
	allCautions := []caution{{1, 0}, {3, 0}, {6, 0.002}, {10, 0.01}}
	cautions := allCautions
	for round := 0; round < s.planRounds() && len(cautions) > 0 && s.ctx.Err() == nil; round++ {
		ref.caution = cautions[0]
		x := s.chooseIntegers(s.hold(ref), start)
		if x == nil && !s.board.best().exists() {
			ref.loose = true
			x = s.chooseIntegers(s.hold(ref), start)
		}
		if x == nil {
			return
		}
		p := s.newPolisher(x, firstRadius)
		isNew := s.isNew(x)
		if !isNew && s.board.best().exists() && slices.Equal(s.integersOf(x), s.integersOf(s.board.best().values)) {
			return
		}
		if !isNew && s.board.best().exists() || !s.board.offer(p.polish(s.board.best().cost)) {
			cautions = cautions[1:]
		}
		best := s.board.best()
		if !best.exists() {
			ref, cautions = s.referenceAt(p.x, idlePrices), allCautions
			continue
		}
		ref, start = s.referenceAt(best.values, slices.Clone(idlePrices)), best.values
		for i, at := range ref.positions {
			if at.on > 0.5 {
				ref.prices[i] = best.prices[i]
			}
		}
	}
}

func (s *solve) planRounds() int {
	if s.isLarge() && s.isHurried() {
		return 2
	}
	return 12
}

// relaxedReference solves a first held problem without integers. If the limits rule out its heads, a loose one finds
// better heads first.
func (s *solve) relaxedReference() (ref reference, found bool) {
	first := s.firstReference()
	if ref, found = s.solveRelaxed(first); found {
		return ref, true
	}
	first.loose = true
	nearer, found := s.solveRelaxed(first)
	clear(nearer.prices) // they are those of departing
	if found {
		ref, found = s.solveRelaxed(nearer)
	}
	if !found {
		return nearer, nearer.positions != nil
	}
	return ref, true
}

// solveRelaxed keeps every surface slightly on if that can be, because the value of one that is off has no price.
func (s *solve) solveRelaxed(around reference) (ref reference, found bool) {
	const slightly = 1e-3
	h := s.hold(around)
	plain := call.WithoutIntegers(h.Problem)
	running := *plain
	running.Lower = slices.Clone(plain.Lower)
	for _, l := range s.links {
		if len(l.On.Columns) == 1 && l.On.Constant == 0 {
			j := l.On.Columns[0]
			running.Lower[j] = max(running.Lower[j], min(slightly, running.Upper[j]))
		}
	}
	for _, p := range []*solvers.Problem{&running, plain} {
		solved := s.solveOnce(p, solvers.Options{Nearby: true})
		if solved.Status != solvers.Optimal {
			continue
		}
		prices := make([]float64, len(s.links))
		for i, row := range h.valueRows {
			if solved.RowDuals != nil {
				prices[i] = solved.RowDuals[row]
			}
		}
		return s.referenceAt(solved.Values, prices), true
	}
	return reference{}, false
}

func (s *solve) scaledStart() []float64 {
	start := slices.Clone(s.options.Start)
	for j := range start {
		start[j] /= s.columnUnits[j]
	}
	return start
}

// chooseIntegers gives a good solution of a held problem, or nil.
func (s *solve) chooseIntegers(h held, start []float64) []float64 {
	const gap, nodes = 5e-5, 200
	if h.HasIntegers() {
		in := search.Input{Problem: h.Problem, Outline: s.outlineOf(h.builder)}
		if start != nil {
			in.Start = slices.Concat(start, slices.Repeat([]float64{math.NaN()}, len(h.columnOwners)))
		}
		found := search.Solve(s.ctx, s.solver, in, search.Options{Gap: gap, Threads: s.options.Threads, Brief: true})
		if found.Status.Solved() {
			return found.Values
		}
	}
	return s.solveOnce(h.Problem, solvers.Options{Gap: gap, NodeLimit: nodes}).Values
}

// outlineOf puts each added column in the period and the scenario of its link.
func (s *solve) outlineOf(b *builder) *outline.Outline {
	o := s.problem.Outline()
	for _, i := range b.columnOwners {
		result := s.links[i].Result
		o.Period, o.Scenario = append(o.Period, o.Period[result]), append(o.Scenario, o.Scenario[result])
	}
	for i := range o.Selections {
		o.Selections[i].Argument = s.scaledSum(o.Selections[i].Argument, 1)
	}
	return o
}

func (s *solve) integersOf(x []float64) (key []byte) {
	for j, integer := range s.base.Integer {
		if integer {
			key = binary.AppendVarint(key, int64(math.Round(x[j])))
		}
	}
	return key
}

// isNew reports whether a point's integers are met for the first time.
func (s *solve) isNew(x []float64) bool {
	key := string(s.integersOf(x))
	known := s.polished[key]
	s.polished[key] = true
	return !known
}
