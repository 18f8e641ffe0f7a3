package compile

import (
	"slices"
	"sync"

	"hmlc/internal/diag"
	"hmlc/internal/large"
	"hmlc/solvers"
)

// A long equation is cut into stretches of its first index. Helpers draft these in frames of their own, and the drafts
// join the problem in order. A helper gives up on anything but plain rows, such as a construct or a fault, and the
// problem's own frame then writes the rest. So the problem and its errors are the same for any number of helpers.

// draftSize is the rows and entries in a draft: enough to be worth handing over, and few enough to stay in the cache.
var draftSize = 1 << 15

// drafting is what a helper's frame has beyond another.
type drafting struct {
	helping  bool
	promised []promise // one for each entry that has noColumn, in order
}

// promise is an entry of a variable whose columns are made on demand, which only the problem's own frame can do.
type promise struct {
	variable *variable
	key      int64
}

const noColumn = -1

func (f *frame) promise(v *variable, key int64, value float64) {
	f.promised = append(f.promised, promise{v, key})
	f.add(noColumn, value)
}

// team writes the equations of one problem.
type team struct {
	*frame
	helpers []*frame
}

func (t *team) write(e *equation) {
	width := e.domain.plan.width()
	if large.Workers() == 1 || e.cases != nil || width < 3 {
		e.write(t.frame)
		return
	}
	e.begin(t.frame)
	// The first stretches show whether there is enough to share, and how much one member gives.
	p, next, stride := t.problem, 0, 0
	for length := 1; stride == 0 && next < width; length *= 2 {
		before := p.Rows() + len(p.Index)
		e.writeStretch(t.frame, stretch{next, next + length})
		next += length
		if size := p.Rows() + len(p.Index) - before; size > draftSize/8 {
			stride = max(1, length*draftSize/size)
		}
	}
	if next+stride < width {
		next = t.share(e, stretch{next, width}, stride)
	}
	if next < width {
		e.writeStretch(t.frame, stretch{next, width})
	}
}

// share has the helpers write as much of a stretch as they can, and returns where they stopped.
func (t *team) share(e *equation, all stretch, stride int) (next int) {
	for len(t.helpers) < large.Workers() {
		t.helpers = append(t.helpers, t.newHelper())
	}
	for _, h := range t.helpers {
		h.takeColumns(t.frame)
	}
	var fault *diag.Error
	next, stopped, turn := all.from, false, sync.NewCond(new(sync.Mutex))
	handIn := func(h *frame, from int, complete bool) (goOn bool) {
		turn.L.Lock()
		defer turn.Broadcast()
		defer turn.L.Unlock()
		for next != from && !stopped {
			turn.Wait()
		}
		if stopped = stopped || !complete || !t.hasRoomFor(h.problem); !stopped {
			fault = diag.Catch(func() { t.adopt(h) })
			next, stopped = next+stride, fault != nil
		}
		return !stopped
	}
	large.InParts(len(t.helpers), func(i int) {
		h, from := t.helpers[i], all.from+i*stride
		for from < all.to && handIn(h, from, h.draft(e, stretch{from, from + stride})) {
			from += len(t.helpers) * stride
		}
	})
	if fault != nil {
		panic(fault)
	}
	return next
}

func (f *frame) newHelper() *frame {
	const cacheLine = 32 // members; without the gap, two helpers' indices would share a line
	h := f.model.newFrame()
	h.at = make([]int32, len(f.at)+2*cacheLine)[cacheLine:][:len(f.at)]
	h.horizon, h.problem, h.sealed, h.helping = f.horizon, new(solvers.Problem), true, true
	return h
}

// takeColumns lets a helper read what the problem has so far of columns, but for the parts that adopt changes.
func (f *frame) takeColumns(of *frame) {
	p, whole := f.problem, of.problem
	p.Cost, p.Lower, p.Upper, p.Integer = whole.Cost, whole.Lower, whole.Upper, whole.Integer
	f.blocks, f.columnRuns, f.zeroOrOne = slices.Clone(of.blocks), of.columnRuns, of.zeroOrOne
	for i := range f.blocks {
		if f.blocks[i].onDemand {
			f.blocks[i] = block{sparse: true, onDemand: true}
			f.blocks[i].keys.reset(1)
		}
	}
}

// draft writes a stretch in a helper's frame, and reports whether it could.
func (f *frame) draft(e *equation, s stretch) (complete bool) {
	// Whatever went wrong will do so again in the problem's own frame, which knows how to report it.
	defer func() { complete = recover() == nil }()
	p := f.problem
	p.RowLower, p.RowUpper, p.Start, p.Index, p.Value = p.RowLower[:0], p.RowUpper[:0], append(p.Start[:0], 0), p.Index[:0], p.Value[:0]
	f.rowWriter = rowWriter{
		current: origin{owner: &e.indexed}, lastAt: f.lastAt, rowKeys: f.rowKeys[:0], savedColumns: f.savedColumns[:0], savedValues: f.savedValues[:0],
	}
	f.promised, f.load, f.guard = f.promised[:0], 1, linear{}
	e.domain.plan.eachIn(f, e.domain.site, s, e.instanceWriter(f, s))
	return true
}

// hasRoomFor reports whether a draft is clear of the limits. Its capacity covers the entries that were merged away.
func (f *frame) hasRoomFor(draft *solvers.Problem) bool {
	p, most := f.problem, f.model.options.Limits
	return int64(p.Rows()+draft.Rows()) <= most.Rows && int64(len(p.Index)+cap(draft.Index)) <= most.Nonzeros
}

// adopt appends a helper's draft to the problem.
func (f *frame) adopt(h *frame) {
	p, draft := f.problem, h.problem
	f.rowKeys = append(grown(f.rowKeys, len(h.rowKeys)), h.rowKeys...)
	f.reserveRows(draft.Rows())
	if len(p.Index)+len(draft.Index) > cap(p.Index) {
		f.growEntries(len(draft.Index))
	}
	f.current.key = max(f.current.key, h.current.key)
	if len(h.promised) > 0 {
		f.keepPromises(draft, h.promised)
		return
	}
	first := int32(len(p.Index))
	p.Index, p.Value = append(p.Index, draft.Index...), append(p.Value, draft.Value...)
	p.RowLower, p.RowUpper = extended(p.RowLower, draft.RowLower), extended(p.RowUpper, draft.RowUpper)
	for _, end := range draft.Start[1:] {
		p.Start = append(p.Start, first+end)
	}
}

// keepPromises copies a draft's entries, gives a column to each that has none, and only then can merge each row.
func (f *frame) keepPromises(draft *solvers.Problem, promised []promise) {
	p := f.problem
	within(func() string {
		instance, _ := f.rowOrigin(p.Rows())
		return instance.String()
	}, func() {
		for r := range draft.Rows() {
			start := len(p.Index)
			index, value := draft.Row(r)
			for k, j := range index {
				if j == noColumn {
					index[k], promised = f.columnOnDemand(promised[0].variable, promised[0].key), promised[1:]
				}
			}
			p.Index, p.Value = append(p.Index, index...), append(p.Value, value...)
			f.merge(start, false)
			p.RowLower, p.RowUpper = append(p.RowLower, draft.RowLower[r]), append(p.RowUpper, draft.RowUpper[r])
			p.Start = append(p.Start, int32(len(p.Index)))
		}
	})
}
