package search

import (
	"cmp"
	"math"
	"slices"

	"hmlc/internal/solving/call"
	"hmlc/runtime/internal/search/presolve"
	"hmlc/solvers"
)

// A dive fixes fractional integers and solves the relaxation again, until none is left. It proves nothing, but takes a
// small part of the time that the solver spends on cuts before it has a plan.

type diver struct {
	*worker
	source *presolve.Source
	linear *solvers.Problem
	solves int // that are left
}

// rounding is a bound for a fractional column.
type rounding struct {
	column int32
	value  float64 // in the relaxation
	up     bool
}

func (r rounding) distance() float64 {
	if r.up {
		return math.Ceil(r.value) - r.value
	}
	return r.value - math.Floor(r.value)
}

// dive returns a point with whole integers, or nil. It fixes many at a time while that loses less than a tolerance.
func (s *search) dive(p *solvers.Problem, tolerance float64) []float64 {
	d := &diver{worker: s.newWorker(), source: presolve.NewSource(p), linear: call.WithoutIntegers(p).Clone()}
	defer d.close()
	root := d.solve(d.linear, solvers.Options{Nearby: true})
	if root.Status != solvers.Optimal {
		return nil
	}
	count := len(fractionsOf(d.source, root.Values))
	d.solves = 30 + 4*count
	return d.descend(root, max(count/4, 1), tolerance/float64(max(count, 1)))
}

func (d *diver) descend(at *solvers.Solution, batch int, lossEach float64) []float64 {
	x := slices.Clone(at.Values)
	fractions := fractionsOf(d.source, x)
	if len(fractions) == 0 {
		return x
	}
	for batch = min(batch, len(fractions)); batch > 1 && d.solves > 0; batch /= 3 {
		cutoff := at.Objective + lossEach*float64(batch)
		undo := d.apply(fractions[:batch]...)
		next := d.resolve(&cutoff)
		if next != nil && next.Objective <= cutoff {
			if found := d.descend(next, 2*batch, lossEach); found != nil {
				return found
			}
		}
		undo()
	}
	return d.branch(fractions[len(fractions)-1], lossEach)
}

// branch tries both sides of one column, and goes on with the better. It comes back to the other if that fails.
func (d *diver) branch(nearer rounding, lossEach float64) []float64 {
	type side struct {
		rounding
		next *solvers.Solution
	}
	other := nearer
	other.up = !other.up
	var sides []side
	for _, r := range []rounding{nearer, other} {
		undo := d.apply(r)
		if next := d.resolve(nil); next != nil {
			sides = append(sides, side{r, next})
		}
		undo()
	}
	slices.SortStableFunc(sides, func(a, b side) int { return cmp.Compare(a.next.Objective, b.next.Objective) })
	for _, s := range sides {
		undo := d.apply(s.rounding)
		if found := d.descend(s.next, 3, lossEach); found != nil {
			return found
		}
		undo()
	}
	return nil
}

func (d *diver) apply(roundings ...rounding) (undo func()) {
	p := d.linear
	before := make([][2]float64, len(roundings))
	for i, r := range roundings {
		before[i] = [2]float64{p.Lower[r.column], p.Upper[r.column]}
		if r.up {
			p.Lower[r.column] = math.Ceil(r.value)
		} else {
			p.Upper[r.column] = math.Floor(r.value)
		}
	}
	return func() {
		for i, r := range roundings {
			p.Lower[r.column], p.Upper[r.column] = before[i][0], before[i][1]
		}
	}
}

func (d *diver) resolve(cutoff *float64) *solvers.Solution {
	if d.solves <= 0 {
		return nil
	}
	d.solves--
	found := d.solve(d.linear, solvers.Options{Nearby: true, Small: true, Cutoff: cutoff})
	if found.Status != solvers.Optimal {
		return nil
	}
	return found
}

// fractionsOf lists the integers that are not whole, the nearest to whole first. It rounds those in x that cost nothing
// and break no row, and leaves them out.
func fractionsOf(p *presolve.Source, x []float64) []rounding {
	var all []rounding
	for j := range int32(len(x)) {
		if !p.Integer[j] || isWhole(x[j]) || roundFreely(p, x, j) {
			continue
		}
		all = append(all, rounding{j, x[j], x[j]-math.Floor(x[j]) >= 0.5})
	}
	slices.SortStableFunc(all, func(a, b rounding) int { return cmp.Compare(a.distance(), b.distance()) })
	return all
}

func roundFreely(p *presolve.Source, x []float64, column int32) bool {
	const slack = 1e-8
	value := x[column]
	broken := func(row int32) bool {
		activity := p.Activity(int(row), x)
		return activity < p.RowLower[row]-slack || activity > p.RowUpper[row]+slack
	}
	for _, whole := range []float64{math.Floor(value), math.Ceil(value)} {
		x[column] = whole
		if p.Cost[column]*(whole-value) <= 0 && !slices.ContainsFunc(p.RowsOf(column), broken) {
			return true
		}
	}
	x[column] = value
	return false
}
