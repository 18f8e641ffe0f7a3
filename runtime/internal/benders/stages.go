package benders

import (
	"errors"
	"math"
	"slices"

	"hmlc/solvers"
)

// coupling stands for the scenario of a row that holds the columns of several.
const coupling int32 = -3

// stages places every column and row.
type stages struct {
	problem        *solvers.Problem
	columns, rows  []int32
	inScenarioRows []bool // for first-stage columns
	probabilities  []float64
}

func newStages(in Input) (*stages, error) {
	p := in.Problem
	count, total := int32(len(in.Probabilities)), 0.0
	for _, probability := range in.Probabilities {
		total += probability
	}
	isStray := func(tag int32) bool { return tag < Unknown || tag >= count }
	if len(in.Scenario) != p.Columns() || slices.ContainsFunc(in.Scenario, isStray) {
		return nil, errors.New("the columns' scenarios do not fit the problem")
	}
	if !(math.Abs(total-1) <= 1e-6) || slices.Min(in.Probabilities) < 0 {
		return nil, errors.New("the scenarios' probabilities must be at least 0 and add up to 1")
	}
	s := &stages{problem: p, columns: slices.Clone(in.Scenario), rows: make([]int32, p.Rows()),
		inScenarioRows: make([]bool, p.Columns()), probabilities: in.Probabilities}
	s.placeUnknown()
	for r := range s.rows {
		s.rows[r], _ = s.scenarioOf(r)
		if s.rows[r] >= 0 {
			s.eachEntry(r, func(j int32, _ float64) { s.inScenarioRows[j] = true })
		}
	}
	return s, nil
}

// eachEntry visits a row's entries that are not zero.
func (s *stages) eachEntry(r int, visit func(j int32, value float64)) {
	index, values := s.problem.Row(r)
	for k, j := range index {
		if values[k] != 0 {
			visit(j, values[k])
		}
	}
}

func (s *stages) scenarioOf(r int) (scenario int32, unknown bool) {
	scenario = FirstStage
	s.eachEntry(r, func(j int32, _ float64) {
		tag := s.columns[j]
		switch {
		case tag == Unknown:
			unknown = true
		case tag >= 0 && scenario == FirstStage:
			scenario = tag
		case tag >= 0 && tag != scenario:
			scenario = coupling
		}
	})
	return scenario, unknown
}

// placeUnknown spreads the scenarios through their rows, a step at a time. A column that two scenarios reach in
// the same step, or that none reaches, is of the first stage. Any placing is valid; a poor one is only slower.
func (s *stages) placeUnknown() {
	waiting := make([]int32, s.problem.Rows())
	for r := range waiting {
		waiting[r] = int32(r)
	}
	claims := slices.Clone(s.columns)
	for {
		var claimed []int32
		waiting = slices.DeleteFunc(waiting, func(r int32) bool {
			scenario, unknown := s.scenarioOf(int(r))
			if unknown && scenario >= 0 {
				s.eachEntry(int(r), func(j int32, _ float64) {
					if claims[j] == Unknown {
						claims[j], claimed = scenario, append(claimed, j)
					} else if s.columns[j] == Unknown && claims[j] != scenario {
						claims[j] = FirstStage
					}
				})
			}
			return !unknown || scenario != FirstStage
		})
		if len(claimed) == 0 {
			break
		}
		for _, j := range claimed {
			s.columns[j] = claims[j]
		}
	}
	for j, tag := range s.columns {
		if tag == Unknown {
			s.columns[j] = FirstStage
		}
	}
}

// costToMinimize is a copy of the costs, turned round for a maximisation.
func (s *stages) costToMinimize() []float64 {
	cost := slices.Clone(s.problem.Cost)
	if s.problem.Maximize {
		for j := range cost {
			cost[j] = -cost[j]
		}
	}
	return cost
}

// definition is a row that only gives a first-stage column its value, such as a CVaR or an expected profit.
type definition struct {
	row         int
	column      int32
	entry, side float64
}

// substitute moves the cost of each defined column onto the columns that define it, which frees the scenarios of
// the row. It changes cost, a minimisation's, and returns the definitions and the constant that they leave.
func (s *stages) substitute(cost []float64) (definitions []definition, constant float64) {
	p := s.problem
	uses := make([]int32, p.Columns())
	var shared []int
	for r, scenario := range s.rows {
		s.eachEntry(r, func(j int32, _ float64) { uses[j]++ })
		if scenario < 0 {
			shared = append(shared, r)
		}
	}
	for _, term := range p.Quadratic {
		uses[term.I], uses[term.J] = uses[term.I]+2, uses[term.J]+2
	}
	for before := -1; before != len(definitions); {
		before = len(definitions)
		shared = slices.DeleteFunc(shared, func(r int) bool {
			d, ok := s.defines(r, cost, uses)
			if ok {
				multiple := cost[d.column] / d.entry
				s.eachEntry(r, func(j int32, value float64) {
					moved := multiple * value
					cost[j] -= moved
					if math.Abs(cost[j]) <= 1e-14*math.Abs(moved) {
						cost[j] = 0
					}
					uses[j]--
				})
				definitions, constant = append(definitions, d), constant+multiple*d.side
			}
			return ok
		})
	}
	return definitions, constant
}

// defines looks for a column that is in this row alone, holds it at one side, and has no bound that could bind.
func (s *stages) defines(r int, cost []float64, uses []int32) (definition, bool) {
	p := s.problem
	index, values := p.Row(r)
	tried := 0
	for k, j := range index {
		if values[k] == 0 || uses[j] != 1 || s.columns[j] != FirstStage || p.Integer[j] {
			continue
		}
		d := definition{row: r, column: j, entry: values[k], side: p.RowLower[r]}
		push := cost[j] * d.entry
		if push < 0 || push == 0 && math.IsInf(d.side, 0) {
			d.side = p.RowUpper[r]
		}
		if math.IsInf(d.side, 0) || p.RowLower[r] > p.RowUpper[r] {
			continue
		}
		least, most := d.side/d.entry, d.side/d.entry
		s.eachEntry(r, func(other int32, value float64) {
			if other != j {
				a, b := -value/d.entry*p.Lower[other], -value/d.entry*p.Upper[other]
				least, most = least+min(a, b), most+max(a, b)
			}
		})
		if least >= p.Lower[j]-1e-9 && most <= p.Upper[j]+1e-9 {
			return d, true
		}
		tried++
		if tried > 8 {
			break
		}
	}
	return definition{}, false
}

// statistics marks the first-stage columns that sum up the scenarios and decide nothing, such as a CVaR and its
// threshold: those of coupling rows that are free or in no scenario's row, and what equations define from them.
// A column in a scenario's equality is a decision, such as an offer in the balance of each scenario.
func (s *stages) statistics() []bool {
	p := s.problem
	marked, decided := make([]bool, p.Columns()), make([]bool, p.Columns())
	for r, tag := range s.rows {
		if tag >= 0 && p.RowLower[r] == p.RowUpper[r] {
			s.eachEntry(r, func(j int32, _ float64) { decided[j] = true })
		}
	}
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
				free := math.IsInf(p.Lower[j], -1) && math.IsInf(p.Upper[j], 1) && !decided[j]
				apart := !s.inScenarioRows[j]
				candidate := s.columns[j] == FirstStage && !p.Integer[j] && !marked[j]
				if candidate && (free && apart || tag == coupling && (free || apart)) {
					marked[j], changed = true, true
				}
			})
		}
	}
	return marked
}
