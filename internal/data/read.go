package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"hmlc/internal/diag"
	"hmlc/internal/large"
)

// reading gathers the entries of all the files of one request. An empty cell is an entry whose value is NaN.
type reading struct {
	request  *Request
	options  *options
	labelers []*labeler
	content  *labeler

	codes   [][]int32
	numbers []float64
	origins []origin
	frames  []*frame

	seriesKey int // the key that is read as periods, or -1
	series    series
	periods   [][]Period

	unit         string
	notes        []string
	valueTitle   string
	unusedColumn bool
	projected    bool // a set is read from a table with further columns, so that its members may repeat
	outOfRange   int
	choice       *diag.Error // set when reading stops only because no series was chosen among several
}

// origin is the cell that an entry came from.
type origin struct {
	line         int32
	file, column uint16 // the column counts from 1; zero means the whole row
}

// Read returns the entries that a request asks for. Every error is a *diag.Error.
func Read(request Request) (*Table, error) {
	if len(request.Paths) == 0 || len(request.Paths) > math.MaxUint16 {
		return nil, diag.Errorf(diag.Place{}, "%s is to be read from %d files; name from 1 to %d", request.Name, len(request.Paths), math.MaxUint16)
	}
	o, err := readOptions(&request)
	if err != nil {
		return nil, err
	}
	r := newReading(&request, o)
	err = r.readFiles()
	if err == nil && len(r.origins) == 0 && r.outOfRange > 0 && !o.since.firm() && !o.until.firm() {
		o.from, o.to = -endOfTime, endOfTime
		r = newReading(&request, o)
		r.note("%s has no rows between the model's since and until, which are therefore not used", request.Paths[0])
		err = r.readFiles()
	}
	if err != nil {
		return nil, err
	}
	return r.finish()
}

func newReading(request *Request, o *options) *reading {
	r := &reading{request: request, options: o, seriesKey: -1, content: newLabeler(nil),
		codes: make([][]int32, len(request.Keys)), periods: make([][]Period, len(request.Keys))}
	for _, key := range request.Keys {
		r.labelers = append(r.labelers, newLabeler(key.Members))
	}
	return r
}

func (r *reading) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.notes, note) && len(r.notes) < 20 {
		r.notes = append(r.notes, note)
	}
}

func (r *reading) wantedNames() expected {
	wanted := expected{values: []string{fold(r.request.Name), fold(r.options.column.text)}}
	for _, key := range r.request.Keys {
		for _, name := range key.Names {
			wanted.keys = append(wanted.keys, fold(name))
		}
	}
	for _, option := range r.options.keys {
		wanted.keys = append(wanted.keys, fold(option.text))
	}
	return wanted
}

func (r *reading) readFiles() error {
	for _, path := range r.request.Paths {
		s, err := open(path, r.request, r.options)
		if err != nil {
			return err
		}
		f, err := newFrame(s, r.wantedNames())
		if err != nil {
			return err
		}
		if err := r.readFrame(f); err != nil {
			return err
		}
	}
	return nil
}

func (r *reading) readFrame(f *frame) error {
	earlier, first := r.seriesKey, len(r.origins)
	b, err := r.bind(f)
	if err != nil && len(f.sample) == 0 && f.headerLine > 0 {
		return diag.Errorf(f.header(), "the file has no rows for %s below this header", r.request.Name)
	} else if err != nil {
		return err
	}
	if len(r.frames) > 0 && earlier != r.seriesKey {
		return diag.Errorf(f.header(), "this file and %s do not give their periods in the same way", r.frames[0].sheet.file)
	}
	r.frames = append(r.frames, f)
	if len(b.values) == 1 {
		r.valueTitle = f.columns[b.values[0]].text
	}
	if r.unusedColumn && !b.wide {
		r.note("%s has no column %q, so %s is read from %q", f.sheet.file, r.options.column.text, r.request.Name, f.columns[b.values[0]].text)
	}
	r.unusedColumn, r.projected = false, r.projected || len(f.columns) > len(b.keys)
	numbers := newNumberReader(f, b.options, b.values)
	stamps, err := b.readRows(numbers)
	if err != nil {
		return err
	}
	if err := b.readUnit(numbers); err != nil {
		return err
	}
	if f.sheet.guessedEncoding && f.layout == "" {
		for _, l := range r.labelers {
			if at := slices.IndexFunc(l.labels, func(label string) bool { return strings.ContainsFunc(label, func(r rune) bool { return r > 127 }) }); l.open && at >= 0 {
				r.note("%s is not UTF-8 and was read as Windows-1252; if %q is misspelled, say %s", f.sheet.file, l.labels[at], r.options.spell("encoding", "windows-1250"))
			}
		}
	}
	if r.seriesKey >= 0 && len(stamps) > 0 {
		return b.placeInTime(first, stamps)
	}
	return nil
}

// readRows is the inner loop: it allocates nothing for a row of a plain table.
func (b *binding) readRows(numbers *numberReader) ([]stamp, error) {
	f, rows := b.frame, b.frame.body.fork()
	heads, headStamps, err := b.readHeads()
	if err != nil {
		return nil, err
	}
	expected := b.reserve()
	b.readPlainSet(rows)
	file, codes := uint16(len(b.frames)-1), make([]int32, len(b.keys))
	acrossKey := slices.Index(b.keys, across)
	var stamps []stamp
	if b.seriesKey >= 0 {
		stamps = make([]stamp, 0, expected)
	}
rows:
	for rows.next() {
		if rows.cells[0] == f.columns[0].text && f.repeatsHeader(rows.cells) {
			continue
		}
		if len(rows.cells) > len(f.columns) {
			return nil, diag.Errorf(f.place(rows.line, len(f.columns)), "this row has %d cells, and the header %d", len(rows.cells), len(f.columns)).
				Fix("put quotes round a cell that holds the separator, as in \"1,5\"")
		}
		for i := range b.filters {
			if !b.filters[i].keeps(rows.cell(b.filters[i].column)) {
				continue rows
			}
		}
		var when stamp
		if b.clock != nil {
			if when, err = b.clock.read(&rows.row); err != nil {
				return nil, err
			}
			if !b.clock.across && !b.inRange(when) {
				continue
			}
		}
		for key, column := range b.keys {
			if column < 0 {
				continue
			}
			if codes[key] = unknownLabel; rows.cell(column) != "" {
				codes[key] = b.labelers[key].code(rows.cells[column])
			}
			if codes[key] < 0 {
				return nil, b.badLabel(key, rows.cell(column), f.place(rows.line, column))
			}
		}
		for i := range max(1, len(b.values)) {
			at := when
			if headStamps != nil {
				if at = when.at(headStamps[i]); !b.inRange(at) {
					continue
				}
			} else if acrossKey >= 0 {
				codes[acrossKey] = heads[i]
			}
			from := origin{line: int32(rows.line), file: file}
			if b.values != nil {
				value, err := b.readValue(numbers, rows.cell(b.values[i]))
				if err != nil {
					err.Place, err.Message = f.place(rows.line, b.values[i]), b.entryName(codes, at)+": "+err.Message
					return nil, err
				}
				if b.numbers = append(b.numbers, value); b.values[i] < math.MaxUint16 {
					from.column = uint16(b.values[i] + 1)
				}
			}
			for key, code := range codes {
				b.codes[key] = append(b.codes[key], code)
			}
			if b.origins = append(b.origins, from); b.seriesKey >= 0 {
				stamps = append(stamps, at)
			}
		}
	}
	return stamps, rows.err
}

func (f *frame) repeatsHeader(cells []string) bool {
	return !isNumber(cells[len(cells)-1]) && slices.EqualFunc(cells, f.columns, func(cell string, h heading) bool { return cell == h.text })
}

// reserve makes room for all of a plain file's entries at once, which halves the peak of a large one.
func (b *binding) reserve() int {
	if b.filters != nil || b.wide || b.options.since.given() {
		return 0
	}
	count := len(b.frame.sheet.rows)
	if count == 0 {
		count = min(strings.Count(b.frame.sheet.text, "\n"), len(b.frame.sheet.text)/(2*len(b.frame.columns)))
	}
	for key := range b.codes {
		b.codes[key] = large.Grow(b.codes[key], count)
	}
	if b.origins = large.Grow(b.origins, count); b.values != nil {
		b.numbers = large.Grow(b.numbers, count)
	}
	return count
}

// readHeads reads the labels or the periods across a wide table's header.
func (b *binding) readHeads() (codes []int32, stamps []stamp, err error) {
	if !b.wide {
		return nil, nil, nil
	}
	f, key := b.frame, slices.Index(b.keys, across)
	header := row{line: f.headerLine}
	for _, h := range f.columns {
		header.cells = append(header.cells, h.text)
	}
	for _, column := range b.values {
		if key < 0 {
			reader := *b.clock
			reader.number, reader.date, reader.timeOfDay = -1, -1, -1
			s, err := reader.parse(&header, column)
			if reader.unsure = b.clock.unsure; err == nil && reader.unsure {
				_, err = reader.parse(&header, column)
			}
			if err != nil {
				return nil, nil, err
			}
			stamps = append(stamps, s)
			continue
		}
		label, code := b.headLabel(key, column), int32(unknownLabel)
		if label != "" {
			code = b.labelers[key].code(label)
		}
		if code < 0 {
			return nil, nil, b.badLabel(key, label, f.place(f.headerLine, column))
		}
		codes = append(codes, code)
	}
	return codes, stamps, nil
}

func (b *binding) inRange(s stamp) bool {
	if b.clock.ending && s.timed && s.length == 0 {
		s.wall-- // midnight ends the day before
	}
	if s.dated && (s.wall < b.options.from || s.wall >= b.options.to) {
		b.outOfRange++
		return false
	}
	return true
}

func (b *binding) readValue(numbers *numberReader, cell string) (float64, *diag.Error) {
	switch {
	case b.request.Content == Numbers:
		return numbers.read(cell)
	case cell == "":
		return math.NaN(), nil
	}
	return float64(b.content.code(cell)), nil
}

func (r *reading) badLabel(key int, label string, place diag.Place) error {
	names := r.request.Keys[key].Names
	set := "the index"
	if len(names) > 0 {
		set = names[0]
	}
	switch {
	case label == "":
		return diag.Errorf(place, "%s: this cell should hold a member of %s, and is empty", r.request.Name, set).Fix("fill it in, or start the row with # to leave it out")
	case r.labelers[key].code(label) == ambiguousLabel:
		return diag.Errorf(place, "%s: %q could be several members of %s", r.request.Name, label, set).Fix("spell it exactly as the set does")
	}
	return diag.Errorf(place, "%s: %q is not a member of %s", r.request.Name, label, set).Fix("%s", diag.Suggest(label, r.labelers[key].labels))
}

// entryName spells an entry as price(upper, 7) while its row is being read.
func (r *reading) entryName(codes []int32, when stamp) string {
	var labels []string
	for key, code := range codes {
		if key == r.seriesKey {
			labels = append(labels, when.String())
		} else {
			labels = append(labels, r.labelers[key].labels[code])
		}
	}
	if labels == nil {
		return r.request.Name
	}
	return r.request.Name + "(" + strings.Join(labels, ", ") + ")"
}

// readUnit takes the unit from the option, the header, a column named unit or the values' percent signs.
func (b *binding) readUnit(numbers *numberReader) error {
	f, unit := b.frame, ""
	if b.request.Content != Numbers {
		return nil
	}
	var stated []string
	for _, column := range b.values {
		stated = append(stated, f.columns[column].unit)
	}
	if column := b.untaken("unit"); column >= 0 && stated[0] == "" && !slices.Contains(b.values, column) {
		for rows := f.body.fork(); rows.next(); {
			if slices.ContainsFunc(b.filters, func(keep filter) bool { return !keep.keeps(rows.cell(keep.column)) }) {
				continue
			}
			// The column may as well name generating units.
			cell := rows.cell(column)
			if spelled, known := spellUnit(cell); (known || f.columns[b.values[0]].name == "value" && strings.ContainsAny(cell, "/*^")) && !slices.Contains(stated, spelled) {
				stated = append(stated, spelled)
			}
		}
	}
	for _, other := range stated {
		if unit = cmp.Or(unit, other); other != "" && other != unit && !b.options.unit.firm() {
			return diag.Errorf(f.header(), "the values of %s are partly in %s and partly in %s", b.request.Name, unit, other).Fix("give them all one unit")
		}
	}
	if b.options.unit.firm() || unit == "" && b.options.unit.given() && f.layout == "" {
		unit, _ = spellUnit(b.options.unit.text)
	}
	if numbers.percent {
		if unit != "%" && (numbers.bare || unit != "" && unit != "1") {
			return diag.Errorf(f.header(), "some values of %s are percentages, and the others or the header are not", b.request.Name).Fix("write them all one way")
		}
		unit = "%"
	}
	if len(b.frames) > 1 && unit != b.unit {
		return b.joinUnits(unit)
	}
	b.unit = unit
	return nil
}

// joinUnits handles files that differ in unit. OMIE went from cent/kWh to EUR/MWh in 2010.
func (b *binding) joinUnits(unit string) error {
	first := slices.IndexFunc(b.origins, func(o origin) bool { return int(o.file) == len(b.frames)-1 })
	inCents := map[[2]string][]float64{}
	if first >= 0 {
		inCents = map[[2]string][]float64{{"cent/kWh", "EUR/MWh"}: b.numbers[:first], {"EUR/MWh", "cent/kWh"}: b.numbers[first:]}
	}
	values, ok := inCents[[2]string{b.unit, unit}]
	if !ok {
		return diag.Errorf(b.frame.header(), "this file is in %s, and %s in %s", cmp.Or(unit, "no stated unit"), b.frames[0].sheet.file, cmp.Or(b.unit, "no stated unit")).
			Fix("if all are in one unit, say so: %s", b.options.spell("unit", cmp.Or(unit, b.unit)))
	}
	for i := range values {
		values[i] *= 10
	}
	b.unit = "EUR/MWh"
	return nil
}
