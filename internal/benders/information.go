package benders

import (
	"context"
	"errors"
	"math"
	"slices"

	"hmlc/solvers"
)

// statistics marks the first-stage columns that sum up the scenarios and decide nothing, such as a CVaR and its
// threshold: those of coupling rows that are free or in no scenario's row, and what equations define from them.
func (s *stages) statistics() []bool {
	p := s.problem
	marked := make([]bool, p.Columns())
	for changed := true; changed; {
		changed = false
		for r, tag := range s.rows {
			derived := false
			if tag == FirstStage && p.RowLower[r] == p.RowUpper[r] {
				s.eachEntry(r, func(j int32, _ float64) { derived = derived || marked[j] })
			}
			if tag != coupling && !derived {
				continue
			}
			s.eachEntry(r, func(j int32, _ float64) {
				free, apart := math.IsInf(p.Lower[j], -1) && math.IsInf(p.Upper[j], 1), !s.inScenarioRows[j]
				if s.columns[j] == FirstStage && !p.Integer[j] && !marked[j] && (free && apart || tag == coupling && (free || apart)) {
					marked[j], changed = true, true
				}
			})
		}
	}
	return marked
}

// ValueOf solves the scenarios with the decisions of the first stage fixed, for the value of the stochastic solution.
// Of values, which has an entry for each column, it reads those tagged FirstStage, except NaNs and statistics of the
// scenarios such as a CVaR and its threshold. The status is Infeasible if some scenario cannot live with them.
func ValueOf(ctx context.Context, solver solvers.Solver, in Input, values []float64, options Options) (*Result, error) {
	placed, err := newStages(in)
	if err != nil {
		return nil, err
	}
	if len(values) != in.Problem.Columns() {
		return nil, errors.New("the first stage's values do not fit the problem")
	}
	fixed := *in.Problem
	fixed.Lower, fixed.Upper = slices.Clone(fixed.Lower), slices.Clone(fixed.Upper)
	for j, statistic := range placed.statistics() {
		value := values[j]
		if in.Scenario[j] != FirstStage || statistic || math.IsNaN(value) {
			continue
		}
		if fixed.Integer[j] && math.Abs(value-math.Round(value)) < 1e-5 {
			value = math.Round(value)
		}
		inside := min(max(value, fixed.Lower[j]), fixed.Upper[j])
		if math.Abs(inside-value) > 1e-6*(1+math.Abs(inside)) {
			return &Result{Solution: *solvers.Unsolved(solvers.Infeasible, fixed.Maximize)}, nil
		}
		fixed.Lower[j], fixed.Upper[j] = inside, inside
	}
	in.Problem = &fixed
	return Solve(ctx, solver, in, options)
}

// WaitAndSee is the optimum when each scenario has a first stage of its own, for the value of perfect information.
// Statistics of the scenarios stay common, so a CVaR is that of the scenarios' own optima. It has no values.
func WaitAndSee(ctx context.Context, solver solvers.Solver, in Input, options Options) (*Result, error) {
	placed, err := newStages(in)
	if err != nil {
		return nil, err
	}
	result, err := Solve(ctx, solver, placed.foresight(), options)
	if err != nil {
		return nil, err
	}
	result.Values = nil
	return result, nil
}

// foresight copies each decision for each scenario. Where a row or a cost spans the scenarios, it takes their mean.
func (s *stages) foresight() Input {
	p, statistic := s.problem, s.statistics()
	q := &solvers.Problem{Maximize: p.Maximize, Offset: p.Offset}
	in := Input{Problem: q, Probabilities: s.probabilities}
	decision := func(j int32) bool { return s.columns[j] == FirstStage && !statistic[j] }
	place := make([]int32, p.Columns())
	for j, tag := range s.columns {
		if place[j] = int32(q.Columns()); !decision(int32(j)) {
			q.AddColumn(p.Cost[j], p.Lower[j], p.Upper[j], p.Integer[j])
			in.Scenario = append(in.Scenario, tag)
			continue
		}
		for w, probability := range s.probabilities {
			q.AddColumn(probability*p.Cost[j], p.Lower[j], p.Upper[j], p.Integer[j])
			in.Scenario = append(in.Scenario, int32(w))
		}
	}
	within := func(j, w int32) int32 {
		if decision(j) {
			return place[j] + w
		}
		return place[j]
	}
	var index []int32
	var value []float64
	addRow := func(r int, w int32) {
		index, value = index[:0], value[:0]
		s.eachEntry(r, func(j int32, entry float64) {
			if w >= 0 || !decision(j) {
				index, value = append(index, within(j, w)), append(value, entry)
				return
			}
			for n, probability := range s.probabilities {
				index, value = append(index, within(j, int32(n))), append(value, probability*entry)
			}
		})
		q.AddRow(p.RowLower[r], p.RowUpper[r], index, value)
	}
	for r, tag := range s.rows {
		copied := tag == FirstStage
		s.eachEntry(r, func(j int32, _ float64) { copied = copied && decision(j) })
		if !copied {
			addRow(r, tag)
			continue
		}
		for w := range s.probabilities {
			addRow(r, int32(w))
		}
	}
	for _, term := range p.Quadratic {
		add := func(w int32, share float64) {
			q.Quadratic = append(q.Quadratic, solvers.Product{I: within(term.I, w), J: within(term.J, w), Coefficient: share * term.Coefficient})
		}
		if w := max(s.columns[term.I], s.columns[term.J]); w >= 0 || !decision(term.I) && !decision(term.J) {
			add(w, 1)
			continue
		}
		for w, probability := range s.probabilities {
			add(int32(w), probability)
		}
	}
	return in
}
