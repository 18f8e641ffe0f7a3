package compile

import (
	"slices"

	"hmlc/internal/stage"
	"hmlc/solvers"
)

// From one node of a stage to the next, most of a problem stays as it was. Each variable, equation and objective knows
// which of the node's coordinates it reads, and is worked out again only when one of those has changed.

// coordinates has a bit for the stage, for each chain and for each noise. The top bit stands for the incoming state,
// and for any chains and noises beyond the others.
type coordinates uint64

const incomingBit = 63

// piece is what one variable, equation or objective last added to the problem.
type piece struct {
	reads  coordinates
	fresh  bool
	added  solvers.Problem // its Start counts from its own first entry
	perKey int32
	keys   []int64
}

// refill keeps a stage template's pieces.
type refill struct {
	variables, equations []piece
	objective            piece
	members              []int32 // the last node's
	incoming             []float64
}

func (s *stageBody) coordinatesOf(used usage) (reads coordinates) {
	all := []usage{used}
	for _, t := range reachedTotals(used) {
		for _, part := range t.shares {
			all = append(all, part.usage)
		}
	}
	for _, u := range all {
		for _, slot := range u.slots {
			if i := slices.Index(s.slots, slot); i >= 0 {
				reads |= 1 << min(i, incomingBit)
			}
		}
		if u.incoming {
			reads |= 1 << incomingBit
		}
	}
	return reads
}

func (t *stageTemplate) newRefill() *refill {
	r := &refill{members: slices.Repeat([]int32{-1}, len(t.stage.slots)), objective: piece{reads: t.stage.coordinatesOf(t.objective.usage)}}
	for _, v := range t.variables {
		r.variables = append(r.variables, piece{reads: t.stage.coordinatesOf(v.bounds)})
	}
	for _, e := range t.equations {
		r.equations = append(r.equations, piece{reads: t.stage.coordinatesOf(e.usage)})
	}
	return r
}

// moveTo marks as stale whatever reads a coordinate in which the frame's node differs from the last.
func (r *refill) moveTo(t *stageTemplate) {
	var changed coordinates
	for i, slot := range t.stage.slots {
		if r.members[i] != t.at[slot] {
			changed, r.members[i] = changed|1<<min(i, incomingBit), t.at[slot]
		}
	}
	if t.mode == stage.Known && !slices.Equal(r.incoming, t.incoming) {
		changed, r.incoming = changed|1<<incomingBit, append(r.incoming[:0], t.incoming...)
	}
	renumbered := false
	for i := range r.variables {
		p := &r.variables[i]
		p.fresh = p.fresh && p.reads&changed == 0
		renumbered = renumbered || !p.fresh && t.variables[i].domain.filtered()
	}
	for i := range r.equations {
		p := &r.equations[i]
		p.fresh = p.fresh && p.reads&changed == 0 && !renumbered
	}
	r.objective.fresh = r.objective.fresh && r.objective.reads&changed == 0 && !renumbered
}

func (p *piece) columns(f *frame, v *variable) {
	whole, own, b := f.problem, &p.added, &f.blocks[v.id]
	first := whole.Columns()
	if !p.fresh {
		f.layOut(v)
		own.Cost, own.Integer = append(own.Cost[:0], whole.Cost[first:]...), append(own.Integer[:0], whole.Integer[first:]...)
		own.Lower, own.Upper, p.fresh = append(own.Lower[:0], whole.Lower[first:]...), append(own.Upper[:0], whole.Upper[first:]...), !b.onDemand
		return
	}
	b.first, f.columnRuns = int32(first), append(f.columnRuns, columnRun{first: int32(first), variable: v})
	whole.Cost, whole.Integer = append(whole.Cost, own.Cost...), append(whole.Integer, own.Integer...)
	whole.Lower, whole.Upper = append(whole.Lower, own.Lower...), append(whole.Upper, own.Upper...)
}

// selfContained runs write, and reports whether all that it added was entries in the variables' own fixed columns.
func (f *frame) selfContained(write func(*frame)) bool {
	f.entangled = false
	write(f)
	return !f.entangled
}

func (p *piece) rows(f *frame, e *equation) {
	whole, own := f.problem, &p.added
	rows, entries, keys := whole.Rows(), int32(len(whole.Index)), len(f.rowKeys)
	if !p.fresh {
		if p.fresh = f.selfContained(e.write); p.fresh {
			own.RowLower, own.RowUpper = append(own.RowLower[:0], whole.RowLower[rows:]...), append(own.RowUpper[:0], whole.RowUpper[rows:]...)
			own.Index, own.Value = append(own.Index[:0], whole.Index[entries:]...), append(own.Value[:0], whole.Value[entries:]...)
			own.Start, p.perKey, p.keys = own.Start[:0], f.rowRuns[len(f.rowRuns)-1].perKey, append(p.keys[:0], f.rowKeys[keys:]...)
			for _, end := range whole.Start[rows+1:] {
				own.Start = append(own.Start, end-entries)
			}
		}
		return
	}
	f.startRows(&e.indexed, int(p.perKey))
	whole.RowLower, whole.RowUpper = append(whole.RowLower, own.RowLower...), append(whole.RowUpper, own.RowUpper...)
	whole.Index, whole.Value, f.rowKeys = append(whole.Index, own.Index...), append(whole.Value, own.Value...), append(f.rowKeys, p.keys...)
	for _, end := range own.Start {
		whole.Start = append(whole.Start, entries+end)
	}
}

func (p *piece) costs(f *frame, o *objective, variableColumns int) {
	whole, own := f.problem, &p.added
	if !p.fresh {
		p.fresh = f.selfContained(o.write)
		own.Cost, own.Offset = append(own.Cost[:0], whole.Cost[:variableColumns]...), whole.Offset
		return
	}
	copy(whole.Cost, own.Cost)
	whole.Offset, whole.Maximize = own.Offset, o.maximize
}
