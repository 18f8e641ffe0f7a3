package benders

import (
	"context"
	"math"
	"slices"

	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

// Scenarios that share a block have one cut between them. Under a CVaR that cut mixes scenarios from inside and outside
// the tail, and its slopes are then too coarse to price the first stage. The relaxation is finished undivided instead.
// That is quick near the best point, where the scenarios' bases add up to a basis of the whole.

const (
	// largestJoint is the number of entries up to which that was quicker than going on with cuts.
	largestJoint = 1_500_000
	// firstReach is the share of its scale that a first-stage column may move at first.
	firstReach  = 0.004
	reachGrowth = 4
	mostReaches = 50
)

func (m *master) mayJoin(at *point) bool {
	return m.options.shared && len(m.problem.Value) <= largestJoint && !m.joined &&
		!slices.ContainsFunc(at.solutions, func(s *solvers.Solution) bool { return s.Basis == nil })
}

// descendJointly solves the undivided relaxation in a box around the best point, and widens the sides that bind.
func (m *master) descendJointly(ctx context.Context, t *trust, tolerance float64) error {
	m.joined = true
	session, err := m.solver.Open()
	if err != nil {
		return err
	}
	defer session.Close()
	p, basis := m.jointRelaxation(t.best)
	reach := make([]float64, m.first.Columns())
	for j, value := range t.best.x {
		reach[j] = firstReach * m.scale(j, value)
		p.Lower[j], p.Upper[j] = max(p.Lower[j], value-reach[j]), min(p.Upper[j], value+reach[j])
	}
	for range mostReaches {
		boxed, err := call.Solve(ctx, session, p, solvers.Options{Relax: true, Basis: basis, Nearby: true})
		if err != nil || boxed.Status != solvers.Optimal || boxed.ReducedCosts == nil {
			return stoppedIfEnded(ctx) // the cuts can still do it
		}
		basis = nil
		m.bound = max(m.bound, m.boundBeyondBox(p, boxed))
		m.widenBox(p, boxed, reach)
		at, err := m.evaluate(ctx, m.tidy(boxed.Values, false))
		if err != nil {
			return err
		}
		if at != nil && at.value < t.best.value {
			t.best = at
			t.settle()
		}
		m.record()
		// The rest of the tolerance is left for making the solution whole.
		if t.best.value-m.bound <= tolerance/2 {
			break
		}
	}
	return nil
}

// jointRelaxation has the first stage's columns first. Its basis is optimal while they are held at the point.
func (m *master) jointRelaxation(at *point) (*solvers.Problem, solvers.Basis) {
	p := m.first.Clone()
	columns := slices.Repeat(solvers.Basis{solvers.AtLower}, p.Columns())
	rows := slices.Repeat(solvers.Basis{solvers.Basic}, p.Rows())
	var placed []int32
	for n, w := range m.scenarios {
		basis := at.solutions[n].Basis
		columns, rows = append(columns, basis[:w.own()]...), append(rows, basis[w.Columns():]...)
		var place []int32
		for j := range w.own() {
			place = append(place, p.AddColumn(w.Cost[j], w.Lower[j], w.Upper[j], false))
		}
		place = append(place, w.links...)
		for r := range w.Rows() {
			index, values := w.Row(r)
			placed = placed[:0]
			for _, j := range index {
				placed = append(placed, place[j])
			}
			p.AddRow(w.RowLower[r], w.RowUpper[r], placed, values)
		}
	}
	return p, append(columns, rows...)
}

// boundBeyondBox lets each column that the box holds back follow its reduced cost to its own bound.
func (m *master) boundBeyondBox(box *solvers.Problem, boxed *solvers.Solution) float64 {
	bound := boxed.Objective
	for j, cost := range boxed.ReducedCosts[:m.first.Columns()] {
		if cost != 0 {
			bound += cost * (side(m.first.Lower[j], m.first.Upper[j], cost) - side(box.Lower[j], box.Upper[j], cost))
		}
	}
	return bound
}

func (m *master) widenBox(box *solvers.Problem, boxed *solvers.Solution, reach []float64) {
	for j, cost := range boxed.ReducedCosts[:m.first.Columns()] {
		if cost == 0 {
			continue
		}
		reach[j] *= reachGrowth
		edge := boxed.Values[j] - math.Copysign(reach[j], cost)
		box.Lower[j] = max(m.first.Lower[j], min(box.Lower[j], edge))
		box.Upper[j] = min(m.first.Upper[j], max(box.Upper[j], edge))
	}
}
