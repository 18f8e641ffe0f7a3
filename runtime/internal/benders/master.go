package benders

import (
	"context"
	"math"
	"slices"

	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

// largestIntegerMaster is the number of entries up to which the master is worth solving with its integers.
const largestIntegerMaster = 200_000

const (
	// entriesPerRound caps what a round of cuts adds to the master. Beyond it, scenarios share their cuts in groups.
	entriesPerRound = 35_000
	// idleRounds is how long a cut may go without binding before it is dropped.
	idleRounds = 12
)

// master is the first stage with a model of the scenarios' cost: for each group, a column above that group's cuts.
type master struct {
	*search
	region      solvers.Problem // the first stage and its feasibility cuts
	limitRows   map[string]int32
	wholes      [][]float64 // where set, the values at which the scenarios' integers are fixed
	pricedBases []solvers.Basis
	bases       []solvers.Basis
	groups      int
	cuts        []*cut
	cutShort    bool // the time ended a descent
	joined      bool // the undivided relaxation has been tried
	round       int
	pricedIn    int  // the last round that ended with a priced bound
	near, far   view // inside the trust region, and without it
}

// plane lies below a scenario's cost: intercept + slopes . x[links].
type plane struct {
	intercept float64
	slopes    []float64
}

// cut is the sum of a plane for each scenario of a group.
type cut struct {
	group  int
	planes []plane
	row    limit
	round  int // in which it was made
	bound  int // the last round in which it was binding
}

// view is a session on the master, and what its last basis was for.
type view struct {
	solvers.Session
	problem solvers.Problem
	basis   solvers.Basis
	limits  int
	cuts    []*cut
	duals   []float64 // of the cuts
}

func (s *search) newMaster(wholes [][]float64) *master {
	m := &master{
		search: s, limitRows: map[string]int32{}, wholes: wholes, bases: make([]solvers.Basis, len(s.scenarios)),
	}
	m.pricedBases = make([]solvers.Basis, len(s.scenarios))
	m.region.CopyFrom(&s.first)
	links := 1
	for _, w := range s.scenarios {
		links = max(links, len(w.links))
	}
	m.groups = min(len(s.scenarios), max(entriesPerRound/links, 4), 500)
	return m
}

func (m *master) close() {
	for _, v := range []*view{&m.near, &m.far} {
		if v.Session != nil {
			v.Close()
		}
	}
}

func (m *master) members(group int) (from, to int) {
	return group * len(m.scenarios) / m.groups, (group + 1) * len(m.scenarios) / m.groups
}

func (m *master) scenarioAt(n int, x []float64) *solvers.Problem {
	if m.wholes == nil {
		return m.scenarios[n].at(x, nil)
	}
	return m.scenarios[n].at(x, m.wholes[n])
}

// tidy cuts a solver's point down to the first stage, exactly within its bounds.
func (m *master) tidy(values []float64, whole bool) []float64 {
	x := slices.Clone(values[:m.region.Columns()])
	for j := range x {
		x[j] = min(max(x[j], m.region.Lower[j]), m.region.Upper[j])
		if whole && m.region.Integer[j] {
			x[j] = math.Round(x[j])
		}
	}
	return x
}

// addCuts adds a cut for each group whose scenarios all have a plane.
func (m *master) addCuts(planes []plane) {
	for group := range m.groups {
		from, to := m.members(group)
		if slices.ContainsFunc(planes[from:to], func(p plane) bool { return p.slopes == nil }) {
			continue
		}
		c := &cut{group: group, planes: slices.Clone(planes[from:to]), round: m.round, bound: m.round}
		sum, largest := make([]float64, m.region.Columns()), 0.0
		for n, p := range c.planes {
			c.row.lower += p.intercept
			for k, j := range m.scenarios[from+n].links {
				sum[j] += p.slopes[k]
				largest = max(largest, math.Abs(p.slopes[k]))
			}
		}
		for j, slope := range sum {
			if math.Abs(slope) > 1e-11*largest {
				c.row.index, c.row.value = append(c.row.index, int32(j)), append(c.row.value, -slope)
			}
		}
		c.row.index, c.row.value = append(c.row.index, int32(len(sum)+group)), append(c.row.value, 1)
		m.cuts = append(m.cuts, c)
	}
}

// prune drops idle cuts, now and then, but keeps enough to hem in every column.
func (m *master) prune() {
	if m.round%4 == 0 && len(m.cuts) > max(200, 3*m.groups, m.region.Columns()) {
		m.cuts = slices.DeleteFunc(m.cuts, func(c *cut) bool { return m.round-c.bound > idleRounds })
	}
}

// solve minimises the model over the region, within other column bounds where they are given.
func (m *master) solve(
	ctx context.Context, v *view, lower, upper []float64, options solvers.Options,
) (solution *solvers.Solution, err error) {
	if v.Session == nil {
		v.Session, err = m.solver.Open()
		if err != nil {
			return nil, err
		}
	}
	p := &v.problem
	p.CopyFrom(&m.region)
	copy(p.Lower, lower)
	copy(p.Upper, upper)
	for range m.groups {
		p.AddColumn(1, math.Inf(-1), math.Inf(1), false)
	}
	for _, c := range m.cuts {
		p.AddRow(c.row.lower, math.Inf(1), c.row.index, c.row.value)
	}
	options.Basis, options.WantBasis, options.Small = v.carriedBasis(m), true, true
	solution, err = call.Solve(ctx, v, p, options)
	if err != nil || solution.RowDuals == nil {
		return solution, err
	}
	v.basis, v.limits, v.cuts = solution.Basis, m.region.Rows(), slices.Clone(m.cuts)
	v.duals = solution.RowDuals[m.region.Rows():]
	for k, c := range m.cuts {
		if v.duals[k] > 1e-9 {
			c.bound = m.round
		}
	}
	return solution, nil
}

// carriedBasis is the last basis without the cuts dropped since, or nil where the session's own still fits.
func (v *view) carriedBasis(m *master) solvers.Basis {
	unpruned := len(m.cuts) >= len(v.cuts) && slices.Equal(m.cuts[:len(v.cuts)], v.cuts)
	if v.basis == nil || unpruned || v.limits != m.region.Rows() {
		return nil
	}
	head := len(v.basis) - len(v.cuts)
	basis, kept := slices.Clone(v.basis[:head]), 0
	for k, c := range v.cuts {
		if kept < len(m.cuts) && m.cuts[kept] == c {
			basis, kept = append(basis, v.basis[head+k]), kept+1
		}
	}
	return basis
}

// flat is a plane without slope for each scenario. As prices, they give the wait-and-see bound.
func (m *master) flat() []plane {
	planes := make([]plane, len(m.scenarios))
	for n, w := range m.scenarios {
		planes[n].slopes = make([]float64, len(w.links))
	}
	return planes
}

// blend is each scenario's planes averaged by the duals of a view's last solve: its price of the first stage.
func (m *master) blend(v *view) []plane {
	planes := m.flat()
	totals := make([]float64, m.groups)
	for k, c := range v.cuts {
		totals[c.group] += max(v.duals[k], 0)
	}
	for k, c := range v.cuts {
		if v.duals[k] <= 0 {
			continue
		}
		from, _ := m.members(c.group)
		for n, p := range c.planes {
			blended, weight := &planes[from+n], v.duals[k]/totals[c.group]
			blended.intercept += weight * p.intercept
			for link, slope := range p.slopes {
				blended.slopes[link] += weight * slope
			}
		}
	}
	return planes
}

func unlessOptimal(solution *solvers.Solution, err error) error {
	switch {
	case err != nil:
		return errUndivided
	case solution.Status == solvers.Optimal:
		return nil
	case solution.Status == solvers.Infeasible || solution.Status == solvers.Unbounded:
		return errUndivided
	}
	return errStopped
}

// solvesWhole reports whether the master has integers and is small enough to be solved with them.
func (m *master) solvesWhole() bool {
	return m.first.HasIntegers() && len(m.near.problem.Value) <= largestIntegerMaster
}

// point is a first stage at which every scenario's linear problem is feasible.
type point struct {
	x, gradient []float64
	value       float64
	solutions   []*solvers.Solution
}
