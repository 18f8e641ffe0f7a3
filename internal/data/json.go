package data

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"hmlc/internal/diag"
)

// node is a JSON value. Decoding into maps would lose the order of members and let a repeated name pass.
type node struct {
	kind  json.Delim // '{', '[' or zero
	text  string
	names []string
	items []node
	line  int
}

const deepestJSON = 32

type jsonReader struct {
	*json.Decoder
	text         string
	offset, line int
}

func (j *jsonReader) lineNow() int {
	offset := int(j.InputOffset())
	j.line += strings.Count(j.text[j.offset:offset], "\n")
	j.offset = offset
	return j.line
}

func (j *jsonReader) value(depth int) (node, error) {
	token, err := j.Token()
	n := node{line: j.lineNow()}
	switch token := token.(type) {
	case string:
		n.text = trim(token)
	case json.Number:
		n.text = unambiguous(token.String())
	case bool:
		n.text = map[bool]string{true: "1", false: "0"}[token]
	case json.Delim:
		if n.kind = token; depth > deepestJSON {
			return n, errors.New("it is nested too deeply")
		}
		for j.More() {
			if n.kind == '{' {
				name, err := j.Token()
				if err != nil {
					return n, err
				}
				text, _ := name.(string)
				n.names = append(n.names, trim(text))
			}
			item, err := j.value(depth + 1)
			if err != nil {
				return n, err
			}
			n.items = append(n.items, item)
		}
		_, err = j.Token()
	}
	return n, err
}

func (n node) all(kind json.Delim) bool {
	return !slices.ContainsFunc(n.items, func(item node) bool { return item.kind != kind })
}

func (n node) member(name string) (node, bool) {
	if at := slices.Index(n.names, name); at >= 0 {
		return n.items[at], true
	}
	return node{}, false
}

// readJSON takes records, rows, columns, a list, or objects nested by label; also one value a line.
func (s *sheet) readJSON(o *options, limit int64) error {
	j := &jsonReader{Decoder: json.NewDecoder(strings.NewReader(s.text)), text: s.text, line: 1}
	j.UseNumber()
	root := node{kind: '['}
	for strings.TrimSpace(s.text[j.InputOffset():]) != "" {
		item, err := j.value(0)
		if errors.Is(err, io.EOF) {
			err = errors.New("it stops short")
		}
		if err != nil {
			return diag.Errorf(s.place(j.lineNow(), -1), "this is not valid JSON: %v", err)
		}
		root.items = append(root.items, item)
	}
	if len(root.items) == 1 {
		root = root.items[0]
	}
	s.format, s.typed = "JSON", true
	table, unit, err := s.findJSONTable(root, o)
	if err != nil {
		return err
	}
	if s.rows, err = s.tabulate(table, limit); err != nil {
		return err
	}
	s.finishHeader(unit)
	return nil
}

// finishHeader gives the column of values its unit. In hmlc's own results it also undoes the renaming of an index that
// appears twice (k, k_2) or is named as another column.
func (s *sheet) finishHeader(unit string) {
	header := s.rows[0].cells
	if at := slices.Index(header, "value"); at >= 0 && unit != "" {
		header[at] += " [" + unit + "]"
	}
	for i, name := range header {
		bare, suffix := name[:max(0, len(name)-2)], name[max(0, len(name)-2):]
		if s.ours && (suffix == "_2" || suffix == "_3") && (slices.Contains(header[:i], bare) || slices.Contains([]string{"symbol", "member", "unit"}, bare)) {
			header[i] = bare
		}
	}
}

// findJSONTable unwraps a table from an object that holds it beside others, as hmlc's own results do.
func (s *sheet) findJSONTable(n node, o *options) (table node, unit string, err error) {
	if tables, ok := n.member("tables"); ok && tables.kind == '{' {
		name, err := s.chooseTable(tables.names, o)
		if err != nil {
			return n, "", err
		}
		n, _ = tables.member(name)
		stated, _ := n.member("unit")
		if rows, ok := n.member("rows"); ok {
			s.ours = true
			return rows, stated.text, nil
		}
	}
	var holders []string
	for i, name := range n.names {
		if item := n.items[i]; item.kind == '[' && len(item.items) > 0 && item.all('{') || name == "rows" && item.kind == '[' || item.kind == '{' && (name == o.symbol && len(n.names) == 1 || name == o.sheet.text) {
			holders = append(holders, name)
		}
	}
	if holders != nil {
		name, err := s.chooseTable(holders, o)
		if stated, ok := n.member("unit"); ok {
			unit = stated.text
		}
		n, _ = n.member(name)
		return n, unit, err
	}
	return n, unit, nil
}

func (s *sheet) tabulate(n node, limit int64) ([]row, error) {
	rows := []row{{line: n.line}}
	columns := map[string]int{}
	var failure error
	set := func(r *row, name string, value node) {
		column, ok := columns[name]
		if !ok {
			column, columns[name], rows[0].cells = len(columns), len(columns), append(rows[0].cells, name)
		}
		if limit -= 16 * int64(max(0, column+1-len(r.cells))); limit < 0 {
			failure = diag.Errorf(s.whole(), "the records have too many different names to make a table")
			return
		}
		r.cells = append(r.cells, make([]string, max(0, column+1-len(r.cells)))...)
		if r.cells[column] != "" {
			failure = diag.Errorf(s.place(value.line, -1), "%q is given twice", name)
		}
		if r.cells[column] = value.text; value.kind != 0 {
			r.cells[column] = string(rune(value.kind)) + "...}"
		}
	}
	record := func(r row, item node) {
		for i, name := range item.names {
			set(&r, name, item.items[i])
		}
		rows = append(rows, r)
	}
	switch {
	case n.kind == '[' && n.all('{'):
		for _, item := range n.items {
			record(row{line: item.line}, item)
		}
	case n.kind == '[' && n.all('['):
		rows = nil
		for _, item := range n.items {
			r := row{line: item.line}
			for _, cell := range item.items {
				r.cells = append(r.cells, cell.text)
			}
			rows = append(rows, r)
		}
	case n.kind == '[' && n.all(0):
		rows[0].cells = []string{"", "value"}
		for i, item := range n.items {
			rows = append(rows, row{item.line, []string{strconv.Itoa(i + 1), item.text}})
		}
	case n.kind == '{' && n.all(0):
		rows[0].cells = []string{"", "value"}
		for i, item := range n.items {
			rows = append(rows, row{item.line, []string{n.names[i], item.text}})
		}
	case n.kind == '{' && n.all('{'):
		columns[""], rows[0].cells = 0, []string{""}
		for i, item := range n.items {
			record(row{item.line, []string{n.names[i]}}, item)
		}
	case n.kind == '{' && !slices.ContainsFunc(n.items, func(item node) bool { return item.kind == '{' }):
		for column, list := range n.items {
			for i, item := range list.items {
				if i+1 == len(rows) {
					rows = append(rows, row{line: item.line})
				}
				r := rows[i+1]
				set(&r, n.names[column], item)
				rows[i+1] = r
			}
		}
	default:
		return nil, diag.Errorf(s.place(n.line, -1), "this JSON is not a table").Fix(`write a list of records, as in [{"t": 1, "price": 41.5}]`)
	}
	return rows, failure
}
