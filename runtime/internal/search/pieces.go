package search

import (
	"math"
	"slices"

	"hmlc/internal/solving/call"
	"hmlc/runtime/internal/search/presolve"
	"hmlc/solvers"
)

// The relaxation of a very large problem takes minutes. A first bound comes sooner from a Lagrangian relaxation: the
// rows that join two scenarios, or two windows of time, are priced in the objective and left out, and each piece is
// solved by itself. Any prices give a valid bound, and the marginals with the selections held give a fair one.

// boundByPieces reports whether it found a bound.
func (s *search) boundByPieces(held *relaxation) (proved bool) {
	if held == nil || held.solution.RowDuals == nil {
		return false
	}
	piece := s.pieceOfEachColumn()
	joins := func(row int) bool {
		columns, _ := s.Row(row)
		return slices.ContainsFunc(columns, func(j int32) bool { return piece[j] != piece[columns[0]] })
	}
	apart := s.withRows(func(row int) bool { return !joins(row) })
	apart.Cost = slices.Clone(apart.Cost)
	for k, row := range held.RowOrigin {
		price, limit := held.solution.RowDuals[k], s.RowLower[row]
		if price < 0 {
			limit = s.RowUpper[row]
		}
		if !joins(int(row)) || math.IsInf(limit, 0) {
			continue
		}
		apart.Offset += price * limit
		columns, values := s.Row(int(row))
		for i, j := range columns {
			apart.Cost[j] -= price * values[i]
		}
	}
	part := apart.Restrict(s.Bounds())
	if part == nil {
		return false
	}
	// The core is kept from piece to piece, or each would wait its turn behind the moves.
	alone := *s
	alone.cores = newCores(1)
	s.cores.use(func() { proved = alone.proveSumOfPieces(part) })
	return proved
}

func (s *search) proveSumOfPieces(part *presolve.Part) bool {
	bound := part.Offset
	for _, one := range presolve.Split(part.Problem, smallestPiece) {
		found := s.solveOnce(call.WithoutIntegers(one.Problem), solvers.Options{Nearby: true})
		if found.Status != solvers.Optimal {
			return false
		}
		bound += found.Bound
	}
	s.board.prove(bound)
	return true
}

// pieceOfEachColumn is its scenario, or without scenarios its window of time.
func (s *search) pieceOfEachColumn() []int32 {
	if s.outline.Scenarios > 1 {
		return s.outline.Scenario
	}
	edges := s.windows(10*windowIntegers, func(int32) bool { return true })
	piece := make([]int32, s.Columns())
	for j, period := range s.outline.Period {
		after, _ := slices.BinarySearch(edges, period+1)
		piece[j] = int32(after)
	}
	return piece
}
