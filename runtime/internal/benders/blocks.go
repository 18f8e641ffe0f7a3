package benders

import (
	"math"
	"slices"

	"hmlc/internal/base/disjoint"
)

// block is the largest part of a scenario that stands alone once the first stage is fixed. Beyond its own rows it
// counts only through one sum of its columns, of which less is better for the objective and for every other row.
type block struct {
	columns []int32
	rows    []int
	merit   []float64 // that sum's coefficients, with a largest size of 1; nil while nothing depends on the block
}

// blocks are the scenarios' largest blocks. A scenario has nil if it depends on its block in several ways.
type blocks struct {
	*stages
	of       []*block
	position []int32 // of each column in its block, or -1
}

func newBlocks(placed *stages) *blocks {
	cost := placed.costToMinimize()
	definitions, _ := placed.substitute(cost)
	outer := placed.outerRows(cost)
	b := &blocks{stages: placed}
	b.gather(outer)
	for _, d := range definitions {
		outer[d.row] = false // the cost speaks for it
	}
	for n, part := range b.of {
		weights := make([]float64, len(part.columns))
		for k, j := range part.columns {
			weights[k] = cost[j]
		}
		b.judge(n, weights)
	}
	for r, isOuter := range outer {
		if isOuter {
			b.judgeByRow(r)
		}
	}
	return b
}

// outerRows marks the rows that join scenarios, and those that sum up one, as a CVaR's do with its profit.
func (s *stages) outerRows(cost []float64) []bool {
	paid := make([]int, len(s.probabilities))
	for j, tag := range s.columns {
		if tag >= 0 && cost[j] != 0 {
			paid[tag]++
		}
	}
	outer := make([]bool, len(s.rows))
	for r, tag := range s.rows {
		outer[r] = tag == coupling
		if tag < 0 || s.tightening(r) == 0 {
			continue
		}
		held := 0
		s.eachEntry(r, func(j int32, _ float64) {
			if s.columns[j] == tag && cost[j] != 0 {
				held++
			}
		})
		outer[r] = 2*held > paid[tag]
	}
	return outer
}

// tightening is the direction, 1 or -1, in which a row's activity comes nearer its only limit. It is 0 with two.
func (s *stages) tightening(r int) float64 {
	switch {
	case math.IsInf(s.problem.RowLower[r], -1):
		return 1
	case math.IsInf(s.problem.RowUpper[r], 1):
		return -1
	}
	return 0
}

// gather lists the columns and rows of each scenario's largest block.
func (b *blocks) gather(outer []bool) {
	connected := disjoint.New(len(b.columns))
	anchors := slices.Repeat([]int32{-1}, len(b.rows)) // a scenario's column in each inner row
	for r, tag := range b.rows {
		if tag < 0 || outer[r] {
			continue
		}
		b.eachEntry(r, func(j int32, _ float64) {
			if b.columns[j] == tag {
				if anchors[r] >= 0 {
					connected.Join(anchors[r], j)
				}
				anchors[r] = j
			}
		})
	}
	largest := b.largestGroups(connected)
	for range largest {
		b.of = append(b.of, &block{})
	}
	b.position = slices.Repeat([]int32{-1}, len(b.columns))
	for j, tag := range b.columns {
		if tag >= 0 && connected.First(int32(j)) == largest[tag] {
			b.position[j] = int32(len(b.of[tag].columns))
			b.of[tag].columns = append(b.of[tag].columns, int32(j))
		}
	}
	for r, j := range anchors {
		if j >= 0 && b.position[j] >= 0 {
			b.of[b.rows[r]].rows = append(b.of[b.rows[r]].rows, r)
		}
	}
}

// largestGroups is the first column of each scenario's largest group, or -1 for a scenario without columns.
func (b *blocks) largestGroups(connected disjoint.Groups) []int32 {
	sizes := make([]int32, len(b.columns))
	for j := range sizes {
		sizes[connected.First(int32(j))]++
	}
	largest := slices.Repeat([]int32{-1}, len(b.probabilities))
	for j, tag := range b.columns {
		if tag >= 0 && (largest[tag] < 0 || sizes[j] > sizes[largest[tag]]) {
			largest[tag] = int32(j)
		}
	}
	return largest
}

// judgeByRow judges each block that an outer row holds.
func (b *blocks) judgeByRow(r int) {
	direction := b.tightening(r)
	weights := map[int32][]float64{}
	b.eachEntry(r, func(j int32, value float64) {
		n := b.columns[j]
		switch {
		case b.position[j] < 0 || b.of[n] == nil:
		case direction == 0:
			b.of[n] = nil
		default:
			if weights[n] == nil {
				weights[n] = make([]float64, len(b.of[n].columns))
			}
			weights[n][b.position[j]] = direction * value
		}
	})
	for n, ofBlock := range weights {
		b.judge(int(n), ofBlock)
	}
}

// judge takes in a sum of a block's columns of which less is better, and drops the block if that is a second merit.
func (b *blocks) judge(n int, weights []float64) {
	largest := 0.0
	for _, weight := range weights {
		largest = max(largest, math.Abs(weight))
	}
	if largest == 0 {
		return
	}
	for k := range weights {
		weights[k] /= largest
	}
	if b.of[n].merit == nil {
		b.of[n].merit = weights
	} else if !sameMerit(b.of[n].merit, weights) {
		b.of[n] = nil
	}
}

// sameMerit allows for the round-off of multiplying by a probability, and for nothing more.
func sameMerit(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12*math.Abs(x) })
}

// same reports whether two blocks are one problem, for any first stage.
func (b *blocks) same(one, other *block) bool {
	p := b.problem
	sameColumn := func(i, j int32) bool {
		return p.Lower[i] == p.Lower[j] && p.Upper[i] == p.Upper[j] && p.Integer[i] == p.Integer[j]
	}
	corresponds := func(i, j int32) bool { return i == j || b.position[i] >= 0 && b.position[i] == b.position[j] }
	sameRow := func(r, q int) bool {
		index, values := p.Row(r)
		otherIndex, otherValues := p.Row(q)
		return p.RowLower[r] == p.RowLower[q] && p.RowUpper[r] == p.RowUpper[q] &&
			slices.Equal(values, otherValues) && slices.EqualFunc(index, otherIndex, corresponds)
	}
	return sameMerit(one.merit, other.merit) &&
		slices.EqualFunc(one.columns, other.columns, sameColumn) &&
		slices.EqualFunc(one.rows, other.rows, sameRow)
}

// fingerprint is equal for blocks that are the same, unless round-off parts them, which only costs time.
func (b *blocks) fingerprint(part *block) uint64 {
	const prime = 1099511628211
	hash := uint64(len(part.columns))
	add := func(number float64) { hash = hash*prime + uint64(math.Float32bits(float32(number))) }
	for _, weight := range part.merit {
		add(math.Abs(weight))
	}
	for _, j := range part.columns {
		add(b.problem.Lower[j])
		add(b.problem.Upper[j])
	}
	for _, r := range part.rows {
		add(b.problem.RowLower[r])
		add(b.problem.RowUpper[r])
		b.eachEntry(r, func(_ int32, value float64) { add(value) })
	}
	return hash
}
