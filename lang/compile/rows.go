package compile

import (
	"math"
	"slices"
	"sort"

	"hmlc/internal/large"
)

// rowWriter is the state of the row being written. Terms go straight onto the end of the problem's arrays; an inner
// expression that is needed by itself is written there too, and then taken off again.
type rowWriter struct {
	constant    float64
	nesting     int
	inObjective bool
	entangled   bool    // an inner expression or a column made on demand has been met
	keepZeros   bool    // so that a template's pattern survives a zero in the data
	lastAt      []int32 // where each column last stood in the arrays

	current origin
	rowRuns []rowRun
	rowKeys []int64

	savedColumns []int32
	savedValues  []float64
}

// origin is the instance of an equation, selection or objective that a row or a helper column comes from.
type origin struct {
	owner *indexed
	key   int64
}

func (o origin) String() string { return o.owner.instance(o.key) }

// rowRun is consecutive rows with one source.
type rowRun struct {
	first     int32
	origin              // its key is the first row's
	perKey    int32     // rows for each instance, where keys count up by one; else zero
	keysFrom  int32     // where rowKeys holds each row's key; else -1
	construct construct // that made the rows, if any
}

// linear is a sum of columns and a constant.
type linear struct {
	columns  []int32
	values   []float64
	constant float64
}

func (l linear) fixed() bool { return len(l.columns) == 0 }

func (l linear) at(x []float64) float64 {
	value := l.constant
	for k, j := range l.columns {
		value += l.values[k] * x[j]
	}
	return value
}

func (l linear) equal(other linear) bool {
	return l.constant == other.constant && slices.Equal(l.columns, other.columns) && slices.Equal(l.values, other.values)
}

func (l linear) hash(seed uint64) uint64 {
	for k, j := range l.columns {
		seed = mix(seed+uint64(j)) ^ math.Float64bits(l.values[k])
	}
	return mix(seed + math.Float64bits(l.constant+0))
}

func (f *frame) add(column int32, value float64) {
	p := f.problem
	if f.inObjective && f.nesting == 0 {
		p.Cost[column] += value
		return
	}
	if len(p.Index) == cap(p.Index) {
		f.growEntries(1)
	}
	p.Index, p.Value = append(p.Index, column), append(p.Value, value)
}

func (f *frame) growEntries(least int) {
	p := f.problem
	most := f.model.options.Limits.Nonzeros
	if int64(len(p.Index)) >= most {
		panic(f.current.owner.errorf("the problem has more than %d nonzeros", most).Fix("make it smaller, or raise the limit with --limit nonzeros=N"))
	}
	more := max(least, f.entriesToCome())
	p.Index, p.Value = grown(p.Index, more), grown(p.Value, more)
	p.Index = p.Index[:len(p.Index):min(int64(cap(p.Index)), most)]
}

// entriesToCome guesses what the current equation has yet to write, from how far through its domain it is, so that
// large arrays move while they are still short. The guess is capped, since a filter may end the rows early.
func (f *frame) entriesToCome() int {
	p := f.problem
	if len(p.Index) < 1<<18 || len(f.rowRuns) == 0 || f.current.key <= 0 {
		return 1
	}
	run := &f.rowRuns[len(f.rowRuns)-1]
	if run.construct != nil || run.owner != f.current.owner {
		return 1
	}
	written := float64(len(p.Index) - int(p.Start[run.first]))
	return max(1, int(written*min(run.owner.domain.span()/float64(f.current.key)-1, 8)))
}

func (f *frame) addLinear(l linear, scale float64) {
	for k, j := range l.columns {
		f.add(j, scale*l.values[k])
	}
	f.constant += scale * l.constant
}

// capture returns what write adds, as an expression of its own.
func (f *frame) capture(write func()) linear {
	p, outer := f.problem, f.constant
	start := len(p.Index)
	f.constant, f.entangled = 0, true
	f.nesting++
	write()
	f.nesting--
	f.merge(start, false)
	from := len(f.savedColumns)
	f.savedColumns, f.savedValues = append(f.savedColumns, p.Index[start:]...), append(f.savedValues, p.Value[start:]...)
	l := linear{f.savedColumns[from:], f.savedValues[from:], f.constant}
	p.Index, p.Value, f.constant = p.Index[:start], p.Value[:start], outer
	return l
}

func (f *frame) linear(t *term, scale float64) linear {
	l := f.capture(func() { t.emit(f, scale) })
	if math.IsNaN(l.constant) || !l.fixed() && !finite(l.constant) {
		panic(t.errorf("this is not a finite number").Fix("look for inf in the data"))
	}
	return l
}

// merge adds up the entries from start on that share a column, and checks them.
func (f *frame) merge(start int, keepZeros bool) {
	p := f.problem
	index, value := p.Index, p.Value
	clean := true
	for k := start; k < len(index) && clean; k++ {
		clean = (k == start || index[k] > index[k-1]) && value[k] != 0 && finite(value[k])
	}
	if clean {
		return
	}
	if len(f.lastAt) < p.Columns() {
		f.lastAt = grown(f.lastAt, p.Columns()-len(f.lastAt))[:p.Columns()]
	}
	end, lastAt := start, f.lastAt
	for k := start; k < len(index); k++ {
		j := index[k]
		if at := int(lastAt[j]); at >= start && at < end && index[at] == j {
			// What is left of 0.1 + 0.2 - 0.3 is rounding, and no coefficient.
			if value[at] += value[k]; math.Abs(value[at]) < 1e-14*math.Abs(value[k]) {
				value[at] = 0
			}
			continue
		}
		index[end], value[end], lastAt[j] = j, value[k], int32(end)
		end++
	}
	kept := start
	for k := start; k < end; k++ {
		if !finite(value[k]) {
			panic(f.current.owner.errorf("the coefficient of %s is %g", f.columnName(index[k]), value[k]).Fix("look for inf or a huge number in the data"))
		}
		if value[k] != 0 || keepZeros {
			index[kept], value[kept] = index[k], value[k]
			kept++
		}
	}
	p.Index, p.Value = index[:kept], value[:kept]
}

// endRow closes the row that has been written, as: row operator 0.
func (f *frame) endRow(operator string) int32 {
	p := f.problem
	if len(f.promised) == 0 {
		f.merge(int(p.Start[len(p.Start)-1]), f.keepZeros)
	}
	limit := 0 - f.constant
	f.constant = 0
	lower, upper := limit, limit
	switch operator {
	case "<=":
		lower = math.Inf(-1)
	case ">=":
		upper = math.Inf(1)
	}
	if math.IsNaN(limit) || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		panic(f.current.owner.errorf("this can never hold: its constant part is %g", limit).Fix("look for inf in the data"))
	}
	if len(p.RowLower) == cap(p.RowLower) {
		f.reserveRows(1)
	}
	if int64(len(p.RowLower)) >= f.model.options.Limits.Rows {
		f.limitRows(float64(len(p.RowLower) + 1))
	}
	p.RowLower, p.RowUpper, p.Start = append(p.RowLower, lower), append(p.RowUpper, upper), append(p.Start, int32(len(p.Index)))
	return int32(len(p.RowLower) - 1)
}

func (f *frame) reserveRows(more int) {
	p := f.problem
	p.RowLower, p.RowUpper = grown(p.RowLower, more), grown(p.RowUpper, more)
	if room := cap(p.RowLower) + 1; cap(p.Start) < room {
		p.Start = append(large.Make[int32](0, room), p.Start...)
	}
}

func (f *frame) limitRows(rows float64) {
	if most := f.model.options.Limits.Rows; rows > float64(most) {
		panic(f.current.owner.errorf("the problem would have %.4g rows, more than the limit of %d", rows, most).
			Fix("filter by a sparse relation, or raise the limit with --limit rows=N"))
	}
}

// startRows says that the rows to come belong to an owner. With perKey zero, each must be given its key in rowKeys.
func (f *frame) startRows(owner *indexed, perKey int) {
	run := rowRun{first: int32(f.problem.Rows()), origin: origin{owner: owner}, perKey: int32(perKey), keysFrom: -1}
	if perKey == 0 {
		run.keysFrom = int32(len(f.rowKeys))
	}
	f.current = run.origin
	f.rowRuns = append(f.rowRuns, run)
}

// rowOrigin says where a row comes from.
func (f *frame) rowOrigin(row int) (origin, *rowRun) {
	run := &f.rowRuns[sort.Search(len(f.rowRuns), func(i int) bool { return int(f.rowRuns[i].first) > row })-1]
	return origin{run.owner, f.keyOfRow(run, row)}, run
}

func (f *frame) keyOfRow(run *rowRun, row int) int64 {
	offset := int32(row) - run.first
	switch {
	case run.keysFrom >= 0:
		return f.rowKeys[run.keysFrom+offset]
	case run.perKey > 0:
		return int64(offset / run.perKey)
	}
	return run.key
}
