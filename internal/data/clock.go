package data

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"hmlc/internal/diag"
)

// clock reads when each row is. A field that the file lacks is -1; with none at all, rows are numbered as they come.
type clock struct {
	binding                *binding
	date, timeOfDay, end   int
	number, zone, duration int
	month, dayOfMonth      int  // where date holds only the year
	across                 bool // the header has the periods
	location               *time.Location
	ending, countsHours    bool
	order                  string
	unsure                 bool
	rows                   int32
	dayFirst               func(certain, first bool) bool
}

func newClock(b *binding) *clock {
	c := &clock{binding: b, date: -1, timeOfDay: -1, end: -1, number: -1, zone: -1, duration: -1, month: -1, dayOfMonth: -1}
	c.dayFirst = c.decideOrder
	f, o := b.frame, b.options
	c.location, c.ending = f.location, f.ending
	if o.timezone.firm() || c.location == nil {
		c.location = o.location
	}
	if o.stamps.firm() || f.layout == "" {
		c.ending = o.endingStamps
	}
	if o.dates.firm() {
		c.order = o.dates.text
	}
	return c
}

var (
	hourNames   = []string{"hour", "hours", "hr", "h", "hora", "stunde", "heure", "he", "hour ending", "hour beginning"}
	periodNames = append([]string{"period", "periodo", "quarter", "quarter hour", "interval", "settlement period", "mtu", "time", "t"}, hourNames...)
	endName     = regexp.MustCompile(`(^|[ _-])(end|to|until|ending)($|[ _(-])`)
	zoneInName  = regexp.MustCompile(`(?i)(?:[(\[]([^()\[\]]+)[)\]]|[ _](utc|cet))$`)
	quarterCode = regexp.MustCompile(`^[Hh](\d{1,2})[Qq]([1-4])$`)
)

// periodNumber reads 7, 07, 7.0 and H2Q3.
func periodNumber(cell string) (int, bool) {
	if whole, ok := wholeNumber(cell); ok {
		number, err := strconv.Atoi(whole)
		return number, err == nil && len(whole) <= 9
	}
	if match := quarterCode.FindStringSubmatch(cell); match != nil {
		hours, _ := strconv.Atoi(match[1])
		return (hours-1)*4 + int(match[2][0]-'0'), true
	}
	return 0, false
}

func isPeriodNumber(cell string) bool {
	_, ok := periodNumber(cell)
	return ok
}

// parsePeriod reads a stamp, seconds or milliseconds since 1970, or a period's number.
func parsePeriod(cell string, dayFirst func(certain, first bool) bool) (stamp, bool) {
	if len(cell) >= 8 || strings.ContainsAny(cell, ":-/") {
		if s, ok := parseStamp(cell, dayFirst); ok {
			return s, true
		}
	}
	if len(cell) == 10 || len(cell) == 13 {
		if seconds, err := strconv.ParseUint(cell[:10], 10, 32); err == nil && strings.Trim(cell[10:], "0") == "" {
			return stamp{wall: int64(seconds), dated: true, timed: true, zoned: true}, true
		}
	}
	if number, ok := periodNumber(cell); ok {
		return stamp{number: int32(number), numbered: true}, true
	}
	return parseStamp(cell, dayFirst)
}

func anyPeriod(cell string) (stamp, bool) {
	return parsePeriod(cell, func(_, first bool) bool { return first })
}

func (f *frame) isStampColumn(column int) bool {
	name := f.columns[column].name
	dateLike := strings.Contains(name, "date") || strings.Contains(name, "time") || name == "day" || name == "t"
	return f.most(column, func(cell string) bool {
		s, ok := anyPeriod(cell)
		return ok && s.dated && (dateLike || !isNumber(cell))
	})
}

// holdsDayNumbers recognises dates that have lost their format: days since 1900, here from 1954 to 2091.
func (f *frame) holdsDayNumbers(column int) bool {
	name := f.columns[column].name
	return (strings.Contains(name, "date") || strings.Contains(name, "time")) && f.most(column, func(cell string) bool {
		days, ok := parseNumber(strings.ReplaceAll(cell, ",", "."), '.')
		return ok && days > 20000 && days < 70000
	})
}

func (f *frame) isTimeOfDayColumn(column int) bool {
	return f.most(column, func(cell string) bool { s, ok := anyStamp(cell); return ok && !s.dated })
}

// findClock looks among the free columns and own, which is the time index's column or negative.
func (b *binding) findClock(own int) *clock {
	f, c, free := b.frame, newClock(b), b.free()
	if own >= 0 {
		free = append([]int{own}, free...)
	}
	isEnd := func(column int) bool { return column != own && endName.MatchString(f.columns[column].name) }
	for _, column := range free {
		switch dated, timed := f.isStampColumn(column), f.isTimeOfDayColumn(column); {
		case dated && c.date < 0:
			c.date = column
		case timed && c.timeOfDay < 0:
			c.timeOfDay = column
		case (dated || timed) && isEnd(column):
			c.end = column
		case dated && !b.hasTimes(c.date) && b.hasTimes(column):
			b.taken[c.date], c.date = true, column
		case dated:
			b.taken[column] = true
		case f.columns[column].isDuration():
			c.duration = column
		case slices.Contains([]string{"time zone", "timezone", "tz", "tz_cd"}, f.columns[column].name):
			c.zone = column
		case c.number < 0 && (column == own || slices.Contains(periodNames, strings.ReplaceAll(f.columns[column].name, "_", " "))) && f.most(column, isPeriodNumber):
			c.number = column
		}
	}
	if year, month, date := b.untaken("year"), b.untaken("month"), b.untaken("day"); c.date < 0 && min(year, month, date) >= 0 {
		c.date, c.month, c.dayOfMonth = year, month, date
	}
	for _, column := range c.columns() {
		b.taken[column] = true
	}
	if c.date >= 0 && b.hasTimes(c.date) {
		c.timeOfDay = -1
	}
	if c.number >= 0 {
		c.countsHours = slices.Contains(hourNames, strings.ReplaceAll(f.columns[c.number].name, "_", " "))
	}
	for _, column := range []int{c.date, c.timeOfDay} {
		if column < 0 {
			continue
		}
		if match := zoneInName.FindStringSubmatch(f.columns[column].text); match != nil && !b.options.timezone.firm() && zoneNamed(match[1]+match[2]) != nil {
			c.location = zoneNamed(match[1] + match[2])
		}
		if c.end < 0 && !b.options.stamps.firm() && isEnd(column) {
			c.ending = true
		}
	}
	return c
}

func (b *binding) hasTimes(column int) bool {
	return slices.ContainsFunc(b.frame.sample, func(r row) bool { s, _ := anyPeriod(r.cell(column)); return s.timed && s.wall%day != 0 })
}

func (c *clock) columns() []int {
	return slices.DeleteFunc([]int{c.date, c.month, c.dayOfMonth, c.timeOfDay, c.end, c.number, c.zone, c.duration}, func(column int) bool { return column < 0 })
}

func (c *clock) found() bool { return max(c.date, c.timeOfDay, c.number) >= 0 }

// bindClock decides whether a key is read as a series of periods, and from which columns.
func (b *binding) bindClock() error {
	f, keys := b.frame, b.request.Keys
	b.seriesKey = -1
	key := -1
	for i, k := range keys {
		if k.Time && (key < 0 || b.keys[i] == unbound) {
			key = i
		}
	}
	if key < 0 {
		key = slices.Index(b.keys, unbound)
	}
	for i, column := range b.keys {
		if key < 0 && len(keys[i].Members) > 0 && isPeriodNumber(keys[i].Members[0]) && f.isStampColumn(column) {
			key = i // dates under the name of a set of numbers
		}
	}
	own := unbound
	if key >= 0 {
		own = b.keys[key]
	}
	if column := max(own, 0); key >= 0 && keys[key].Time && f.holdsDayNumbers(column) {
		return diag.Errorf(f.place(f.sample[0].line, column), "%s looks like a spreadsheet's number for a date", f.sample[0].cell(column)).Fix("format the column as dates, and save the file again")
	}
	takenBefore := slices.Clone(b.taken)
	c := b.findClock(own)
	switch free := b.free(); {
	case key < 0:
	case !keys[key].Time:
		// A plain set takes the dates as periods only if they are not its members, and nothing else could be.
		first := 0
		if len(free) > 0 {
			first = free[0]
		}
		if c.date < 0 || f.most(c.date, b.labelers[key].knows) || f.most(first, b.labelers[key].knows) && b.holdsText(first) ||
			b.request.Content == KeysOnly && f.zoneColumn >= 0 && !b.taken[f.zoneColumn] || c.date > 0 && !b.taken[0] && f.layout == "" && b.holdsText(0) && len(keys) == 1 {
			key = -1
		}
	case own >= 0 && !slices.Contains(c.columns(), own), own >= 0 && own != c.number && f.most(own, b.labelers[key].knows):
		key = -1 // labels such as jan or h01
	case !c.found():
		spare := len(free)
		if b.values == nil && b.request.Content != KeysOnly {
			spare--
		}
		headed := len(free) > 1 && isPeriodNumber(f.columns[free[len(free)-1]].text) && (len(keys) == 1 || key == 1 || b.keys[1-min(key, 1)] >= 0) && b.values == nil
		switch {
		case headed:
			key = -1
		case spare > 0 && free[0] == 0 && f.most(0, isPeriodNumber) && (f.columns[0].unit == "" || f.columns[0].unit == "h") && (len(keys) > 1 || b.countsUp(0)):
			c.number, b.taken[0] = 0, true
		case len(keys) > 1 || spare > 0 && b.holdsText(free[0]) && free[0] == 0 || len(f.sample) == 1 && len(free) > 1:
			key = -1
		}
	}
	if key < 0 {
		b.taken = takenBefore
		return b.bindDateRange()
	}
	if c.number >= 0 && (c.timeOfDay >= 0 || c.date >= 0 && b.hasTimes(c.date)) {
		if own == c.number && keys[key].Members != nil && !hasInstants(keys[key].Periods) && f.most(own, b.labelers[key].knows) && c.date >= 0 && !b.options.resample.given() && !b.wholeSeries(own, key) {
			c.date, c.timeOfDay, c.end = -1, -1, -1
		} else {
			c.number = -1
		}
	}
	b.clock, b.seriesKey, b.keys[key] = c, key, byClock
	if heads := b.free(); b.values == nil && b.request.Content != KeysOnly && c.date >= 0 && max(c.number, c.timeOfDay) < 0 && len(heads) >= 23 && !slices.Contains(b.keys, unbound) &&
		!slices.ContainsFunc(heads, func(column int) bool { s, ok := anyPeriod(f.columns[column].text); return !ok || s.dated }) {
		b.wide, b.values, c.across = true, heads, true // a day a row
	}
	if c.date < 0 && !c.across {
		return b.bindDateRange()
	}
	return nil
}

// wholeSeries reports whether a column holds as many labels as the key has members.
func (b *binding) wholeSeries(column, key int) bool {
	return len(b.frame.distinct(column)) >= len(b.request.Keys[key].Members)
}

// countsUp tells a column that numbers the rows from a series of whole values.
func (b *binding) countsUp(column int) bool {
	if b.frame.columns[column].text == "" {
		return true
	}
	steps := 0
	for i, r := range b.frame.sample[min(1, len(b.frame.sample)):] {
		this, _ := periodNumber(r.cell(column))
		if last, _ := periodNumber(b.frame.sample[i].cell(column)); this-last == 1 || last-this == 1 {
			steps++
		}
	}
	return 2*steps >= len(b.frame.sample)-1
}

// bindDateRange finds dates for since and until where no key is a dated series.
func (b *binding) bindDateRange() error {
	o := b.options
	if !o.since.given() && !o.until.given() {
		return nil
	}
	for column := range b.frame.columns {
		if b.clock == nil && b.frame.isStampColumn(column) {
			b.clock = newClock(b)
			b.clock.date, b.taken[column] = column, true
			return nil
		}
	}
	if o.since.firm() || o.until.firm() {
		return diag.Errorf(b.frame.header(), "since and until need a column of dates, and the file has none")
	}
	return nil
}

// decideOrder settles dates such as 03/04/2025 by the option, the file's other dates, or the layout.
func (c *clock) decideOrder(certain, first bool) bool {
	if c.order == "" && certain {
		c.order = map[bool]string{true: "dmy", false: "mdy"}[first]
	}
	if c.order == "" && !c.unsure {
		f := c.binding.frame
		witness := func(certain, first bool) bool {
			if certain {
				c.decideOrder(certain, first)
			}
			return first
		}
		for rows := f.atHeader.fork(); c.order == "" && rows.next(); {
			for column, cell := range rows.cells {
				if column == c.date || c.across && rows.line == f.headerLine {
					parseStamp(cell, witness)
				}
			}
		}
		if c.order == "" {
			c.order = f.dates
		}
		if c.order == "" {
			c.order = c.binding.options.dates.text
		}
		c.unsure = c.order == ""
	}
	return c.order != "mdy"
}

func (c *clock) parse(r *row, column int) (stamp, error) {
	cell, f := r.cell(column), c.binding.frame
	s, ok := parsePeriod(cell, c.dayFirst)
	switch {
	case c.unsure:
		return s, diag.Errorf(f.place(r.line, column), "%s is ambiguous: the day or the month may come first", cell).Fix("say which, dmy or mdy: %s", c.binding.options.spell("dates", "dmy"))
	case column == c.number && (!ok || !s.numbered):
		return s, diag.Errorf(f.place(r.line, column), "%q is not the number of a period", cell).Fix("mend the row, or start it with # to leave it out")
	case !ok || column == c.date && !s.dated || column == c.timeOfDay && (s.numbered || s.dated):
		return s, diag.Errorf(f.place(r.line, column), "%q is not a date or time%s", cell, map[string]string{"dmy": " with the day first", "mdy": " with the month first"}[c.order]).
			Fix("write it as 2025-10-26 02:00, or start the row with # to leave it out")
	}
	return s, nil
}

// at combines a date with a time of day or a period's number.
func (s stamp) at(within stamp) stamp {
	within.wall += s.wall
	within.dated = within.dated || s.dated
	return within
}

func (c *clock) read(r *row) (s stamp, err error) {
	switch {
	case c.month >= 0:
		text := fmt.Sprintf("%s-%s-%s", foldLabel(r.cell(c.date)), foldLabel(r.cell(c.month)), foldLabel(r.cell(c.dayOfMonth)))
		var ok bool
		if s, ok = parseStamp(text, nil); !ok {
			return s, diag.Errorf(c.binding.frame.place(r.line, c.date), "%s is not a date", text)
		}
	case c.date >= 0:
		if s, err = c.parse(r, c.date); err != nil {
			return s, err
		}
	case !c.found() && !c.across:
		c.rows++
		s = stamp{number: c.rows, numbered: true}
	}
	for _, column := range [...]int{c.timeOfDay, c.number, c.end} {
		if column < 0 {
			continue
		}
		part, err := c.parse(r, column)
		if err != nil {
			return s, err
		}
		if column == c.end {
			s = s.through(part)
		} else {
			s = s.at(part)
		}
	}
	if c.zone >= 0 && !s.zoned && s.timed {
		if hours, ok := offsetsByName[strings.ToLower(r.cell(c.zone))]; ok {
			s.offset, s.zoned = hours*hour, true
		} else if zone := zoneNamed(r.cell(c.zone)); zone != nil {
			c.location = zone
		}
	}
	if c.duration >= 0 && s.length == 0 {
		cell := r.cell(c.duration)
		hours, ok := parseNumber(strings.ReplaceAll(cell, ",", "."), '.')
		if s.length = int64(hours*hour + 0.5); !ok || hours > 1e6 || s.length < 1 {
			return s, diag.Errorf(c.binding.frame.place(r.line, c.duration), "%q is not a duration in hours", cell)
		}
	}
	return s, nil
}
