package data

// nyiso reads New York's price files: a row for each stamp and zone. Day-ahead stamps begin their hours; real-time
// stamps end their intervals, so that a day's first is a few minutes past midnight.
func nyiso(s *sheet, rows []row) (*frame, error) {
	header := headerWith(rows, "Time Stamp", "Name", "PTID")
	if header < 0 {
		return nil, nil
	}
	f := frameAt(s, rows, header)
	f.layout, f.dates, f.mark, f.location = "NYISO", "mdy", '.', zoneNamed("America/New_York")
	f.preferred, f.zoneColumn = f.find("LBMP"), f.find("Name")
	f.setAside("PTID")
	if f.find("Load") >= 0 {
		return f, nil // readings at an instant, the first at midnight
	}
	stamps := f.find("Time Stamp")
	for body := f.body.fork(); !f.ending && body.next(); {
		s, ok := anyStamp(body.cell(stamps))
		f.ending = ok && s.wall%hour != 0
	}
	return f, nil
}
