package data

import (
	"slices"
	"strings"

	"hmlc/internal/diag"
)

// filter keeps the rows whose cell in a column is one of some texts.
type filter struct {
	column int
	wanted *labeler
	empty  bool
}

func (f *filter) keeps(cell string) bool {
	return cell == "" && f.empty || f.wanted.knows(cell)
}

func (b *binding) addFilter(column int, texts ...string) {
	b.filters = append(b.filters, filter{column, newLabeler(texts), slices.Contains(texts, "")})
	b.taken[column] = true
}

// distinct lists a column's cells in order of first appearance, up to a number that no list of zones reaches.
func (f *frame) distinct(column int) []string {
	seen := newLabeler(nil)
	for rows := f.body.fork(); rows.next() && len(seen.labels) < 100000; {
		if cell := rows.cell(column); cell != "" && cell != f.columns[column].text {
			seen.code(cell)
		}
	}
	return seen.labels
}

// bindFilters lets a row pass that meets, for each column, any of the filters on it.
func (b *binding) bindFilters() error {
	texts := map[int][]string{}
	for _, option := range b.options.filters {
		column := b.frame.find(option.left)
		switch {
		case column >= 0:
			if option.text != "" && !b.frame.has(column, option.text) {
				return diag.Errorf(b.frame.header(), "no row has %q in the column %s", option.text, option.left).Fix("%s", diag.Suggest(option.text, b.frame.distinct(column)))
			}
			texts[column] = append(texts[column], option.text)
		case option.inherited:
			b.note("%s has no column %s, so the model's filter on it is not used", b.frame.sheet.file, option.left)
		default:
			return b.noColumn(option.left)
		}
	}
	for column, wanted := range texts {
		b.addFilter(column, wanted...)
	}
	return nil
}

func (f *frame) has(column int, text string) bool {
	wanted := newLabeler([]string{text})
	for rows := f.body.fork(); rows.next(); {
		if wanted.knows(rows.cell(column)) {
			return true
		}
	}
	return false
}

// filterByOwnName finds a scalar in a table of names and values.
func (b *binding) filterByOwnName() {
	if b.frame.has(0, b.request.Name) {
		b.addFilter(0, b.request.Name)
	}
}

var zoneSynonyms = [][]string{spain, portugal, {"FR", "France", "Francia"}, {"DE", "Germany", "Alemania"}, {"IT", "Italy", "Italia"},
	{"BE", "Belgium", "Bélgica"}, {"NL", "Netherlands", "Países Bajos"}}

func sameZone(a, b string) bool {
	a, b = strings.TrimPrefix(foldLabel(a), "bzn|"), strings.TrimPrefix(foldLabel(b), "bzn|")
	return a == b || slices.ContainsFunc(zoneSynonyms, func(names []string) bool {
		has := func(name string) bool {
			return slices.ContainsFunc(names, func(n string) bool { return fold(n) == name })
		}
		return has(a) && has(b)
	})
}

func (b *binding) noZone(zones []string) error {
	zone := b.options.zone.text
	return diag.Errorf(b.frame.header(), "the file has no zone %s", zone).Fix("%s, with %s", diag.Suggest(zone, zones), b.options.spell("zone", "NAME"))
}

// zoneColumnOfValues finds the chosen zone where zones are columns. It returns -1 where they are not.
func (b *binding) zoneColumnOfValues() (int, error) {
	f, zone := b.frame, b.options.zone
	if !zone.given() || f.zoneColumn >= 0 {
		return -1, nil
	}
	var zones []string
	for i, h := range f.columns {
		names := h.zones
		if f.layout == "" && h.text != "" {
			names = []string{h.name}
		}
		if slices.ContainsFunc(names, func(name string) bool { return sameZone(name, zone.text) }) {
			return i, nil
		}
		zones = append(zones, h.zones[:min(1, len(h.zones))]...)
	}
	if f.layout == "" {
		if f.zoneColumn = f.find("zone", "area", "bidding zone", "site"); f.zoneColumn >= 0 {
			return -1, nil
		}
	}
	switch {
	case f.onlyZone != "" && sameZone(f.onlyZone, zone.text), zone.inherited && b.options.column.firm():
	case f.onlyZone != "":
		return -1, b.noZone([]string{strings.TrimPrefix(f.onlyZone, "BZN|")})
	case zones != nil:
		return -1, b.noZone(zones)
	case zone.firm():
		return -1, diag.Errorf(f.header(), "the file has no column named %s, and none named zone", zone.text).Fix("choose the series by column or filter instead of zone")
	default:
		b.note("%s names no zones, so the model's zone %s is not used", f.sheet.file, zone.text)
	}
	return -1, nil
}

// bindZoneRows keeps one zone's rows, unless an index or a filter already takes care of the zones.
func (b *binding) bindZoneRows() error {
	f, zone := b.frame, b.options.zone
	if f.zoneColumn < 0 || b.taken[f.zoneColumn] && !zone.firm() {
		return nil
	}
	open := 0
	for _, column := range b.keys {
		if column == unbound {
			open++
		}
	}
	if !zone.given() && (open > 1 || open == 1 && len(b.keys) == 2 && b.keys[0]+b.keys[1] > 2*unbound && f.isStampColumn(max(b.keys[0], b.keys[1]))) {
		return nil
	}
	zones := f.distinct(f.zoneColumn)
	wanted := zone.text
	if !zone.given() {
		if len(zones) <= 1 || len(b.keys) == 1 && b.request.Content == KeysOnly && !b.request.Keys[0].Time {
			b.taken[f.zoneColumn] = b.taken[f.zoneColumn] || len(zones) <= 1
			return nil
		}
		if f.layout == "ESIOS" {
			wanted = "ES"
		}
	}
	switch at := slices.IndexFunc(zones, func(name string) bool { return sameZone(name, wanted) }); {
	case at >= 0:
		// A zone from the command line overrules the model's filter on the same column.
		b.filters = slices.DeleteFunc(b.filters, func(other filter) bool { return other.column == f.zoneColumn })
		b.addFilter(f.zoneColumn, zones[at])
		return nil
	case zone.given():
		return b.noZone(zones)
	}
	b.choice = diag.Errorf(f.header(), "the file has %d zones: %s", len(zones), strings.Join(zones[:min(20, len(zones))], ", ")).Fix("choose one: %s", b.options.spell("zone", zones[0]))
	return b.choice
}
