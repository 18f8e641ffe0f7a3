package data

import (
	"slices"
	"strings"
)

// entsoe reads the Transparency Platform's exports: a market time unit a row, whose clock the header names.
func entsoe(s *sheet, rows []row) (*frame, error) {
	header := slices.IndexFunc(rows[:min(len(rows), 20)], func(r row) bool {
		return len(r.cells) > 1 && slices.ContainsFunc(r.cells, func(cell string) bool { return strings.HasPrefix(strings.ToUpper(cell), "MTU (") })
	})
	if header < 0 {
		return nil, nil
	}
	f := frameAt(s, rows, header)
	f.layout, f.dates, f.mark, f.zoneColumn = "ENTSO-E", "dmy", '.', f.find("Area")
	f.setAside("Sequence")
	for i, column := range f.columns {
		switch {
		case strings.HasPrefix(column.name, "bzn|"):
			f.onlyZone, f.columns[i].aside = column.text, true
		case f.preferred < 0 && (strings.HasPrefix(column.name, "day-ahead price") || column.name == "price"):
			f.preferred = i
			if currency := f.find("Currency"); currency >= 0 && len(f.sample) > 0 && (column.unit == "" || strings.HasPrefix(fold(column.unit), "currency")) {
				f.columns[i].unit = strings.ToUpper(f.sample[0].cell(currency)) + "/MWh"
			}
		}
	}
	return f, nil
}
