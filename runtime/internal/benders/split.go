package benders

import (
	"maps"
	"math"
	"slices"

	"hmlc/solvers"
)

// split is the problem cut into a first stage and scenarios, all minimisations.
type split struct {
	*stages
	sign        float64
	definitions []definition
	first       solvers.Problem
	origin      []int32 // of the first stage's leading columns; those after them are shares of coupling rows
	plainRows   int     // the first stage's leading rows, which hold no shares
	statistic   []bool  // for each first-stage column: it sums up the scenarios, as a CVaR's threshold does
	scenarios   []*scenario
	integers    bool // in the scenarios
}

func newSplit(in Input) (*split, error) {
	placed, err := newStages(in)
	if err != nil {
		return nil, err
	}
	p := in.Problem
	s := &split{stages: placed, sign: 1}
	if p.Maximize {
		s.sign = -1
	}
	cost := placed.costToMinimize()
	s.definitions, s.first.Offset = placed.substitute(cost)
	s.first.Offset += s.sign * p.Offset
	for _, probability := range in.Probabilities {
		s.scenarios = append(s.scenarios, &scenario{probability: probability, linked: map[int32]int32{}})
	}
	b := builder{split: s, place: make([]int32, p.Columns())}
	b.addColumns(cost)
	b.addRows()
	if err := b.addProducts(); err != nil {
		return nil, err
	}
	for _, w := range s.scenarios {
		w.linked = nil
		s.integers = s.integers || w.HasIntegers()
	}
	sketch(s.scenarios)
	statistics := placed.statistics()
	s.statistic = make([]bool, s.first.Columns())
	for k, j := range s.origin {
		s.statistic[k] = statistics[j]
	}
	return s, nil
}

type builder struct {
	*split
	place []int32 // of each column, within its part
	index []int32
	value []float64
}

func (b *builder) addColumns(cost []float64) {
	p := b.problem
	defined := map[int32]bool{}
	for _, d := range b.definitions {
		defined[d.column] = true
	}
	for j, tag := range b.columns {
		switch {
		case tag >= 0:
			w := b.scenarios[tag]
			b.place[j] = w.AddColumn(cost[j], p.Lower[j], p.Upper[j], p.Integer[j])
			w.origin = append(w.origin, int32(j))
		case !defined[int32(j)]:
			b.place[j] = b.first.AddColumn(cost[j], p.Lower[j], p.Upper[j], p.Integer[j])
			b.origin = append(b.origin, int32(j))
		}
	}
}

func (b *builder) link(w *scenario, first int32) int32 {
	j, ok := w.linked[first]
	if !ok {
		j = w.AddColumn(0, b.first.Lower[first], b.first.Upper[first], false)
		w.linked[first], w.links = j, append(w.links, first)
	}
	return j
}

// within is a column's number in a scenario's problem.
func (b *builder) within(w *scenario, j int32) int32 {
	if b.columns[j] == FirstStage {
		return b.link(w, b.place[j])
	}
	return b.place[j]
}

func (b *builder) addRows() {
	p := b.problem
	defining := map[int]bool{}
	for _, d := range b.definitions {
		defining[d.row] = true
	}
	var coupled []int
	for r, tag := range b.rows {
		b.index, b.value = b.index[:0], b.value[:0]
		switch {
		case tag >= 0:
			w := b.scenarios[tag]
			b.eachEntry(r, func(j int32, value float64) {
				b.index, b.value = append(b.index, b.within(w, j)), append(b.value, value)
			})
			w.AddRow(p.RowLower[r], p.RowUpper[r], b.index, b.value)
		case defining[r]:
		case tag == coupling:
			coupled = append(coupled, r)
		default:
			b.eachEntry(r, func(j int32, value float64) {
				b.index = append(b.index, b.place[j])
				b.value = append(b.value, value)
			})
			b.first.AddRow(p.RowLower[r], p.RowUpper[r], b.index, b.value)
		}
	}
	b.plainRows = b.first.Rows()
	for _, r := range coupled {
		b.shareOut(r)
	}
}

// shareOut gives each scenario of a coupling row a first-stage column, its share, which its part of the row must meet.
func (b *builder) shareOut(r int) {
	p := b.problem
	type part struct {
		index       []int32
		value       []float64
		least, most float64
	}
	parts := map[int32]part{}
	b.eachEntry(r, func(j int32, value float64) {
		q := parts[b.columns[j]]
		low, high := value*p.Lower[j], value*p.Upper[j]
		parts[b.columns[j]] = part{
			append(q.index, b.place[j]), append(q.value, value), q.least + min(low, high), q.most + max(low, high),
		}
	})
	whole := parts[FirstStage]
	delete(parts, FirstStage)
	open := func(side float64) float64 {
		if math.IsInf(side, 0) {
			return side
		}
		return 0
	}
	for _, tag := range slices.Sorted(maps.Keys(parts)) {
		w, q := b.scenarios[tag], parts[tag]
		share := b.first.AddColumn(0, q.least, q.most, false)
		w.AddRow(open(p.RowLower[r]), open(p.RowUpper[r]), append(q.index, b.link(w, share)), append(q.value, -1))
		whole.index, whole.value = append(whole.index, share), append(whole.value, 1)
	}
	b.first.AddRow(p.RowLower[r], p.RowUpper[r], whole.index, whole.value)
}

// addProducts gives each quadratic term to its scenario, and spreads those of the first stage by probability.
func (b *builder) addProducts() error {
	for _, term := range b.problem.Quadratic {
		add := func(w *scenario, share float64) {
			i, j := b.within(w, term.I), b.within(w, term.J)
			w.Quadratic = append(w.Quadratic,
				solvers.Product{I: min(i, j), J: max(i, j), Coefficient: b.sign * share * term.Coefficient})
		}
		one, other := b.columns[term.I], b.columns[term.J]
		switch {
		case term.Coefficient == 0:
		case one >= 0 && other >= 0 && one != other:
			return &CouplingError{Term: term}
		case max(one, other) >= 0:
			add(b.scenarios[max(one, other)], 1)
		default:
			rest := 1.0
			for _, w := range b.scenarios[1:] {
				add(w, w.probability)
				rest -= w.probability
			}
			add(b.scenarios[0], max(rest, 0))
		}
	}
	return nil
}

// join makes a point of the whole problem from the first stage's and the scenarios' values.
func (s *split) join(x []float64, solutions []*solvers.Solution) []float64 {
	values := make([]float64, s.problem.Columns())
	for k, j := range s.origin {
		values[j] = x[k]
	}
	for n, w := range s.scenarios {
		for k, j := range w.origin {
			values[j] = solutions[n].Values[k]
		}
	}
	for _, d := range slices.Backward(s.definitions) {
		values[d.column] = (d.side - s.problem.Activity(d.row, values)) / d.entry
	}
	return values
}

// alone is a scenario with a first stage of its own, whose linked columns cost minus their prices.
// It also returns where each first-stage column went, or -1.
func (s *split) alone(w *scenario, prices []float64) (*solvers.Problem, []int32) {
	p := w.Clone()
	place := slices.Repeat([]int32{-1}, s.first.Columns())
	for k, first := range w.links {
		j := w.own() + k
		place[first], p.Cost[j], p.Integer[j] = int32(j), -prices[k], s.first.Integer[first]
	}
	for first := range s.origin {
		if place[first] < 0 {
			place[first] = p.AddColumn(0, s.first.Lower[first], s.first.Upper[first], s.first.Integer[first])
		}
	}
	var placed []int32
	for r := range s.plainRows {
		index, value := s.first.Row(r)
		placed = placed[:0]
		for _, first := range index {
			placed = append(placed, place[first])
		}
		p.AddRow(s.first.RowLower[r], s.first.RowUpper[r], placed, value)
	}
	return p, place
}
