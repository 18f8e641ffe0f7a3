package benders

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"hmlc/solvers"
)

// improvement is the state of the rounds that follow the relaxation.
type improvement struct {
	*master
	relaxed, centre *point
	latest          []*solvers.Solution // the scenarios' last solutions with integers
	effort          int                 // the round, from 1
	liftingPays     bool
}

// improve turns the relaxation into solutions, and then works on solution and bound in turn until neither moves.
func (m *master) improve(ctx context.Context, relaxed *point) (err error) {
	patience := 8
	if m.integers {
		patience = 2
	}
	i := &improvement{master: m, relaxed: relaxed, centre: relaxed, effort: 1, liftingPays: true}
	wish, gap := relaxed.x, math.Inf(1)
	for stalled := 0; stalled < patience && !m.closed(); i.effort++ {
		if m.first.HasIntegers() {
			if i.centre, err = m.enter(ctx, wish, true); err != nil {
				return err
			}
			how := descent{fixed: true, reach: 0.01, share: max(0.25, 0.8/float64(i.effort)), rounds: 10 * i.effort}
			if i.centre, err = m.descendWithin(ctx, 0.25, i.centre, how); err != nil {
				return err
			}
		}
		for _, step := range []func(context.Context) error{i.solveScenarios, i.tighten, i.polish, i.tighten, i.lift} {
			if m.closed() {
				return nil
			}
			if err := step(ctx); err != nil {
				return err
			}
			m.record()
		}
		if wish = i.centre.x; m.solvesWhole() && !m.closed() {
			whole, err := m.solve(ctx, &m.far, nil, nil, solvers.Options{Gap: m.options.Gap / 4, NodeLimit: 200 * i.effort})
			if err == nil && whole.Status.Solved() {
				wish, m.bound = m.tidy(whole.Values, true), max(m.bound, whole.Bound)
			}
		}
		if m.integers && m.values != nil && len(m.problem.Value) <= largestWhole/10 && !m.options.neverWhole {
			return nil // the undivided problem will close this gap sooner
		}
		if m.objective-m.bound < 0.97*gap {
			stalled = 0
		} else {
			stalled++
		}
		gap = m.objective - m.bound
	}
	return nil
}

// solvesWhole reports whether the master has integers and is small enough to be solved with them.
func (m *master) solvesWhole() bool {
	return m.first.HasIntegers() && len(m.near.problem.Value) <= largestIntegerMaster
}

// tighten goes on with the relaxation, where what it has left unproven could close the gap or is much of it.
func (i *improvement) tighten(ctx context.Context) (err error) {
	unproven, inherent := i.relaxed.value-i.bound, i.objective-i.relaxed.value
	allowance := i.allowance(i.relaxed.value)
	if inherent < allowance || i.effort > 1 && unproven > inherent/20 {
		share := max(allowance-inherent, unproven/4) / 2 / allowance
		i.relaxed, err = i.descendWithin(ctx, 0.4, i.relaxed, descent{reach: 0.002, share: share, rounds: 30})
	}
	return err
}

func (i *improvement) solveScenarios(ctx context.Context) (err error) {
	if i.integers {
		i.latest, err = i.solveAt(ctx, i.centre, i.latest, i.effort)
	}
	return err
}

// integerOptions shares out the allowed gap, and a part of the time left, among the scenarios.
func (s *search) integerOptions(ctx context.Context, n int, near float64, effort int) solvers.Options {
	count := float64(len(s.scenarios))
	weight := 0.9*s.scenarios[n].probability + 0.1/count
	options := solvers.Options{AbsoluteGap: 0.5 * weight * s.allowance(near) / float64(effort*effort), NodeLimit: 1 << min(4*(effort-1), 12)}
	if deadline, limited := ctx.Deadline(); limited {
		turns := math.Ceil((count - float64(n)) / float64(max(s.options.Threads, 1)))
		options.TimeLimit = max(time.Duration(0.8*float64(time.Until(deadline))/turns), time.Millisecond)
	}
	return options
}

// complete keeps the integers that are already whole in the relaxation and searches the others, which is quick.
func (s *search) complete(ctx context.Context, centre *point) ([]*solvers.Solution, error) {
	solutions, err := s.runner.Run(ctx, len(s.scenarios), func(n int) Task {
		p := s.scenarios[n].at(centre.x, nil)
		for j, value := range centre.solutions[n].Values {
			if whole := math.Round(value); p.Integer[j] && math.Abs(value-whole) < 1e-6 {
				p.Lower[j], p.Upper[j] = whole, whole
			}
		}
		options := s.integerOptions(ctx, n, centre.value, 1)
		options.Small, options.TimeLimit = true, 0 // one scenario without values would waste all the others
		return Task{p, options}
	})
	if err != nil {
		return nil, err
	}
	var missing []int
	for n, solution := range solutions {
		if !solution.Status.Solved() {
			missing = append(missing, n)
		}
	}
	firsts, err := s.runner.Run(ctx, len(missing), func(i int) Task {
		return Task{s.scenarios[missing[i]].at(centre.x, nil), solvers.Options{Gap: 0.05, NodeLimit: 100}}
	})
	for i, solution := range firsts {
		solutions[missing[i]] = solution
	}
	if err == nil && !slices.ContainsFunc(solutions, func(s *solvers.Solution) bool { return !s.Status.Solved() }) {
		s.offer(s.join(centre.x, solutions))
		s.record()
	}
	return solutions, err
}

// solveAt solves the scenarios with their integers at a first stage. One that is infeasible there gets the integers
// that come nearest, for the polish to fit a first stage to. It returns nil if some scenario is left without values.
func (m *master) solveAt(ctx context.Context, centre *point, starts []*solvers.Solution, effort int) ([]*solvers.Solution, error) {
	var quick []*solvers.Solution
	if starts == nil {
		var err error
		if quick, err = m.complete(ctx, centre); err != nil || m.closed() {
			return quick, err
		}
		if err := m.catchUp(ctx, centre); err != nil {
			return quick, err
		}
		starts = quick
	}
	solutions, err := m.runner.Run(ctx, len(m.scenarios), func(n int) Task {
		p, options := m.scenarios[n].at(centre.x, nil), m.integerOptions(ctx, n, centre.value, effort)
		if starts != nil {
			options.Start = starts[n].Values
		}
		return Task{p, options}
	})
	if err != nil {
		return nil, err
	}
	var missing []int
	feasible := true
	for n, solution := range solutions {
		if quick != nil && quick[n].Status.Solved() && !solution.Status.Solved() {
			solutions[n] = quick[n]
		} else if !solution.Status.Solved() {
			missing, feasible = append(missing, n), feasible && solution.Status != solvers.Infeasible
		}
	}
	retried, err := m.runner.Run(ctx, len(missing), func(i int) Task {
		w := m.scenarios[missing[i]]
		p := w.at(centre.x, nil)
		if solutions[missing[i]].Status == solvers.Infeasible {
			p = w.elastic(p, 1000*(1+max(slices.Max(p.Cost), -slices.Min(p.Cost))))
		}
		return Task{p, solvers.Options{Gap: 0.05}}
	})
	if err != nil {
		return nil, err
	}
	for i, solution := range retried {
		if !solution.Status.Solved() {
			return nil, stoppedIfEnded(ctx)
		}
		solutions[missing[i]] = solution
	}
	if feasible {
		m.offer(m.join(centre.x, solutions))
	}
	return solutions, nil
}

func stoppedIfEnded(ctx context.Context) error {
	if ctx.Err() != nil {
		return errStopped
	}
	return nil
}

// polish re-optimises the continuous columns of both stages for the integers found.
func (i *improvement) polish(ctx context.Context) error {
	if i.latest == nil {
		return nil
	}
	wholes := make([][]float64, len(i.latest))
	for n, solution := range i.latest {
		wholes[n] = solution.Values
	}
	m := i.newMaster(wholes)
	defer m.close()
	centre, err := m.enter(ctx, i.centre.x, true)
	if err == nil {
		centre, err = m.descendWithin(ctx, 0.25, centre, descent{fixed: true, reach: 0.01, share: 0.1, rounds: 15})
	}
	if errors.Is(err, errInfeasible) || errors.Is(err, errUndivided) {
		err = nil
	}
	if centre != nil {
		i.centre, i.latest = centre, centre.solutions
	}
	return err
}
