package presolve

import (
	"slices"

	"hmlc/internal/base/disjoint"
	"hmlc/solvers"
)

// Part is a problem over some of a source's columns. Its objective counts the fixed ones.
type Part struct {
	*solvers.Problem
	Origin    []int32 // each column's number in the source
	RowOrigin []int32 // the same for each row that the source has
	position  []int32 // each source column's number here, or -1
	fixed     []float64
}

// Position is a source column's number in the part, or -1 where it is fixed.
func (p *Part) Position(column int32) int32 { return p.position[column] }

// FixedAt is the value of a source column that is fixed.
func (p *Part) FixedAt(column int32) float64 { return p.fixed[column] }

// AddSourceRow appends a row that is written in the source's columns.
func (p *Part) AddSourceRow(lower, upper float64, columns []int32, values []float64) int32 {
	rest := 0.0
	for k, j := range columns {
		if p.position[j] < 0 {
			rest += values[k] * p.fixed[j]
		} else {
			p.Index, p.Value = append(p.Index, p.position[j]), append(p.Value, values[k])
		}
	}
	return p.AddRow(lower-rest, upper-rest, nil, nil)
}

func (p *Part) addSourceProduct(term solvers.Product) {
	switch i, j := p.position[term.I], p.position[term.J]; {
	case i < 0 && j < 0:
		p.Offset += term.Coefficient * p.fixed[term.I] * p.fixed[term.J]
	case i < 0:
		p.Cost[j] += term.Coefficient * p.fixed[term.I]
	case j < 0:
		p.Cost[i] += term.Coefficient * p.fixed[term.J]
	default:
		p.Quadratic = append(p.Quadratic, solvers.Product{I: i, J: j, Coefficient: term.Coefficient})
	}
}

// Expand gives the source's point for a point of the part.
func (p *Part) Expand(x []float64) []float64 {
	whole := slices.Clone(p.fixed)
	for k, j := range p.Origin {
		whole[j] = x[k]
	}
	return whole
}

// Project gives the part's point for a point of the source, or nil for nil.
func (p *Part) Project(whole []float64) []float64 { return Pick(whole, p.Origin) }

// Pick gathers some entries of a point, or gives nil for nil.
func Pick(whole []float64, columns []int32) []float64 {
	if whole == nil {
		return nil
	}
	x := make([]float64, len(columns))
	for k, j := range columns {
		x[k] = whole[j]
	}
	return x
}

// Piece is a problem that shares no row with the other pieces of its whole. Its objective has no constant.
type Piece struct {
	*solvers.Problem
	Origin []int32 // each column's number in the whole
}

// Split cuts a problem into independent pieces. Tiny ones are joined until they have a least number of columns.
func Split(p *solvers.Problem, least int) []Piece {
	leader := leaders(p)
	size := make([]int, p.Columns())
	for _, first := range leader {
		size[first]++
	}
	var pieces []Piece
	pieceOf, position := make([]int, p.Columns()), make([]int32, p.Columns())
	filled := least
	for j, first := range leader {
		if int(first) == j {
			if filled >= least {
				pieces, filled = append(pieces, Piece{Problem: &solvers.Problem{Maximize: p.Maximize}}), 0
			}
			pieceOf[j], filled = len(pieces)-1, filled+size[j]
		}
		piece := &pieces[pieceOf[first]]
		position[j] = piece.AddColumn(p.Cost[j], p.Lower[j], p.Upper[j], p.Integer[j])
		piece.Origin = append(piece.Origin, int32(j))
	}
	for _, term := range p.Quadratic {
		piece := pieces[pieceOf[leader[term.I]]]
		term.I, term.J = position[term.I], position[term.J]
		piece.Quadratic = append(piece.Quadratic, term)
	}
	var index []int32
	for r := range p.Rows() {
		columns, values := p.Row(r)
		if len(columns) == 0 {
			continue
		}
		index = index[:0]
		for _, j := range columns {
			index = append(index, position[j])
		}
		pieces[pieceOf[leader[columns[0]]]].AddRow(p.RowLower[r], p.RowUpper[r], index, values)
	}
	return pieces
}

// leaders gives, for each column, the first column that rows and products connect it to.
func leaders(p *solvers.Problem) []int32 {
	connected := disjoint.New(p.Columns())
	for r := range p.Rows() {
		columns, _ := p.Row(r)
		for _, j := range columns {
			connected.Join(columns[0], j)
		}
	}
	for _, term := range p.Quadratic {
		connected.Join(term.I, term.J)
	}
	leader := make([]int32, p.Columns())
	for j := range leader {
		leader[j] = connected.First(int32(j))
	}
	return leader
}
