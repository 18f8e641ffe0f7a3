package data

import "strings"

// esios reads Red Eléctrica's export of an indicator: a row for each area and instant, with no unit stated.
func esios(s *sheet, rows []row) (*frame, error) {
	header := headerWith(rows, "id", "name", "geoid", "geoname", "value", "datetime")
	if header < 0 {
		return nil, nil
	}
	f := frameAt(s, rows, header)
	f.layout, f.mark, f.location = "ESIOS", '.', zoneNamed("Europe/Madrid")
	f.preferred, f.zoneColumn = f.find("value"), f.find("geoname")
	f.setAside("id", "name", "geoid")
	if f.most(f.find("name"), func(name string) bool { return strings.HasPrefix(fold(name), "precio mercado") }) {
		f.columns[f.preferred].unit = "EUR/MWh"
	}
	return f, nil
}
