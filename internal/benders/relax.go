package benders

import (
	"context"
	"errors"
	"math"
	"time"

	"hmlc/solvers"
	"hmlc/solvers/miqp"
)

const (
	mostRounds = 2000
	// largestIntegerMaster is the number of entries up to which the master is worth solving with its integers.
	largestIntegerMaster = 200_000
)

func (s *search) decompose(ctx context.Context) error {
	for _, w := range s.scenarios {
		if !miqp.Convex(&w.Problem) {
			return errUndivided // its tangents would be no bounds
		}
	}
	m := s.newMaster(nil)
	defer m.close()
	wish, err := s.guess(ctx)
	if err != nil {
		return err
	}
	centre, err := m.enter(ctx, wish, false)
	if err != nil {
		return err
	}
	if !s.integers && !s.first.HasIntegers() {
		_, err = m.descend(ctx, centre, descent{reach: 0.1, share: 1, rounds: mostRounds})
		return err
	}
	if centre, err = m.descendWithin(ctx, 0.35, centre, descent{reach: 0.1, share: 0.75, rounds: mostRounds}); err != nil {
		return err
	}
	if math.IsInf(s.bound, -1) {
		if err := m.price(ctx, m.flat()); err != nil {
			return err
		}
	}
	return m.improve(ctx, centre)
}

// descendWithin descends for a share of the time left, and keeps the rest for making the solution whole.
func (m *master) descendWithin(ctx context.Context, share float64, centre *point, how descent) (*point, error) {
	phase := ctx
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		phase, cancel = context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
		defer cancel()
	}
	centre, err := m.descend(phase, centre, how)
	if errors.Is(err, errStopped) && ctx.Err() == nil {
		m.cutShort, err = true, nil
	}
	return centre, err
}

// guess is the mean of the first stages that a few scenarios would choose alone.
func (s *search) guess(ctx context.Context) ([]float64, error) {
	count := min(len(s.scenarios), 7)
	places := make([][]int32, count)
	solutions, err := s.runner.Run(ctx, count, func(i int) Task {
		w := s.scenarios[i*len(s.scenarios)/count]
		var p *solvers.Problem
		p, places[i] = s.alone(w, make([]float64, len(w.links)))
		for first, j := range places[i] {
			if j >= 0 {
				p.Cost[j] = w.probability * s.first.Cost[first]
			}
		}
		return Task{p, solvers.Options{Relax: true}}
	})
	if err != nil {
		return nil, err
	}
	wish, votes := make([]float64, s.first.Columns()), make([]float64, s.first.Columns())
	for i, solution := range solutions {
		if solution.Status == solvers.Infeasible {
			return nil, errInfeasible
		}
		for first, j := range places[i] {
			if j >= 0 && solution.Status.Solved() {
				votes[first]++
				wish[first] += (solution.Values[j] - wish[first]) / votes[first]
			}
		}
	}
	return wish, nil
}
