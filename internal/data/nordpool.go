package data

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var nordPoolUnit = regexp.MustCompile(`(?i) in (\S+)$`)

// norwegianAreas are the bidding zones that the older files name by city. Molde and Trondheim both lie in NO3.
var norwegianAreas = map[string]string{"oslo": "NO1", "kr.sand": "NO2", "tr.heim": "NO3", "tromsø": "NO4", "bergen": "NO5"}

// nordPool reads the yearly files, which have a date, "Hours" and a column for each area under a title with the unit,
// and the data portal's export, which has "NO1 Price (EUR)" for each area. Both keep Central European time.
func nordPool(s *sheet, rows []row) (*frame, error) {
	if header := headerWith(rows, "Delivery Start (CET)", "Delivery End (CET)"); header >= 0 {
		f := frameAt(s, rows, header)
		f.layout, f.dates = "Nord Pool", "dmy"
		for i, column := range f.columns {
			if area, ok := strings.CutSuffix(column.name, " price"); ok && len(column.unit) == 3 {
				f.columns[i].zones, f.columns[i].unit = []string{strings.ToUpper(area)}, column.unit+"/MWh"
			}
		}
		return f, nil
	}
	header := headerWith(rows, "Hours")
	if header < 0 || headerWith(rows, "Hours", "SYS") < 0 && !slices.ContainsFunc(rows[:header], func(r row) bool { return strings.HasPrefix(fold(r.cells[0]), "elspot") }) {
		return nil, nil
	}
	f := frameAt(s, rows, header)
	f.layout, f.dates, f.mark, f.location, f.preferred = "Nord Pool", "dmy", ',', zoneNamed("Europe/Oslo"), f.find("SYS")
	if last := len(f.columns); len(f.sample) > 0 && len(f.sample[0].cells) == last+1 && !isNumber(f.sample[0].cells[last]) {
		f.columns = append(f.columns, heading{}) // the dates have no header, wherever they stand
	}
	unit := ""
	for _, title := range f.above {
		if match := nordPoolUnit.FindStringSubmatch(title.cells[0]); match != nil {
			if spelled, known := spellUnit(match[1]); known {
				unit = spelled
			}
		}
	}
	for i := range f.columns {
		column := &f.columns[i]
		if column.name == "hours" || column.name == "date" || column.name == "" {
			continue
		}
		column.unit, column.zones = cmp.Or(column.unit, unit), []string{column.text}
		if area, ok := norwegianAreas[column.name]; ok {
			column.zones = append(column.zones, area)
		}
	}
	return f, nil
}
