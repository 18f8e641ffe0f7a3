package search

import (
	"math"
	"slices"

	"hmlc/internal/contract/outline"
	"hmlc/internal/solving/call"
	"hmlc/runtime/internal/search/presolve"
	"hmlc/solvers"
)

// proof is the problem that is left to search. It holds every plan that costs no more than the best one.
type proof struct {
	*search
	entries []outline.Selection // with the ranges shown so far
	untied  *presolve.Source    // without the selections' own rows, which rewrite replaces
	probed  bool                // over the continuous rows

	part    *presolve.Part    // nil before the first rewrite, and if the ranges went wrong
	root    *solvers.Solution // of the part's relaxation; nil unless optimal
	relaxed []float64         // the root's point
}

func (s *search) newProof() *proof {
	p := &proof{search: s, entries: slices.Concat(s.series...), probed: s.outline.Probed}
	ties := make([]bool, s.Rows())
	for _, entry := range p.entries {
		ties[entry.Rows[0]], ties[entry.Rows[1]] = true, true
	}
	p.untied = s.withRows(func(row int) bool { return !ties[row] })
	return p
}

// rewrite ties each argument to the parts of its bands that lie within its range.
func (p *proof) rewrite() {
	bounds := p.Bounds()
	for _, entry := range p.entries {
		for rank, band := range entry.Bands {
			if band.Low > entry.Range.High || band.High < entry.Range.Low {
				bounds.Fix(entry.Options[rank], 0)
			}
		}
	}
	p.part, p.root = p.untied.Restrict(bounds), nil
	if p.part == nil {
		return
	}
	for _, entry := range p.entries {
		for _, side := range []float64{-1, 1} {
			p.tie(entry, side)
		}
	}
}

// tie adds: side * argument <= sum of side * end * option.
func (p *proof) tie(entry outline.Selection, side float64) {
	columns := slices.Clone(entry.Argument.Columns)
	var values []float64
	for _, value := range entry.Argument.Values {
		values = append(values, side*value)
	}
	for rank, band := range entry.Bands {
		option := entry.Options[rank]
		if p.part.Position(option) < 0 && p.part.FixedAt(option) == 0 {
			continue
		}
		end := min(band.High, entry.Range.High)
		if side < 0 {
			end = max(band.Low, entry.Range.Low)
		}
		if at := slices.Index(columns, option); at >= 0 {
			values[at] -= side * end
		} else {
			columns, values = append(columns, option), append(values, -side*end)
		}
	}
	p.part.AddSourceRow(math.Inf(-1), -side*entry.Argument.Constant, columns, values)
}

func (p *proof) solveRelaxation() (solved bool) {
	if p.part == nil {
		return false
	}
	found := p.solveOnce(call.WithoutIntegers(p.part.Problem), solvers.Options{Nearby: true, WantBasis: true})
	if found.Status != solvers.Optimal {
		return false
	}
	p.root, p.relaxed = found, p.part.Expand(found.Values)
	p.board.prove(found.Objective)
	return true
}

// open lists the entries that still have a choice.
func (p *proof) open(among []int) []int {
	return slices.DeleteFunc(slices.Clone(among), func(i int) bool { return !isOpen(p.entries[i], p.part) })
}

func (p *proof) allEntries() []int {
	all := make([]int, len(p.entries))
	for i := range all {
		all[i] = i
	}
	return all
}
