// Package benders solves a two-stage problem scenario by scenario.
//
// The relaxation is solved by Benders decomposition inside a trust region, first on a sample of the scenarios. With
// integers, its first stage is then made whole and fixed, and the scenarios are rounded or, where that is not good
// enough, searched. Rounds of improvement follow: the first stage is re-optimised for the scenarios' integers, and the
// cuts are lifted by the scenarios' Lagrangian bounds.
package benders

import (
	"fmt"
	"time"

	"hmlc/internal/contract/results"
	"hmlc/solvers"
)

// The tags of columns that belong to no known scenario.
const (
	FirstStage int32 = -1
	Unknown    int32 = -2 // to be placed by the rows it shares
)

// Input is a problem whose costs already hold the probabilities.
type Input struct {
	Problem       *solvers.Problem
	Scenario      []int32 // for each column: its scenario, from 0, or FirstStage or Unknown
	Probabilities []float64
}

// Options steer a solve.
type Options struct {
	Gap, AbsoluteGap float64
	TimeLimit        time.Duration // zero for none
	Threads          int           // zero for one
	Progress         func(solvers.Progress)
	Runner           Runner // nil to solve the scenarios in this process

	shared     bool // scenarios with twin blocks have been made one
	neverWhole bool // for tests of the decomposition alone
}

// Result is a solution of the whole problem, without duals. It is Feasible where the gap was not reached.
type Result struct {
	solvers.Solution
	History []results.Iteration
	Whole   bool // the undivided problem was solved last, to find a solution or close the gap
}

// CouplingError refuses a product of two scenarios' columns. Linear rows that couple scenarios are accepted.
type CouplingError struct{ Term solvers.Product }

func (e *CouplingError) Error() string {
	return fmt.Sprintf("the objective multiplies columns %d and %d, which belong to different scenarios",
		e.Term.I, e.Term.J)
}
