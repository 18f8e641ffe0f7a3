package data

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"

	"hmlc/internal/diag"
)

// readParquet reads a flat file. In hmlc's own results, which hold every table, the first column names each row's.
func (s *sheet) readParquet(content []byte, o *options, limit int64) (err error) {
	damaged := func(cause any) error { return diag.Errorf(s.whole(), "cannot read this as a Parquet file: %v", cause) }
	defer func() {
		if cause := recover(); cause != nil { // the library trusts the sizes in a file
			err = damaged(cause)
		}
	}()
	if footer := len(content) - 8; footer < 4 || int(content[footer])|int(content[footer+1])<<8|int(content[footer+2])<<16|int(content[footer+3])<<24 > footer {
		return damaged("it is cut short")
	}
	file, err := parquet.OpenFile(bytes.NewReader(content), int64(len(content)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damaged(err)
	}
	fields := file.Schema().Fields()
	header := row{line: 1}
	for _, field := range fields {
		if header.cells = append(header.cells, field.Name()); !field.Leaf() || field.Repeated() {
			return damaged("the column " + field.Name() + " is nested")
		}
	}
	s.format, s.typed, s.rows = "Parquet", true, []row{header}
	for _, group := range file.RowGroups() {
		if group.NumRows() > limit || group.NumRows()*int64(16*len(fields)+32) > limit {
			return s.tooLarge(limit)
		}
		limit -= group.NumRows() * int64(16*len(fields)+32)
		if err := s.readRowGroup(group, fields); err != nil {
			return damaged(err)
		}
	}
	if _, s.ours = file.Lookup("hmlc"); s.ours {
		return s.keepSymbol(o)
	}
	return nil
}

func (s *sheet) readRowGroup(group parquet.RowGroup, fields []parquet.Field) error {
	rows, batch := group.Rows(), make([]parquet.Row, 256)
	defer func() { _ = rows.Close() }()
	for {
		count, err := rows.ReadRows(batch)
		for _, values := range batch[:count] {
			r := row{len(s.rows) + 1, make([]string, len(fields))}
			for _, value := range values {
				r.cells[value.Column()] = spellParquet(value, fields[value.Column()].Type())
			}
			s.rows = append(s.rows, r)
		}
		if errors.Is(err, io.EOF) || count == 0 && err == nil {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func spellParquet(value parquet.Value, kind parquet.Type) string {
	logical := ""
	if kind.LogicalType() != nil {
		logical = kind.LogicalType().String()
	}
	has := func(word string) bool { return bytes.Contains([]byte(logical), []byte(word)) }
	switch {
	case value.IsNull():
		return ""
	case has("TIMESTAMP"):
		moment := time.Unix(0, value.Int64())
		if has("MILLIS") {
			moment = time.UnixMilli(value.Int64())
		} else if has("MICROS") {
			moment = time.UnixMicro(value.Int64())
		}
		if has("isAdjustedToUTC=true") {
			return moment.UTC().Format(time.RFC3339)
		}
		return moment.UTC().Format(time.DateTime)
	case has("DATE"):
		return time.Unix(int64(value.Int32())*day, 0).UTC().Format(time.DateOnly)
	case has("DECIMAL") || has("TIME") || value.Kind() == parquet.Int96:
		return "a Parquet " + kind.String() // refused as a number, where its raw digits would pass for one
	case value.Kind() == parquet.Double:
		return unambiguous(strconv.FormatFloat(value.Double(), 'g', -1, 64))
	case value.Kind() == parquet.Float:
		return unambiguous(strconv.FormatFloat(float64(value.Float()), 'g', -1, 32))
	case value.Kind() == parquet.Boolean:
		return map[bool]string{true: "1", false: "0"}[value.Boolean()]
	}
	return trim(value.String())
}

// keepSymbol leaves one table's rows, and the columns that it uses.
func (s *sheet) keepSymbol(o *options) error {
	names := newLabeler(nil)
	for _, r := range s.rows[1:] {
		if r.cell(0) != "" {
			names.code(r.cell(0))
		}
	}
	name, err := s.chooseTable(names.labels, o)
	if err != nil {
		return err
	}
	s.rows = slices.DeleteFunc(s.rows, func(r row) bool { return r.line > 1 && r.cell(0) != name })
	last := len(s.rows[0].cells) - 1
	unit := s.rows[1].cell(last)
	for column := last; column >= 0; column-- {
		if column == 0 || column == last || !slices.ContainsFunc(s.rows[1:], func(r row) bool { return r.cells[column] != "" }) {
			for i := range s.rows {
				s.rows[i].cells = slices.Delete(s.rows[i].cells, column, column+1)
			}
		}
	}
	s.finishHeader(unit)
	return nil
}
