package benders

import (
	"context"
	"math"
	"slices"

	"hmlc/solvers"
)

// point is a first stage at which every scenario's linear problem is feasible.
type point struct {
	x, gradient []float64
	value       float64
	solutions   []*solvers.Solution
}

// evaluate solves the scenarios' linear problems at x and adds their cuts. It returns nil if one is infeasible.
func (m *master) evaluate(ctx context.Context, x []float64) (*point, error) {
	m.round++
	solutions, err := m.runner.Run(ctx, len(m.scenarios), func(n int) Task {
		return Task{m.scenarioAt(n, x), solvers.Options{Relax: true, Basis: m.bases[n], WantBasis: true}}
	})
	if err != nil {
		return nil, err
	}
	at := &point{x: x, gradient: slices.Clone(m.first.Cost), value: m.first.Objective(x), solutions: solutions}
	planes := make([]plane, len(m.scenarios))
	var infeasible []int
	for n, solution := range solutions {
		switch w := m.scenarios[n]; solution.Status {
		case solvers.Optimal:
			if len(solution.ReducedCosts) != w.Columns() {
				return nil, errUndivided
			}
			m.bases[n], at.value = solution.Basis, at.value+solution.Objective
			planes[n] = plane{solution.Bound, append([]float64{}, solution.ReducedCosts[w.own():]...)}
			for k, j := range w.links {
				planes[n].intercept -= planes[n].slopes[k] * x[j]
				at.gradient[j] += planes[n].slopes[k]
			}
			solution.RowDuals, solution.ReducedCosts = nil, nil
		case solvers.Infeasible:
			infeasible = append(infeasible, n)
		case solvers.Unbounded:
			return nil, errUndivided
		default:
			return nil, errStopped
		}
	}
	m.addCuts(planes)
	if len(infeasible) > 0 {
		return nil, m.forbid(ctx, x, infeasible)
	}
	if isWhole(&m.first, x) && m.allWhole(solutions) {
		m.offer(m.join(x, solutions))
	}
	return at, nil
}

func (m *master) allWhole(solutions []*solvers.Solution) bool {
	for n, w := range m.scenarios {
		if !isWhole(&w.Problem, solutions[n].Values) {
			return false
		}
	}
	return true
}

func isWhole(p *solvers.Problem, x []float64) bool {
	for j, integer := range p.Integer {
		if integer && math.Abs(x[j]-math.Round(x[j])) > 1e-9 {
			return false
		}
	}
	return true
}

// enter finds a feasible point near a wish.
func (m *master) enter(ctx context.Context, wish []float64, whole bool) (*point, error) {
	for range 200 {
		x, err := m.nearest(ctx, wish, whole)
		if err != nil {
			return nil, err
		}
		if at, err := m.evaluate(ctx, x); at != nil || err != nil {
			return at, err
		}
	}
	return nil, errUndivided
}

// descent says how far a descent goes.
type descent struct {
	fixed  bool    // the first stage's integers stay as they are
	reach  float64 // the first trust region, as a share of each column's scale
	share  float64 // of the allowed gap, within which it stops
	rounds int
}

// descend runs Benders decomposition from a point and returns the best one found, also with an error.
// Each column has its own side of the trust region, which shrinks where a step overshoots that column's best value.
func (m *master) descend(ctx context.Context, centre *point, how descent) (*point, error) {
	limits := m.region
	limits.Lower, limits.Upper = slices.Clone(limits.Lower), slices.Clone(limits.Upper)
	if how.fixed {
		fixIntegers(&limits, centre.x)
	}
	proves := m.wholes == nil && (!how.fixed || !m.first.HasIntegers())
	radius, lower, upper := slices.Clone(centre.x), slices.Clone(centre.x), slices.Clone(centre.x)
	for j, value := range centre.x {
		radius[j] = how.reach * m.scale(j, value)
	}
	priced := 0
	for round := 0; round < how.rounds && !m.closed(); round++ {
		for j, value := range centre.x {
			lower[j], upper[j] = max(limits.Lower[j], value-radius[j]), min(limits.Upper[j], value+radius[j])
		}
		m.prune()
		near, err := m.solve(ctx, &m.near, lower, upper, solvers.Options{Relax: true})
		if err = unlessOptimal(near, err); err != nil {
			return centre, err
		}
		promise, tolerance := centre.value-near.Objective, how.share*m.allowance(centre.value)
		// The bound cannot be near while the trust region alone promises more.
		due := promise <= tolerance/2 && round%3 == 0 || promise <= tolerance/100 && len(m.near.problem.Value) <= largestIntegerMaster
		if proves && (due || round%10 == 1 || math.IsInf(m.bound, -1)) {
			bound, err := m.lowest(ctx)
			if err != nil {
				return centre, err
			}
			m.bound = max(m.bound, bound)
		}
		if proves && promise <= 2*tolerance && round >= priced+4 && centre.value-m.bound > tolerance {
			if err := m.price(ctx, m.balance(m.blend(&m.near), centre)); err != nil {
				return centre, err
			}
			priced = round
		}
		if m.record(); centre.value-m.bound <= tolerance || m.closed() || !proves && promise <= tolerance/4 {
			break
		}
		if promise <= tolerance/2000 {
			for j := range radius {
				radius[j] = min(4*radius[j], 1e12)
			}
		}
		trial, err := m.evaluate(ctx, m.tidy(near.Values, false))
		if err != nil {
			return centre, err
		}
		if trial == nil {
			continue
		}
		m.resize(radius, centre, trial, promise)
		if trial.value < centre.value {
			centre = trial
		}
		if slices.ContainsFunc(centre.x, func(value float64) bool { return math.Abs(value) > 1e13 }) {
			return centre, errUndivided
		}
	}
	return centre, nil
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

// lowest is the model's least value without trust region.
func (m *master) lowest(ctx context.Context) (float64, error) {
	far, err := m.solve(ctx, &m.far, nil, nil, solvers.Options{Relax: true})
	if err == nil && far.Status == solvers.Unbounded {
		return math.Inf(-1), nil
	}
	if err = unlessOptimal(far, err); err != nil {
		return math.Inf(-1), err
	}
	return far.Objective, nil
}

func (m *master) resize(radius []float64, centre, trial *point, promise float64) {
	kept := (centre.value - trial.value) / promise
	for j := range radius {
		step := trial.x[j] - centre.x[j]
		switch atEdge := math.Abs(step) > 0.99*radius[j]; {
		case atEdge && kept > 0.75:
			radius[j] *= 2
		case step*centre.gradient[j] < 0 && step*trial.gradient[j] > 0:
			radius[j] *= 0.6
		case atEdge && step*centre.gradient[j] < 0 && step*trial.gradient[j] < 0:
			radius[j] *= 1.4 // its best value lies farther on, whatever the other columns spoilt
		case atEdge && kept > 0.1:
			radius[j] *= 1.2
		case kept < -1:
			radius[j] *= 0.8
		}
		scale := m.scale(j, centre.x[j])
		radius[j] = min(max(radius[j], 1e-4*scale), 10*scale)
	}
}
