package search

import (
	"math"
	"sync/atomic"

	"hmlc/internal/solving/call"
	"hmlc/runtime/internal/search/presolve"
	"hmlc/solvers"
)

// worker is a solver session that keeps its basis from one solve to the next. A solve that fails counts as one that
// found nothing: the last solve of the search is the one that reports errors.
type worker struct {
	*search
	session solvers.Session
}

func (s *search) newWorker() *worker { return &worker{search: s} }

func (w *worker) close() {
	if w.session != nil {
		w.session.Close()
	}
}

func (w *worker) try(p *solvers.Problem, options solvers.Options) (found *solvers.Solution, err error) {
	if w.ctx.Err() != nil {
		return solvers.Unsolved(solvers.NoSolution, false), nil
	}
	if w.session == nil {
		w.session, err = w.solver.Open()
		if err != nil {
			return nil, err
		}
	}
	w.cores.use(func() {
		err = w.session.Load(p)
		if err == nil {
			found, err = w.session.Solve(w.ctx, options)
		}
	})
	return found, err
}

func (w *worker) solve(p *solvers.Problem, options solvers.Options) *solvers.Solution {
	found, err := w.try(p, options)
	if err != nil {
		return solvers.Unsolved(solvers.NoSolution, false)
	}
	return found
}

// solveOnce solves a problem from cold.
func (s *search) solveOnce(p *solvers.Problem, options solvers.Options) *solvers.Solution {
	w := s.newWorker()
	defer w.close()
	return w.solve(p, options)
}

// relaxation is the optimum of a restriction without its integrality.
type relaxation struct {
	*presolve.Part
	solution *solvers.Solution // of the part
}

// relax solves the relaxation under some bounds, which it takes over. It returns nil where it finds no optimum.
func (s *search) relax(bounds presolve.Bounds) *relaxation {
	part := s.Restrict(bounds)
	if part == nil {
		return nil
	}
	found := s.solveOnce(call.WithoutIntegers(part.Problem), solvers.Options{Nearby: true})
	if found.Status != solvers.Optimal {
		return nil
	}
	return &relaxation{part, found}
}

func (r *relaxation) point() []float64 { return r.Expand(r.solution.Values) }

// fractionalShare is the share of the integers that are not whole.
func (r *relaxation) fractionalShare() float64 {
	integers, fractional := 0.0, 0.0
	for j, value := range r.solution.Values {
		integers += oneIf(r.Integer[j])
		fractional += oneIf(r.Integer[j] && !isWhole(value))
	}
	return fractional / max(integers, 1)
}

const wholeEnough = 1e-6

func isWhole(value float64) bool { return math.Abs(value-math.Round(value)) <= wholeEnough }

// polish fixes a point's integers at whole values, and finds the best plan that has them.
func (s *search) polish(x []float64) plan {
	if x == nil {
		return noPlan
	}
	bounds := s.Bounds()
	s.fixIntegers(bounds, x, func(int32) bool { return true })
	rest := s.relax(bounds)
	if rest == nil {
		return noPlan
	}
	return plan{rest.point(), rest.solution.Objective}
}

func (s *search) fixIntegers(bounds presolve.Bounds, x []float64, wanted func(column int32) bool) {
	for j := range int32(s.Columns()) {
		if s.Integer[j] && wanted(j) {
			bounds.Fix(j, math.Round(x[j]))
		}
	}
}

// accept makes a plan of a solver's point, whose integers may be a little off.
func (s *search) accept(x []float64) plan {
	if x == nil {
		return noPlan
	}
	for j, integer := range s.Integer {
		if integer {
			x[j] = math.Round(x[j])
		}
	}
	const broken = 5e-7
	for r := range s.Rows() {
		activity := s.Activity(r, x)
		if excess := max(s.RowLower[r]-activity, activity-s.RowUpper[r]); excess > broken {
			return s.polish(x)
		}
	}
	return plan{x, s.Objective(x)}
}

// smallestPiece is the number of columns below which a solve of its own costs more than it saves.
const smallestPiece = 400

// effort limits a search of a restriction.
type effort struct {
	nodes int
	gap   float64 // absolute
}

// explore searches a restriction, each independent piece by itself, from a plan within it if there is one.
// It returns the best point found, or nil.
func (s *search) explore(bounds presolve.Bounds, from plan, limit effort) []float64 {
	part := s.Restrict(bounds)
	if part == nil {
		return nil
	}
	pieces, start := presolve.Split(part.Problem, smallestPiece), part.Project(from.values)
	var hopeless atomic.Bool
	found := each(s.cores, len(pieces), func(i int) []float64 {
		if hopeless.Load() {
			return nil
		}
		piece := pieces[i]
		own := presolve.Pick(start, piece.Origin)
		solution := s.solveOnce(piece.Problem, solvers.Options{
			AbsoluteGap: limit.gap * float64(piece.Columns()) / float64(part.Columns()),
			NodeLimit:   limit.nodes,
			Start:       own,
		})
		if solution.Status.Solved() && (own == nil || solution.Objective < piece.Objective(own)) {
			return solution.Values
		}
		if own == nil {
			hopeless.Store(true)
		}
		return own
	})
	if hopeless.Load() {
		return nil
	}
	x := make([]float64, part.Columns())
	for i, piece := range pieces {
		for k, j := range piece.Origin {
			x[j] = found[i][k]
		}
	}
	return part.Expand(x)
}
