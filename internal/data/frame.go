package data

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"hmlc/internal/diag"
)

// frame is a sheet understood as a header and a body, with what its layout says about the columns.
type frame struct {
	sheet      *sheet
	layout     string // empty for a plain table
	headerLine int
	columns    []heading
	above      []row // titles
	atHeader   *cursor
	body       *cursor
	sample     []row

	preferred  int // the column of values where none is asked for; -1 if there is no such
	zoneColumn int // the column that names each row's zone; -1 if there is none
	onlyZone   string
	location   *time.Location
	dates      string
	mark       byte
	ending     bool
	proofs     []map[byte]string
}

// heading describes a column.
type heading struct {
	text, name, unit string // name is folded, and has no unit
	zones            []string
	aside            bool // neither a key nor a value
	line             int  // where the file has this column as a row
}

// isDuration knows the column of periods' lengths, which hmlc's own results name t.duration.
func (h heading) isDuration() bool {
	return h.unit == "h" && (h.name == "duration" || strings.HasSuffix(h.name, ".duration"))
}

// layouts recognise operators' files. Each returns nil for a file that is not its own.
var layouts = []func(*sheet, []row) (*frame, error){omieMarginal, omieReport, esios, entsoe, nordPool, nyiso, usgs}

// newFrame finds the layout, or else the header of a plain table.
func newFrame(s *sheet, wanted expected) (*frame, error) {
	start := s.start()
	rows := start.sample(sampleRows)
	if len(rows) == 0 {
		if start.next(); start.err != nil {
			return nil, start.err
		}
		return nil, diag.Errorf(s.whole(), "the file has no rows")
	}
	for _, recognise := range layouts {
		if f, err := recognise(s, rows); f != nil || err != nil {
			return f, err
		}
	}
	header := 0
	if s.format != "JSON" && s.format != "Parquet" {
		header = findHeader(rows, wanted)
	}
	f := frameAt(s, rows, header)
	f.takeUnitRow()
	return f, nil
}

// frameAt makes rows[header] the header.
func frameAt(s *sheet, rows []row, header int) *frame {
	f := &frame{sheet: s, headerLine: rows[header].line, above: rows[:header], sample: rows[header+1:], preferred: -1, zoneColumn: -1}
	start := s.start()
	for range header {
		start.next()
	}
	f.atHeader = start.fork()
	start.next()
	f.body = start.fork()
	for _, text := range rows[header].cells {
		name, unit := splitUnit(text)
		f.columns = append(f.columns, heading{text: text, name: fold(name), unit: unit})
	}
	return f
}

// rebuilt frames the rows that a layout has rearranged, the first being the header.
func rebuilt(s *sheet, layout string, rows []row) *frame {
	rearranged := *s
	rearranged.rows, rearranged.delimiter = rows, 0
	f := frameAt(&rearranged, rows[:min(len(rows), sampleRows)], 0)
	f.layout = layout
	return f
}

func filled(cells []string) (count int) {
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// anyStamp reads a stamp without minding the order of day and month.
func anyStamp(cell string) (stamp, bool) {
	return parseStamp(cell, func(_, first bool) bool { return first })
}

// takeUnitRow moves a row of units, just below the header, into it.
func (f *frame) takeUnitRow() {
	if len(f.sample) < 2 || len(f.sample[0].cells) > len(f.columns) {
		return
	}
	units, found := make([]string, len(f.columns)), f.sample[0].cells[0] == "" && f.sample[1].cells[0] != ""
	for i, cell := range f.sample[0].cells {
		if bare := strings.Trim(cell, "[]()"); bare != "" && bare != "-" {
			unit, known := spellUnit(bare)
			if i == 0 && f.columns[0].name != "" && !known && fold(bare) == "unit" {
				continue
			}
			if !known {
				return
			}
			units[i], found = unit, found || isNumber(f.sample[1].cell(i))
		}
	}
	if !found {
		return
	}
	for i, unit := range units {
		if unit != "" {
			f.columns[i].unit = unit
		}
	}
	f.skipRow()
}

func (f *frame) skipRow() {
	f.body.next()
	f.sample = f.sample[1:]
}

// dropHeader takes the first row for data.
func (f *frame) dropHeader() {
	f.body, f.headerLine = f.atHeader, 0
	f.sample = f.body.sample(sampleRows)
	clear(f.columns)
}

// named lists the columns of a name. One spelled exactly so comes before those that differ in case or unit.
func (f *frame) named(name string) []int {
	folded := fold(name)
	for _, same := range []func(heading) bool{
		func(h heading) bool { bare, _ := splitUnit(h.text); return h.text == name || bare == name },
		func(h heading) bool { return h.name == folded || fold(h.text) == folded },
		func(h heading) bool { bare, _, _ := strings.Cut(h.name, " ("); return loose(bare) == loose(folded) },
	} {
		var found []int
		for i, h := range f.columns {
			if h.text != "" && same(h) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

var wordBreaks = strings.NewReplacer(" ", "", "_", "", "-", "")

func loose(name string) string { return wordBreaks.Replace(name) }

// find returns the first column with one of the names, or -1.
func (f *frame) find(names ...string) int {
	for _, name := range names {
		if found := f.named(name); found != nil {
			return found[0]
		}
	}
	return -1
}

func (f *frame) setAside(names ...string) {
	for _, name := range names {
		for _, column := range f.named(name) {
			f.columns[column].aside = true
		}
	}
}

// headerWith finds the first row that has all these cells, or returns -1.
func headerWith(rows []row, cells ...string) int {
	return slices.IndexFunc(rows[:min(len(rows), 20)], func(r row) bool {
		return !slices.ContainsFunc(cells, func(want string) bool {
			return !slices.ContainsFunc(r.cells, func(cell string) bool { return strings.EqualFold(loose(cell), loose(want)) })
		})
	})
}

func (f *frame) place(line, column int) diag.Place {
	if column >= 0 && column < len(f.columns) && f.columns[column].line != 0 {
		line = f.columns[column].line
	}
	return f.sheet.place(line, column)
}

func (f *frame) header() diag.Place { return f.sheet.place(f.headerLine, -1) }

func (f *frame) titles(columns []int) []string {
	var titles []string
	for i, h := range f.columns {
		if h.text != "" && (columns == nil || slices.Contains(columns, i)) {
			titles = append(titles, fmt.Sprintf("%q", h.text))
		}
	}
	return titles
}

// most reports whether most of a column's first cells pass a test.
func (f *frame) most(column int, test func(string) bool) bool {
	passed, failed := 0, 0
	for _, r := range f.sample[:min(len(f.sample), 30)] {
		if cell := r.cell(column); isMissing(cell) {
			continue
		} else if test(cell) {
			passed++
		} else {
			failed++
		}
	}
	return passed > 0 && passed >= failed
}
