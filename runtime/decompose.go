package runtime

import (
	"errors"
	"fmt"
	"math"
	"time"

	"hmlc/internal/benders"
	"hmlc/internal/diag"
	"hmlc/internal/host"
	"hmlc/internal/results"
	"hmlc/internal/stage"
	"hmlc/solvers"
)

func twoStage(problem host.Problem) (benders.Input, error) {
	tags, probabilities, err := problem.Scenarios()
	return benders.Input{Problem: problem.Flat(), Scenario: tags, Probabilities: probabilities}, err
}

func (s *search) bendersOptions() benders.Options {
	o := s.remaining()
	return benders.Options{Gap: o.Gap, TimeLimit: o.TimeLimit, Threads: o.Threads, Progress: o.Progress, Runner: s.scenarios}
}

func (s *search) decomposed() (*solvers.Solution, error) {
	input, err := twoStage(s.problem)
	if err != nil {
		return nil, err
	}
	raw, err := benders.Solve(s.ctx, s.solver, input, s.bendersOptions())
	if coupled, ok := errors.AsType[*benders.CouplingError](err); ok {
		return nil, diag.Errorf(s.problem.Objective().Place, "%s * %s joins two scenarios", s.problem.Column(int(coupled.Term.I)).Instance,
			s.problem.Column(int(coupled.Term.J)).Instance).Fix("solve the model without benders")
	}
	if err != nil {
		return nil, err
	}
	s.result.Method, s.result.Convergence = "benders", raw.History
	switch raw.Status {
	case solvers.Infeasible:
		s.explainInfeasible()
	case solvers.Unbounded:
		s.explainUnbounded()
	case solvers.Optimal, solvers.Feasible:
		found := s.settle(&raw.Solution, false)
		if !found.Status.Solved() {
			return nil, fmt.Errorf("the decomposition's answer does not satisfy the model: %w", s.rejected)
		}
		return found, nil
	}
	return &raw.Solution, nil
}

// valueInformation adds the expected value of perfect information and the value of the stochastic solution,
// as Birge and Louveaux define them in "Introduction to Stochastic Programming".
func (s *search) valueInformation(found *solvers.Solution) error {
	input, err := twoStage(s.problem)
	if err != nil {
		return err
	}
	s.began = time.Now()
	r, sign, unit := s.result, stage.Sign(input.Problem.Maximize), s.problem.Objective().Unit
	figure := func(name string, from *benders.Result, value float64) {
		if !from.Status.Solved() {
			value = math.NaN()
		}
		if from.Status != solvers.Optimal {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s rests on a solve that ended as %s", name, from.Status))
		}
		r.Figures = append(r.Figures, results.Part{Name: name, Value: value, Unit: unit})
	}
	foreseen, err := benders.WaitAndSee(s.ctx, s.solver, input, s.bendersOptions())
	if err != nil {
		return err
	}
	figure("wait_and_see", foreseen, foreseen.Objective)
	figure("evpi", foreseen, sign*(foreseen.Objective-found.Objective))

	expected, carry, err := s.problem.Expected()
	if err != nil {
		return err
	}
	meanInput, err := twoStage(expected)
	if err != nil {
		return err
	}
	s.began = time.Now()
	mean, err := benders.Solve(s.ctx, s.solver, meanInput, s.bendersOptions())
	if err != nil {
		return err
	}
	if figure("expected_value_problem", mean, mean.Objective); !mean.Status.Solved() {
		return nil
	}
	s.began = time.Now()
	followed, err := benders.ValueOf(s.ctx, s.solver, input, carry(mean.Values), s.bendersOptions())
	if err != nil {
		return err
	}
	figure("expected_value_solution", followed, followed.Objective)
	figure("vss", followed, sign*(found.Objective-followed.Objective))
	return nil
}
