package data

import (
	"regexp"
	"strings"
)

var (
	usgsFormat = regexp.MustCompile(`^\d+[sdnSDN]$`)
	usgsSeries = regexp.MustCompile(`^\d+[_ ](\d{5})([_ ]\d{5})?$`)
)

// usgsParameters are the name and unit of the parameter codes that a scheduler meets.
var usgsParameters = map[string][2]string{"00060": {"discharge", "ft3/s"}, "00065": {"gage height", "ft"}, "30208": {"discharge", "m3/s"}}

// usgs reads the National Water Information System's RDB files, whose header is followed by a row of field widths.
func usgs(s *sheet, rows []row) (*frame, error) {
	header := headerWith(rows, "agency_cd", "site_no", "datetime")
	if header < 0 {
		return nil, nil
	}
	f := frameAt(s, rows, header)
	f.layout, f.mark, f.zoneColumn = "USGS", '.', f.find("site_no")
	if len(f.sample) > 0 && usgsFormat.MatchString(f.sample[0].cells[0]) {
		f.skipRow()
	}
	discharges := 0
	for i := range f.columns {
		column := &f.columns[i]
		column.aside = strings.HasSuffix(column.name, "cd") && loose(column.name) != "tzcd"
		if match := usgsSeries.FindStringSubmatch(column.name); match != nil {
			if parameter, ok := usgsParameters[match[1]]; ok {
				column.name, column.unit = parameter[0], parameter[1]
			}
		}
		if column.name == "discharge" {
			if f.preferred, discharges = i, discharges+1; discharges > 1 {
				f.preferred = -1
			}
		}
	}
	return f, nil
}
