package benders

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

// evaluate solves the scenarios' linear problems at x and adds their cuts. It returns nil if one is infeasible.
func (m *master) evaluate(ctx context.Context, x []float64) (*point, error) {
	m.round++
	solutions, err := m.relaxed(ctx, m.bases, func(n int) *solvers.Problem { return m.scenarioAt(n, x) })
	if err != nil {
		return nil, err
	}
	at := &point{x: x, gradient: slices.Clone(m.first.Cost), value: m.first.Objective(x), solutions: solutions}
	planes := make([]plane, len(m.scenarios))
	var infeasible []int
	for n, solution := range solutions {
		w := m.scenarios[n]
		switch solution.Status {
		case solvers.Optimal:
			if len(solution.ReducedCosts) != w.Columns() {
				return nil, errUndivided
			}
			at.value += solution.Objective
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
	if !m.partial && isWhole(&m.first, x) && m.allWhole(solutions) {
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
		at, err := m.evaluate(ctx, x)
		if at != nil || err != nil {
			return at, err
		}
	}
	return nil, errUndivided
}

// descent says how far a descent goes.
type descent struct {
	fixed  bool    // the first stage's integers stay as they are
	share  float64 // of the allowed gap, within which it stops
	rounds int
}

// descend runs Benders decomposition inside a trust region, which holds the best point found, also after an error.
func (m *master) descend(ctx context.Context, t *trust, how descent) error {
	limits := m.region
	limits.Lower, limits.Upper = slices.Clone(limits.Lower), slices.Clone(limits.Upper)
	if how.fixed {
		call.FixIntegers(&limits, t.best.x)
	}
	proves := !m.partial && m.wholes == nil && (!how.fixed || !m.first.HasIntegers())
	for round := 0; round < how.rounds && !m.closed(); round++ {
		m.prune()
		lower, upper := t.box(limits.Lower, limits.Upper)
		near, err := m.solve(ctx, &m.near, lower, upper, solvers.Options{Relax: true})
		if err == nil && t.last != t.best && (near.Status == solvers.Infeasible || near.Objective >= t.best.value) {
			t.settle() // the bisection has lost its way
			continue
		}
		if err = unlessOptimal(near, err); err != nil {
			return err
		}
		promise, tolerance := t.best.value-near.Objective, how.share*m.allowance(t.best.value)
		if proves {
			if err := m.prove(ctx, t, promise, tolerance); err != nil {
				return err
			}
		}
		m.record()
		if t.best.value-m.bound <= tolerance || m.closed() || !proves && promise <= tolerance/4 {
			break
		}
		if promise <= tolerance/2000 {
			t.widen()
		}
		trial, err := m.evaluate(ctx, m.tidy(near.Values, false))
		if err != nil {
			return err
		}
		if trial != nil {
			t.learn(trial, promise)
		}
		if slices.ContainsFunc(t.best.x, func(value float64) bool { return math.Abs(value) > 1e13 }) {
			return errUndivided
		}
		if t.best.value-m.bound <= tolerance {
			break
		}
	}
	return nil
}

// prove raises the bound, when that may end the descent. It cannot while the trust region alone promises more.
func (m *master) prove(ctx context.Context, t *trust, promise, tolerance float64) error {
	// Pricing costs more than a round, and is no use before the cuts have shown slopes on both sides of the best point.
	if promise <= 0.7*tolerance && m.round >= max(m.pricedIn+3, 5) && t.best.value-m.bound > tolerance {
		if err := m.priceNear(ctx, t); err != nil {
			return err
		}
		if t.best.value-m.bound > tolerance && m.mayJoin(t.best) {
			return m.descendJointly(ctx, t, tolerance)
		}
	}
	small := len(m.near.problem.Value) <= largestIntegerMaster
	due := math.IsInf(m.bound, -1) || m.round%10 == 2 || promise <= tolerance/2 && m.round%3 == 0 ||
		promise <= tolerance/100 && small
	if !due || t.best.value-m.bound <= tolerance {
		return nil
	}
	bound, err := m.lowest(ctx)
	m.bound = max(m.bound, bound)
	return err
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

const mostRounds = 2000

// descendWithin descends for a share of the time left, and keeps the rest for making the solution whole.
func (m *master) descendWithin(ctx context.Context, share float64, t *trust, how descent) error {
	phase := ctx
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		phase, cancel = context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
		defer cancel()
	}
	err := m.descend(phase, t, how)
	if errors.Is(err, errStopped) && ctx.Err() == nil {
		m.cutShort, err = true, nil
	}
	return err
}
