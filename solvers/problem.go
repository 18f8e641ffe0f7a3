// Package solvers holds the sparse problem that the compiler makes and the interface of the back ends that solve it.
package solvers

import "slices"

// Problem is a linear or quadratic programme, with or without integers. Its rows are stored by row:
// row r holds Index[Start[r]:Start[r+1]] and the same span of Value, with no column twice.
// A missing bound is an infinity. A stored zero is allowed, so that a pattern survives a re-fill.
type Problem struct {
	Maximize bool
	Offset   float64

	Cost, Lower, Upper []float64
	Integer            []bool

	RowLower, RowUpper []float64
	Start, Index       []int32
	Value              []float64

	Quadratic []Product
}

// Product is the objective term Coefficient * x[I] * x[J], with I <= J and each pair listed once.
type Product struct {
	I, J        int32
	Coefficient float64
}

// Columns is the number of variables.
func (p *Problem) Columns() int { return len(p.Cost) }

// Rows is the number of constraints.
func (p *Problem) Rows() int { return len(p.RowLower) }

// HasIntegers reports whether any column must be whole.
func (p *Problem) HasIntegers() bool { return slices.Contains(p.Integer, true) }

// AddColumn appends a variable and returns its number.
func (p *Problem) AddColumn(cost, lower, upper float64, integer bool) int32 {
	p.Cost = append(p.Cost, cost)
	p.Lower = append(p.Lower, lower)
	p.Upper = append(p.Upper, upper)
	p.Integer = append(p.Integer, integer)
	return int32(len(p.Cost) - 1)
}

// AddRow appends a constraint, copying its entries, and returns its number.
func (p *Problem) AddRow(lower, upper float64, index []int32, value []float64) int32 {
	if len(p.Start) == 0 {
		p.Start = append(p.Start, 0)
	}
	p.RowLower = append(p.RowLower, lower)
	p.RowUpper = append(p.RowUpper, upper)
	p.Index = append(p.Index, index...)
	p.Value = append(p.Value, value...)
	p.Start = append(p.Start, int32(len(p.Index)))
	return int32(len(p.RowLower) - 1)
}

// Row returns the entries of a constraint, without copying them.
func (p *Problem) Row(r int) ([]int32, []float64) {
	from, to := p.Start[r], p.Start[r+1]
	return p.Index[from:to], p.Value[from:to]
}

// Activity is the value of a row's entries at a point.
func (p *Problem) Activity(r int, x []float64) float64 {
	index, value := p.Row(r)
	sum := 0.0
	for k, j := range index {
		sum += value[k] * x[j]
	}
	return sum
}

// Objective is the objective's value at a point.
func (p *Problem) Objective(x []float64) float64 {
	sum := p.Offset
	for j, c := range p.Cost {
		sum += c * x[j]
	}
	for _, q := range p.Quadratic {
		sum += q.Coefficient * x[q.I] * x[q.J]
	}
	return sum
}

// CopyFrom makes p equal to other, reusing p's memory.
func (p *Problem) CopyFrom(other *Problem) {
	p.Maximize, p.Offset = other.Maximize, other.Offset
	p.Cost = append(p.Cost[:0], other.Cost...)
	p.Lower = append(p.Lower[:0], other.Lower...)
	p.Upper = append(p.Upper[:0], other.Upper...)
	p.Integer = append(p.Integer[:0], other.Integer...)
	p.RowLower = append(p.RowLower[:0], other.RowLower...)
	p.RowUpper = append(p.RowUpper[:0], other.RowUpper...)
	p.Start = append(p.Start[:0], other.Start...)
	p.Index = append(p.Index[:0], other.Index...)
	p.Value = append(p.Value[:0], other.Value...)
	p.Quadratic = append(p.Quadratic[:0], other.Quadratic...)
}

// Clone returns a copy that shares nothing with p.
func (p *Problem) Clone() *Problem {
	clone := new(Problem)
	clone.CopyFrom(p)
	return clone
}
