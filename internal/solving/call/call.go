// Package call holds the steps that all methods take with a solver: to solve a problem, and to fix its integers.
package call

import (
	"context"
	"math"
	"slices"

	"hmlc/solvers"
)

// Solve loads a problem into a session, and solves it.
func Solve(
	ctx context.Context, session solvers.Session, p *solvers.Problem, options solvers.Options,
) (*solvers.Solution, error) {
	if err := session.Load(p); err != nil {
		return nil, err
	}
	return session.Solve(ctx, options)
}

// SolveOnce solves a problem in a session of its own.
func SolveOnce(
	ctx context.Context, solver solvers.Solver, p *solvers.Problem, options solvers.Options,
) (*solvers.Solution, error) {
	session, err := solver.Open()
	if err != nil {
		return nil, err
	}
	defer session.Close()
	return Solve(ctx, session, p, options)
}

// FixIntegers holds each integer column at the whole number nearest to its value.
func FixIntegers(p *solvers.Problem, values []float64) {
	for j, integer := range p.Integer {
		if integer {
			p.Lower[j], p.Upper[j] = math.Round(values[j]), math.Round(values[j])
		}
	}
}

// WithIntegersFixed is FixIntegers on a copy, which shares all but the bounds of the columns.
func WithIntegersFixed(p *solvers.Problem, values []float64) *solvers.Problem {
	fixed := *p
	fixed.Lower, fixed.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	FixIntegers(&fixed, values)
	return &fixed
}

// WithoutIntegers is the linear relaxation. It shares all else with p.
func WithoutIntegers(p *solvers.Problem) *solvers.Problem {
	relaxed := *p
	relaxed.Integer = make([]bool, p.Columns())
	return &relaxed
}
