package highs

import (
	"math"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/ebitengine/purego"
)

// watch is what a running solve shares with the goroutine that waits for it.
type watch struct {
	stop atomic.Bool

	sync.Mutex
	columns          int // zero while the reports are not about the caller's problem
	incumbent, bound float64
	values           []float64

	registered, steps, search bool // which callbacks are on; touched only on the instance's thread
}

func (w *watch) begin(columns int, bound float64) {
	w.Lock()
	defer w.Unlock()
	w.columns, w.incumbent, w.bound, w.values = columns, math.NaN(), bound, nil
}

// watches finds a watch by its instance's handle, since C may not keep a Go pointer.
var watches sync.Map

// callback is made once, because a process can make only a limited number.
var callback = sync.OnceValue(func() uintptr { return purego.NewCallback(onEvent) })

func onEvent(kind, _ uintptr, report *callbackReport, reply *callbackReply, handle uintptr) uintptr {
	found, _ := watches.Load(handle)
	w := found.(*watch)
	event := int32(kind)
	if event == onBetterSolution || event == onSearchStep {
		w.record(report, event == onBetterSolution)
	}
	if event != onBetterSolution && reply != nil {
		// Always written: HiGHS keeps the last reply from one run to the next.
		reply.interrupt = choose[int32](w.stop.Load(), 1, 0)
	}
	return 0
}

func (w *watch) record(report *callbackReport, better bool) {
	w.Lock()
	defer w.Unlock()
	switch {
	case w.columns == 0:
	case !better:
		w.bound = report.bound
	case report.solution != nil:
		w.incumbent = report.objective
		w.values = append(w.values[:0], unsafe.Slice(report.solution, w.columns)...)
	}
}

// listen turns on the callbacks of a linear solve's steps or of an integer search.
func (in *instance) listen(steps, search bool) {
	w := &in.watch
	if !w.registered {
		watches.Store(in.handle, w)
		in.setCallback(in.handle, callback(), in.handle)
		w.registered = true
	}
	if steps != w.steps {
		toggle := choose(steps, in.startCallback, in.stopCallback)
		toggle(in.handle, onSimplexStep)
		toggle(in.handle, onInteriorStep)
	}
	if search != w.search {
		toggle := choose(search, in.startCallback, in.stopCallback)
		toggle(in.handle, onBetterSolution)
		toggle(in.handle, onSearchStep)
	}
	w.steps, w.search = steps, search
}
