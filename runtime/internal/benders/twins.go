package benders

import (
	"errors"
	"slices"

	"hmlc/solvers"
)

// Where scenarios are all combinations of a few kinds of outcome, a plant often depends on only some of the kinds.
// Its block is then the same in several scenarios. The best plan for one of these twins is best for all, so they can
// share one set of columns, and their scenarios become one.

// mostBesideBlock is how many times a block's size the other columns of its scenarios may add up to. Beyond that,
// sharing saves little, and costs the cuts and the threads that separate scenarios have.
const mostBesideBlock = 4

// sharing is a problem in which twins are one block.
type sharing struct {
	Input
	columnOf []int32 // for each column of the given problem
	origin   []int   // for each row: its number in the given problem
}

// shareTwins returns nil if there are none.
func shareTwins(in Input) (*sharing, error) {
	if len(in.Problem.Quadratic) > 0 {
		return nil, nil
	}
	placed, err := newStages(in)
	if err != nil {
		return nil, err
	}
	b := newBlocks(placed)
	eldest, found := b.eldestTwins()
	if !found {
		return nil, nil
	}
	s := &sharing{Input: Input{Problem: &solvers.Problem{Maximize: in.Problem.Maximize, Offset: in.Problem.Offset}}}
	s.addColumns(b, eldest, s.addScenarios(in.Probabilities, eldest))
	s.addRows(b, eldest)
	return s, nil
}

// eldestTwins gives each scenario the scenario whose block it will use, and reports whether any uses another's.
func (b *blocks) eldestTwins() (eldest []int, found bool) {
	beside := make([]int, len(b.of))
	for j, tag := range b.columns {
		if tag >= 0 && b.position[j] < 0 {
			beside[tag]++
		}
	}
	latest := map[uint64]int{}
	for n, part := range b.of {
		eldest = append(eldest, n)
		if part == nil || len(part.columns) == 0 || beside[n] > len(part.columns) {
			continue
		}
		key := b.fingerprint(part)
		twin, seen := latest[key]
		if seen && beside[twin]+beside[n] <= mostBesideBlock*len(part.columns) && b.same(b.of[twin], part) {
			eldest[n], found = twin, true
			beside[twin] += beside[n]
		} else {
			latest[key] = n
		}
	}
	return eldest, found
}

// addScenarios returns the new number of each scenario.
func (s *sharing) addScenarios(probabilities []float64, eldest []int) []int32 {
	tags := make([]int32, len(eldest))
	for n, twin := range eldest {
		if twin == n {
			tags[n] = int32(len(s.Probabilities))
			s.Probabilities = append(s.Probabilities, 0)
		}
		tags[n] = tags[twin]
		s.Probabilities[tags[n]] += probabilities[n]
	}
	return tags
}

func (s *sharing) addColumns(b *blocks, eldest []int, tags []int32) {
	p := b.problem
	s.columnOf = make([]int32, p.Columns())
	var copies []int
	for j, tag := range b.columns {
		if b.position[j] >= 0 && eldest[tag] != int(tag) {
			copies = append(copies, j)
			continue
		}
		s.columnOf[j] = s.Problem.AddColumn(p.Cost[j], p.Lower[j], p.Upper[j], p.Integer[j])
		if tag >= 0 {
			tag = tags[tag]
		}
		s.Scenario = append(s.Scenario, tag)
	}
	for _, j := range copies {
		twin := b.of[eldest[b.columns[j]]]
		s.columnOf[j] = s.columnOf[twin.columns[b.position[j]]]
		s.Problem.Cost[s.columnOf[j]] += p.Cost[j]
	}
}

func (s *sharing) addRows(b *blocks, eldest []int) {
	copied := make([]bool, len(b.rows))
	for n, twin := range eldest {
		if twin != n {
			for _, r := range b.of[n].rows {
				copied[r] = true
			}
		}
	}
	var index []int32
	var values []float64
	entryOf := make([]int, s.Problem.Columns()) // a row over several twins holds their column once
	for r, isCopy := range copied {
		if isCopy {
			continue
		}
		index, values = index[:0], values[:0]
		b.eachEntry(r, func(given int32, value float64) {
			j := s.columnOf[given]
			if k := entryOf[j]; k < len(index) && index[k] == j {
				values[k] += value
				return
			}
			entryOf[j] = len(index)
			index, values = append(index, j), append(values, value)
		})
		s.Problem.AddRow(b.problem.RowLower[r], b.problem.RowUpper[r], index, values)
		s.origin = append(s.origin, r)
	}
}

// expand gives each column of the given problem its value.
func (s *sharing) expand(shared []float64) []float64 {
	if shared == nil {
		return nil
	}
	values := make([]float64, len(s.columnOf))
	for given, j := range s.columnOf {
		values[given] = shared[j]
	}
	return values
}

// refusal names the rows and columns of the given problem.
func (s *sharing) refusal(err error) error {
	refusal, refused := errors.AsType[*solvers.RangeError](err)
	if !refused || refusal.Row >= len(s.origin) {
		return err
	}
	given := *refusal
	if given.Row >= 0 {
		given.Row = s.origin[given.Row]
	}
	if given.Column >= 0 {
		given.Column = slices.Index(s.columnOf, int32(given.Column))
	}
	return &given
}
