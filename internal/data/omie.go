package data

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"hmlc/internal/diag"
)

var (
	spain    = []string{"ES", "Spain", "España"}
	portugal = []string{"PT", "Portugal"}
)

// omieMarginal reads marginalpdbc and marginalpdbcpt: rows of year, month, day, period, Portugal's price and Spain's.
func omieMarginal(s *sheet, first []row) (*frame, error) {
	title := max(headerWith(first, "MARGINALPDBC"), headerWith(first, "MARGINALPDBCPT"))
	if title < 0 {
		return nil, nil
	}
	rows := []row{{first[title].line, []string{"start", "PT [EUR/MWh]", "ES [EUR/MWh]"}}}
	var date time.Time
	from, closed := 1, false
	body := frameAt(s, first, title).body
	for body.next() {
		if closed = body.cells[0] == "*"; closed || len(body.cells) == 1 && !isDatum(body.cells[0]) {
			continue
		}
		var fields [4]int
		for i := range fields {
			whole, _ := wholeNumber(body.cell(i))
			fields[i], _ = strconv.Atoi(whole)
		}
		today, ok := parseStamp(fmt.Sprintf("%d-%d-%d", fields[0], fields[1], fields[2]), nil)
		if !ok || len(body.cells) > 6 {
			return nil, diag.Errorf(s.place(body.line, -1), "this is not a row of OMIE's marginalpdbc").Fix("a row is year;month;day;period;Portugal;Spain;")
		}
		if next := time.Unix(today.wall, 0).UTC(); !next.Equal(date) {
			if err := stampMarketDay(s, rows[from:], date); err != nil {
				return nil, err
			}
			date, from = next, len(rows)
		}
		if expected := len(rows) - from + 1; fields[3] != expected {
			return nil, diag.Errorf(s.place(body.line, 3), "period %d of %s should stand here, not %s", expected, date.Format(time.DateOnly), body.cell(3)).
				Fix("a row is lost or repeated; download the file again")
		}
		rows = append(rows, row{body.line, []string{"", body.cell(4), body.cell(5)}})
	}
	if body.err != nil {
		return nil, body.err
	}
	if err := stampMarketDay(s, rows[from:], date); err != nil {
		return nil, err
	}
	// Without the closing line, the last price may have lost digits, or a day of quarter-hours all but its first 24.
	if last := len(rows) - 1; !closed && last > 0 && (strings.HasSuffix(s.text, rows[last].cells[2]) || len(rows)-from <= 25 && !date.Before(firstQuarterHourDay)) {
		return nil, diag.Errorf(s.place(rows[last].line, -1), "the file stops here, without OMIE's closing *").Fix("it may have been cut short; download it again")
	}
	f := rebuilt(s, "OMIE marginalpdbc", rows)
	f.columns[1].zones, f.columns[2].zones = portugal, spain
	f.preferred, f.mark, f.location = 2, '.', zoneNamed("Europe/Madrid")
	if strings.EqualFold(first[title].cells[0], "MARGINALPDBCPT") {
		f.preferred = 1
	}
	return f, nil
}

var firstQuarterHourDay = time.Date(2025, 10, 1, 0, 0, 0, 0, time.UTC)

// stampMarketDay writes each period's interval into its row's first cell. The periods must fill the Spanish day.
func stampMarketDay(s *sheet, rows []row, date time.Time) error {
	if len(rows) == 0 {
		return nil
	}
	midnight := time.Date(date.Year(), date.Month(), date.Day(), 0, 0, 0, 0, zoneNamed("Europe/Madrid"))
	length := midnight.AddDate(0, 0, 1).Sub(midnight)
	step, hours := length/time.Duration(len(rows)), int(length.Hours())
	if len(rows) != hours && len(rows) != 4*hours {
		return diag.Errorf(s.place(rows[len(rows)-1].line, -1), "%s has %d hours or %d quarter-hours, but the file has %d periods", date.Format(time.DateOnly), hours, 4*hours, len(rows)).
			Fix("it may have been cut short; download it again")
	}
	for i, r := range rows {
		start := midnight.Add(time.Duration(i) * step)
		r.cells[0] = start.Format(time.RFC3339) + "/" + start.Add(step).Format(time.RFC3339)
	}
	return nil
}

// omieReport reads the daily reports: a title with the delivery date, then the periods across and one series a row.
func omieReport(s *sheet, rows []row) (*frame, error) {
	title := max(headerWith(rows, "OMIE - Mercado de electricidad"), headerWith(rows, "OMEL - Mercado de electricidad"))
	if title < 0 {
		return nil, nil
	}
	date, ok := parseStamp(rows[title].cell(3), func(certain, first bool) bool { return first || !certain })
	header := title + 1
	for header < len(rows) && len(rows[header].cells) == 1 {
		header++
	}
	if !ok || !date.dated || len(rows) < header+2 || rows[header].cells[0] != "" {
		return nil, diag.Errorf(s.place(rows[title].line, -1), "this OMIE report is not one with a delivery date in its title and the periods across").
			Fix("use marginalpdbc or the daily price report, INT_PBC_EV_H")
	}
	periods, series := rows[header], rows[header+1:]
	turned := []row{{periods.line, []string{"start"}}}
	for i, label := range periods.cells[1:] {
		if number, ok := periodNumber(label); !ok || number != i+1 {
			return nil, diag.Errorf(s.place(periods.line, i+1), "period %d should stand here, not %q", i+1, label).Fix("download the file again")
		}
		turned = append(turned, row{periods.line, []string{""}})
	}
	for _, r := range series {
		if len(r.cells) > len(periods.cells) {
			return nil, diag.Errorf(s.place(r.line, len(periods.cells)), "this row has more values than the report has periods")
		}
		for i := range turned {
			turned[i].cells = append(turned[i].cells, r.cell(i))
		}
	}
	if err := stampMarketDay(s, turned[1:], time.Unix(date.wall, 0).UTC()); err != nil {
		return nil, err
	}
	f := rebuilt(s, "OMIE daily report", turned)
	f.mark, f.location = ',', zoneNamed("Europe/Madrid")
	for i, r := range series {
		column := &f.columns[i+1]
		column.line = r.line
		switch {
		case !strings.HasPrefix(column.name, "precio marginal"):
		case strings.Contains(column.name, "portugu"):
			column.zones = portugal
		case f.preferred < 0:
			column.zones, f.preferred = spain, i+1
		}
	}
	return f, nil
}
