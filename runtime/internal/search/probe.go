package search

import (
	"math"
	"slices"

	"hmlc/internal/contract/outline"
	"hmlc/internal/solving/call"
	"hmlc/runtime/internal/search/presolve"
	"hmlc/solvers"
)

// probeUnder narrows the ranges of some entries, among the points of the relaxation that cost no more than a cutoff.
func (p *proof) probeUnder(cutoff float64, batch []int) {
	linear := call.WithoutIntegers(p.part.Problem).Clone()
	largest := max(slices.Max(linear.Cost), -slices.Min(linear.Cost))
	if largest == 0 {
		return
	}
	var columns []int32
	var values []float64
	for j, cost := range linear.Cost {
		if cost != 0 {
			columns, values = append(columns, int32(j)), append(values, cost/largest)
		}
	}
	// The margin keeps the best plan itself inside, whatever the solver's tolerances.
	room := (cutoff-linear.Offset+10*noise(cutoff))/largest + 1e-5
	linear.AddRow(math.Inf(-1), room, columns, values)
	target := probeTarget{Problem: linear, basis: p.root.Basis, entries: batch}
	for _, i := range batch {
		target.arguments = append(target.arguments, inPart(p.entries[i].Argument, p.part))
	}
	p.probe(target, max(p.cores.count/2, 1))
}

// probeContinuousRows narrows the ranges over the model's own rows without integers, such as the water balances.
// It reports whether that was within the work allowed, counted as the nonzeros times the entries.
func (p *proof) probeContinuousRows(mostWork float64) bool {
	part := p.withRows(func(row int) bool {
		columns, _ := p.Row(row)
		return row < p.outline.SourceRows && !slices.ContainsFunc(columns, func(j int32) bool { return p.Integer[j] })
	}).Restrict(p.Bounds())
	if part == nil {
		return false
	}
	pieces := presolve.Split(part.Problem, 1)
	pieceOf, position := make([]int, part.Columns()), make([]int32, part.Columns())
	for i, piece := range pieces {
		for k, j := range piece.Origin {
			pieceOf[j], position[j] = i, int32(k)
		}
	}
	targets := make([]probeTarget, len(pieces))
	for _, i := range p.undecided() {
		argument := inPart(p.entries[i].Argument, part)
		if len(argument.Columns) == 0 {
			continue
		}
		own := pieceOf[argument.Columns[0]]
		if slices.ContainsFunc(argument.Columns, func(j int32) bool { return pieceOf[j] != own }) {
			continue
		}
		for k, j := range argument.Columns {
			argument.Columns[k] = position[j]
		}
		targets[own].entries = append(targets[own].entries, i)
		targets[own].arguments = append(targets[own].arguments, argument)
	}
	work := 0
	for i, target := range targets {
		work += len(target.entries) * len(pieces[i].Value)
	}
	if float64(work) > mostWork {
		return false
	}
	for i, target := range targets {
		if len(target.entries) > 0 {
			target.Problem = call.WithoutIntegers(pieces[i].Problem)
			p.probe(target, 1)
		}
	}
	p.probed = true
	return true
}

// undecided lists the entries whose own bounds leave them a choice.
func (p *proof) undecided() []int {
	return slices.DeleteFunc(p.allEntries(), func(i int) bool {
		open := 0.0
		for _, option := range p.entries[i].Options {
			open += p.Upper[option]
		}
		return open < 2
	})
}

func inPart(sum outline.Sum, part *presolve.Part) outline.Sum {
	own := outline.Sum{Constant: sum.Constant}
	for k, j := range sum.Columns {
		if at := part.Position(j); at >= 0 {
			own.Columns, own.Values = append(own.Columns, at), append(own.Values, sum.Values[k])
		} else {
			own.Constant += sum.Values[k] * part.FixedAt(j)
		}
	}
	return own
}

// probeTarget is a linear problem, whose own objective plays no part, and the arguments to bound over it.
type probeTarget struct {
	*solvers.Problem
	basis     solvers.Basis
	entries   []int
	arguments []outline.Sum
}

// probe takes both sides of a target's arguments at once, each cut into some stretches for further cores.
func (p *proof) probe(target probeTarget, stretches int) {
	count := len(target.entries)
	found := each(p.cores, 2*stretches, func(job int) map[int]float64 {
		stretch := job / 2
		return p.probeSide(target, float64(job%2*2-1), stretch*count/stretches, (stretch+1)*count/stretches)
	})
	for job, ends := range found {
		for i, end := range ends {
			reach := &p.entries[i].Range
			if job%2 == 0 {
				reach.Low = max(reach.Low, end)
			} else {
				reach.High = min(reach.High, end)
			}
		}
	}
}

// probeSide finds the lowest (side -1) or highest (side 1) value of each argument, by entry. It passes over one that an
// earlier solve has brought near to the end of its range, since little could be gained there.
func (p *proof) probeSide(target probeTarget, side float64, from, to int) map[int]float64 {
	const margin, near = 1e-5, 0.05
	w := p.newWorker()
	defer w.close()
	linear := *target.Problem
	linear.Cost, linear.Offset = make([]float64, linear.Columns()), 0
	options := solvers.Options{Basis: target.basis, Primal: true, Nearby: true, Small: true}
	ends, reached := map[int]float64{}, make([]bool, to)
	for k := from; k < to && p.ctx.Err() == nil; k++ {
		if reached[k] {
			continue
		}
		argument := target.arguments[k]
		clear(linear.Cost)
		for i, j := range argument.Columns {
			linear.Cost[j] = -side * argument.Values[i]
		}
		found := w.solve(&linear, options)
		options.Basis = nil
		if found.Status != solvers.Optimal {
			continue
		}
		end := argument.At(found.Values)
		ends[target.entries[k]] = end + side*margin*max(1, math.Abs(end))
		for later := k + 1; later < to; later++ {
			low, high := extent(p.entries[target.entries[later]])
			value := target.arguments[later].At(found.Values)
			left := high - value
			if side < 0 {
				left = value - low
			}
			reached[later] = reached[later] || left < near*(high-low)
		}
	}

	return ends
}

// extent is the part of an argument's range that its bands cover.
func extent(entry outline.Selection) (low, high float64) {
	return max(entry.Range.Low, entry.Bands[0].Low), min(entry.Range.High, entry.Bands[len(entry.Bands)-1].High)
}
