package benders

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"hmlc/internal/base/disjoint"
	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

// elastic lets the rows of p that hold first-stage columns be broken at a price. The slacks come last.
func (w *scenario) elastic(p *solvers.Problem, price float64) *solvers.Problem {
	q := &solvers.Problem{
		Cost:    slices.Clone(p.Cost),
		Lower:   slices.Clone(p.Lower),
		Upper:   slices.Clone(p.Upper),
		Integer: slices.Clone(p.Integer),
	}
	for r := range p.Rows() {
		index, value := p.Row(r)
		if slices.ContainsFunc(index, func(j int32) bool { return int(j) >= w.own() }) {
			index = append(slices.Clip(index), q.AddColumn(price, 0, math.Inf(1), false),
				q.AddColumn(price, 0, math.Inf(1), false))
			value = append(slices.Clip(value), 1, -1)
		}
		q.AddRow(p.RowLower[r], p.RowUpper[r], index, value)
	}
	return q
}

// limits turns the duals of the least violation into cuts. The rows with a dual fall into groups that share no
// column of the scenario's own. Each group proves a cut alone, so one solve can mend every hour at once.
func (w *scenario) limits(p *solvers.Problem, duals []float64) []limit {
	connected := disjoint.New(p.Rows())
	var active []int
	lastRow := map[int32]int32{}
	for r, dual := range duals {
		if math.Abs(dual) < 1e-12 || math.IsInf(side(p.RowLower[r], p.RowUpper[r], dual), 0) {
			continue
		}
		active = append(active, r)
		index, _ := p.Row(r)
		for _, j := range index {
			other, seen := lastRow[j]
			if seen && int(j) < w.own() && p.Lower[j] != p.Upper[j] {
				connected.Join(other, int32(r))
			}
			lastRow[j] = int32(r)
		}
	}
	groups := map[int32][]int{}
	for _, r := range active {
		first := connected.First(int32(r))
		groups[first] = append(groups[first], r)
	}
	var limits []limit
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		if cut, broken := w.combine(p, groups[key], duals); broken {
			limits = append(limits, cut)
		}
	}
	return limits
}

// side is the bound at which a multiple of something is least.
func side(lower, upper, multiple float64) float64 {
	if multiple > 0 {
		return lower
	}
	return upper
}

// combine adds up rows and gives the scenario's own columns their most helpful values.
// It reports whether p's fixed first stage breaks the result.
func (w *scenario) combine(p *solvers.Problem, rows []int, duals []float64) (cut limit, broken bool) {
	sum := map[int32]float64{}
	for _, r := range rows {
		cut.lower += duals[r] * side(p.RowLower[r], p.RowUpper[r], duals[r])
		index, value := p.Row(r)
		for k, j := range index {
			sum[j] += duals[r] * value[k]
		}
	}
	activity, largest := 0.0, 0.0
	for _, j := range slices.Sorted(maps.Keys(sum)) {
		value := sum[j]
		if int(j) >= w.own() {
			if math.Abs(value) > 1e-11 {
				cut.index, cut.value = append(cut.index, w.links[int(j)-w.own()]), append(cut.value, value)
				activity, largest = activity+value*p.Lower[j], max(largest, math.Abs(value))
			}
		} else {
			best := side(p.Lower[j], p.Upper[j], -value)
			if !math.IsInf(best, 0) || math.Abs(value) > 1e-7 {
				cut.lower -= value * best
			}
		}
	}
	broken = cut.lower-activity > 1e-8
	if largest > 0 {
		for k := range cut.value {
			cut.value[k] /= largest
		}
		cut.lower /= largest
	}
	return cut, broken
}

// forbid adds the cuts that keep the first stage from x, at which some scenarios are infeasible.
func (m *master) forbid(ctx context.Context, x []float64, infeasible []int) error {
	solutions, err := m.runner.Run(ctx, len(infeasible), func(i int) Task {
		w := m.scenarios[infeasible[i]]
		p := w.elastic(m.scenarioAt(infeasible[i], x), 1)
		clear(p.Cost[:w.Columns()])
		return Task{p, solvers.Options{Relax: true}}
	})
	if err != nil {
		return err
	}
	changed := false
	for i, solution := range solutions {
		switch solution.Status {
		case solvers.Infeasible:
			return errInfeasible
		case solvers.Optimal:
		default:
			return errStopped
		}
		for _, cut := range m.scenarios[infeasible[i]].limits(m.scenarioAt(infeasible[i], x), solution.RowDuals) {
			key := fmt.Sprint(cut.index, cut.value)
			if at, seen := m.limitRows[key]; !seen {
				m.limitRows[key], changed = m.region.AddRow(cut.lower, math.Inf(1), cut.index, cut.value), true
			} else if cut.lower > m.region.RowLower[at] {
				m.region.RowLower[at], changed = cut.lower, true
			}
		}
	}
	if !changed {
		return errUndivided
	}
	return nil
}

// nearest is the point of the region that is closest to x. It keeps first the sums that a scenario's rows see, such as
// sale less purchase, then the continuous columns, and last the integers: a binary that only switches a column on
// may lie anywhere above that column's share of its range.
func (m *master) nearest(ctx context.Context, x []float64, whole bool) ([]float64, error) {
	p := m.region.Clone()
	clear(p.Cost)
	p.Offset = 0
	hold := func(index []int32, value []float64, weight float64) {
		target, scale := 0.0, 0.0
		for k, j := range index {
			target, scale = target+value[k]*x[j], max(scale, math.Abs(value[k])*m.scale(int(j), x[j]))
		}
		above := p.AddColumn(weight/scale, 0, math.Inf(1), false)
		below := p.AddColumn(weight/scale, 0, math.Inf(1), false)
		p.AddRow(target, target, append(index, above, below), append(value, -1, 1))
	}
	for j := range x {
		if p.Integer[j] {
			hold([]int32{int32(j)}, []float64{1}, 0.01)
		} else {
			hold([]int32{int32(j)}, []float64{1}, 1)
		}
	}
	w := m.scenarios[0]
	for r := range w.Rows() {
		var index []int32
		var value []float64
		columns, entries := w.Row(r)
		for k, j := range columns {
			if int(j) >= w.own() && !p.Integer[w.links[int(j)-w.own()]] {
				index, value = append(index, w.links[int(j)-w.own()]), append(value, entries[k])
			}
		}
		if whole && len(index) > 1 && len(index) <= 8 {
			hold(index, value, 10)
		}
	}
	solution, err := call.SolveOnce(ctx, m.solver, p, solvers.Options{Relax: !whole, Gap: 0.01, NodeLimit: 1000})
	switch {
	case err != nil:
		return nil, err
	case solution.Status == solvers.Infeasible:
		return nil, errInfeasible
	case !solution.Status.Solved():
		return nil, errStopped
	}
	return m.tidy(solution.Values, whole), nil
}
