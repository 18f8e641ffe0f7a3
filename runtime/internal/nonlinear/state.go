package nonlinear

import (
	"context"
	"math"
	"slices"

	"hmlc/internal/contract/host"
	"hmlc/internal/contract/relation"
	"hmlc/internal/solving/call"
	"hmlc/internal/solving/scale"
	"hmlc/solvers"
)

// solve is what all the steps share.
type solve struct {
	*system
	ctx     context.Context
	solver  solvers.Solver // takes problems as they are, since the system is scaled
	problem host.Problem
	options Options
	board   *board

	polished  map[string]bool // the starts that have been polished, by their integers
	unbounded bool
	failure   error // the solver's first error
}

func newSolve(ctx context.Context, solver solvers.Solver, problem host.Problem, options Options) *solve {
	s := &solve{
		system:   newScaledSystem(problem.Flat(), relation.Of(problem)),
		ctx:      ctx,
		solver:   scale.Unwrap(solver),
		problem:  problem,
		options:  options,
		polished: map[string]bool{},
	}
	s.board = newBoard(options.Gap, func(cost, bound float64) {
		if math.IsInf(cost, 1) {
			cost = math.NaN()
		}
		if options.Progress != nil && !math.IsInf(bound, 1) {
			options.Progress(s.toUser*cost, s.toUser*bound)
		}
	})
	return s
}

func (s *solve) done() bool { return s.ctx.Err() != nil || s.board.closed() || s.unbounded }

// isLarge reports whether a round of planning takes seconds, and the relaxation minutes.
func (s *solve) isLarge() bool { return len(s.links) >= 3000 }

// isHurried reports whether the work is limited by a count, because the user has set neither a time limit nor a gap.
func (s *solve) isHurried() bool {
	_, timed := s.ctx.Deadline()
	return !timed && !s.options.Persistent
}

// linear is a solver session that keeps its basis from one solve to the next.
type linear struct {
	ctx     context.Context
	solver  solvers.Solver
	session solvers.Session
	failure error
}

func (s *solve) newLinear() *linear { return &linear{ctx: s.ctx, solver: s.solver} }

func (l *linear) close() {
	if l.session != nil {
		l.session.Close()
		l.session = nil
	}
}

// solve counts a failure as a solve that found nothing.
func (l *linear) solve(p *solvers.Problem, options solvers.Options) *solvers.Solution {
	var err error
	if l.session == nil {
		l.session, err = l.solver.Open()
	}
	var found *solvers.Solution
	if err == nil && l.ctx.Err() == nil {
		found, err = call.Solve(l.ctx, l.session, p, options)
	}
	if err != nil {
		l.failure = err
	}
	if err != nil || found == nil {
		return solvers.Unsolved(solvers.NoSolution, false)
	}
	return found
}

func (s *solve) solveOnce(p *solvers.Problem, options solvers.Options) *solvers.Solution {
	l := s.newLinear()
	defer l.close()
	found := l.solve(p, options)
	s.noteFailure(l)
	return found
}

func (s *solve) noteFailure(l *linear) {
	if s.failure == nil {
		s.failure = s.units.Refusal(l.failure)
	}
}

// accept asks the source about a point. The plan does not exist if the source refuses it.
func (s *solve) accept(x []float64) plan {
	settled := s.original(x)
	objective, err := s.problem.Settle(settled)
	if err != nil {
		return noPlan
	}
	return plan{values: slices.Clone(x[:s.base.Columns()]), settled: settled, cost: objective / s.toUser}
}
