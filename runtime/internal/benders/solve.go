package benders

import (
	"context"
	"errors"
	"math"
	"time"

	"hmlc/internal/solving/scale"
	"hmlc/solvers"
)

// Solve returns the best solution so far, and no error, when ctx or the time ends.
func Solve(ctx context.Context, solver solvers.Solver, in Input, options Options) (*Result, error) {
	shared, err := shareTwins(in)
	if err != nil {
		return nil, err
	}
	if shared == nil {
		return solveAsGiven(ctx, solver, in, options)
	}
	options.shared = true
	result, err := solveAsGiven(ctx, solver, shared.Input, options)
	if err != nil {
		return nil, shared.refusal(err)
	}
	result.Values = shared.expand(result.Values)
	return result, nil
}

// solveAsGiven scales before it splits, since cuts, trust regions and gaps have absolute tolerances of their own.
func solveAsGiven(ctx context.Context, solver solvers.Solver, in Input, options Options) (*Result, error) {
	var units *scale.Scaling
	in.Problem, units = scale.Problem(in.Problem)
	options.AbsoluteGap /= units.Objective()
	options.Progress = units.Progress(options.Progress)
	result, err := solveScaled(ctx, solver, in, options)
	if err != nil {
		return nil, units.Refusal(err)
	}
	units.Restore(&result.Solution)
	for i := range result.History {
		result.History[i].Bound *= units.Objective()
		result.History[i].Estimate *= units.Objective()
	}
	return result, nil
}

func solveScaled(ctx context.Context, solver solvers.Solver, in Input, options Options) (*Result, error) {
	s := &search{solver: solver, options: options, began: time.Now(), objective: math.Inf(1), bound: math.Inf(-1)}
	var err error
	s.split, err = newSplit(in)
	if err != nil {
		return nil, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	s.runner = options.Runner
	if s.runner == nil {
		local := NewLocal(solver, options.Threads)
		defer local.Close()
		s.runner = local
	}
	err = s.decompose(ctx)
	// A refusal names columns of a part. The undivided problem names them rightly, or is accepted after all.
	_, outOfRange := errors.AsType[*solvers.RangeError](err)
	_, nonConvex := errors.AsType[*solvers.NonConvexError](err)
	gaveUp := errors.Is(err, errStopped) || errors.Is(err, errUndivided)
	contradicted := errors.Is(err, errInfeasible) && s.values != nil
	if err == nil || outOfRange || nonConvex || gaveUp || contradicted {
		err = s.finishWhole(ctx)
	}
	if errors.Is(err, errInfeasible) {
		s.verdict, err = solvers.Infeasible, nil
	}
	if err != nil {
		return nil, err
	}
	return s.result(), nil
}
