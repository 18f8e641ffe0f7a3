package compile

import (
	"slices"
	"strconv"

	"hmlc/internal/diag"
	"hmlc/lang/ast"
)

// listedEntry is one value of inline data, with a key for each of the param's own indices.
type listedEntry struct {
	keys  []*listedKey
	value term
}

// listedKey is a label, or a position in a list that must have as many entries as its set has members.
type listedKey struct {
	at       ast.Span
	label    string
	position int
	list     *ast.List // nil for a label
}

func (c *checker) listed(p *param, list *ast.List) func(*frame, *table) {
	var entries []listedEntry
	c.flatten(p, list, nil, &entries)
	return c.inline(p, entries, c.at(list))
}

func (c *checker) flatten(p *param, list *ast.List, above []*listedKey, entries *[]listedEntry) {
	indices := len(p.domain.binders) - p.domain.implicit
	for i, entry := range list.Entries {
		if (entry.Key == nil) != (list.Entries[0].Key == nil) {
			panic(c.at(entry.Value).errorf("this list mixes labelled values with values by position").Fix("label all of them, or none"))
		}
		keys := slices.Clip(above)
		switch key := entry.Key.(type) {
		case nil:
			keys = append(keys, &listedKey{at: list.Span, position: i, list: list})
		case *ast.Tuple:
			for _, item := range key.Items {
				keys = append(keys, &listedKey{at: item.Extent(), label: c.label(item)})
			}
		default:
			keys = append(keys, &listedKey{at: key.Extent(), label: c.label(key)})
		}
		switch inner, nested := entry.Value.(*ast.List); {
		case len(keys) > indices || nested && len(keys) == indices || !nested && len(keys) < indices:
			panic(c.at(entry.Value).errorf("%s has %s, but this value does not", p.name, count(indices, "index", "indices")).
				Fix("nest one pair of braces for each index, as in {a: {1: 0.8, 2: 0.3}}"))
		case nested:
			c.flatten(p, inner, keys, entries)
		default:
			*entries = append(*entries, listedEntry{keys, c.listedValue(p, entry.Value)})
		}
	}
}

// listedValue takes a bare word as a member, as a set's own list does.
func (c *checker) listedValue(p *param, e ast.Expression) term {
	if name, ok := e.(*ast.Name); ok && p.into != nil {
		e = &ast.Label{Span: name.Span, Text: name.Text}
	}
	return c.paramTerm(p, e)
}

// inline makes the function that stores listed entries. They give their members to any set that has none yet.
func (c *checker) inline(p *param, entries []listedEntry, whole site) func(*frame, *table) {
	if c.draws != nil {
		panic(whole.errorf("listed values cannot be drawn at random").Fix("give the param a formula, or remove the seed"))
	}
	own := p.domain.binders[p.domain.implicit:]
	for _, b := range own {
		if b.set.open && c.given.paths[p.name] == nil {
			c.closeFromEntries(b.set, own, entries, whole)
		}
	}
	instances := &domain{site: whole, binders: c.outer.binders, conjuncts: c.outer.conjuncts}
	instances.plan = makePlan(instances, nil, true)
	return func(f *frame, t *table) {
		p.resetTable(f, t, float64(len(entries))*instances.span())
		instances.each(f, func() {
			for _, entry := range entries {
				for i, key := range entry.keys {
					f.at[own[i].slot] = key.member(own[i].set, whole.via)
				}
				p.store(f, t, entry.value.node.value(f), func() diag.Place { return diag.PlaceOf(entry.value.Span) })
			}
		})
		p.complete(f, t, func(key int64) *diag.Error {
			return diag.At(whole.Span, "%s has no value", p.instance(key)).Fix("add it, or say what a missing value is, as in: default 0")
		})
	}
}

func (k *listedKey) member(s *set, via *site) int32 {
	at := site{k.at, via}
	if k.list == nil {
		return s.mustFind(k.label, at)
	}
	if n := len(k.list.Entries); n != s.size {
		panic(at.errorf("this list has %s, but %s has %s", count(n, "value", "values"), s.name, count(s.size, "member", "members")).
			Fix("give one value for each member, or label them, as in {%s: 1}", s.label(0)))
	}
	return s.member(k.position)
}

func (c *checker) closeFromEntries(s *set, own []binder, entries []listedEntry, at site) {
	labels, seen := []string{}, map[string]bool{}
	for _, entry := range entries {
		for i, key := range entry.keys {
			label := key.label
			if key.list != nil {
				label = strconv.Itoa(key.position + 1)
			}
			if own[i].set == s && !seen[label] {
				labels, seen[label] = append(labels, label), true
			}
		}
	}
	s.fillRoot(labels)
	s.giveSteps(at)
	s.datum.filled = true
}

// tableColumns are the params that a table without a name declares.
func tableColumns(d *ast.Declaration) []*ast.Name {
	var names []*ast.Name
	if d.Kind == "table" && d.Name == nil && len(d.Rows) > 0 {
		for _, cell := range d.Rows[0] {
			if name, ok := cell.Value.(*ast.Name); ok {
				names = append(names, name)
			}
		}
	}
	return names
}

// declareTable declares one param whose last index runs across, or, without a name, a param for each column.
func (c *checker) declareTable(d *ast.Declaration) {
	if len(d.Rows) == 0 || len(d.Domain) == 0 {
		panic(c.at(d).errorf("a table has indices, a line of column labels and rows").Fix("write it as: table slope(plant, k) { ... }"))
	}
	if d.Name != nil {
		given := c.attributes(d.Kind, d.Attributes, "unit where default >= <= before after in integer binary")
		c.buildParam(d, given, func(p *param) func(*frame, *table) { return c.tabled(p, d, -1) })
		return
	}
	given := c.attributes(d.Kind, d.Attributes, "where default")
	for column, head := range d.Rows[0] {
		name, ok := head.Value.(*ast.Name)
		if !ok {
			panic(c.at(head).errorf("in a table without a name, each column is a param").Fix("head it with a name and a unit, as in: cap [MW]"))
		}
		one := *d
		one.Name, given["unit"] = name, nil
		if head.Unit != nil {
			given["unit"] = &ast.Attribute{Unit: head.Unit}
		}
		c.buildParam(&one, given, func(p *param) func(*frame, *table) { return c.tabled(p, d, column) })
	}
}

// tabled reads one column of a table, or, given -1, all of them as the last index.
func (c *checker) tabled(p *param, d *ast.Declaration, only int) func(*frame, *table) {
	key := func(cell ast.Cell) *listedKey {
		if cell.Value == nil || cell.Unit != nil {
			panic(c.at(cell).errorf("expected a label").Fix("write a member here; the table's unit follows its name"))
		}
		return &listedKey{at: cell.Span, label: c.label(cell.Value)}
	}
	heads, labels := d.Rows[0], len(p.domain.binders)-p.domain.implicit
	var columns []*listedKey
	if only < 0 {
		labels--
		for _, head := range heads {
			columns = append(columns, key(head))
		}
	}
	var entries []listedEntry
	for _, row := range d.Rows[1:] {
		if len(row) != labels+len(heads) {
			panic(c.at(row[0].Through(row[len(row)-1])).errorf("this row has %s, but needs %s and %s", count(len(row), "cell", "cells"),
				count(labels, "label", "labels"), count(len(heads), "value", "values")).Fix("mark a missing value with -; the first line labels the values only"))
		}
		var keys []*listedKey
		for _, cell := range row[:labels] {
			keys = append(keys, key(cell))
		}
		for column, cell := range row[labels:] {
			if number, ok := cell.Value.(*ast.Number); ok && cell.Unit != nil {
				cell.Value = &ast.Number{Span: cell.Span, Value: number.Value, Unit: cell.Unit}
			} else if cell.Unit != nil {
				panic(c.at(cell.Unit).errorf("only a number takes a unit").Fix("remove it"))
			}
			if cell.Value != nil && only < 0 {
				entries = append(entries, listedEntry{append(slices.Clip(keys), columns[column]), c.listedValue(p, cell.Value)})
			} else if cell.Value != nil && column == only {
				entries = append(entries, listedEntry{keys, c.listedValue(p, cell.Value)})
			}
		}
	}
	return c.inline(p, entries, p.site)
}
