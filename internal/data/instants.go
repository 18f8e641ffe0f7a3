package data

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"hmlc/internal/diag"
)

// span is a period in seconds: since 1970 where the series is dated, and otherwise its number or its time of day.
type span struct{ start, length int64 }

func (s span) end() int64 { return s.start + s.length }

// series is when each entry is, for the key that is read as periods.
type series struct {
	spans           []span
	dated, numbered bool
	countsHours     bool
	location        *time.Location
}

func hasInstants(periods []Period) bool { return len(periods) > 0 && !periods[0].Start.IsZero() }

func (s stamp) String() string {
	text := time.Unix(s.wall, 0).UTC()
	switch {
	case s.numbered && s.dated:
		return fmt.Sprintf("period %d of %s", s.number, text.Format(time.DateOnly))
	case s.numbered:
		return fmt.Sprint(s.number)
	case !s.dated:
		return text.Format("15:04")
	case !s.timed:
		return text.Format(time.DateOnly)
	}
	return text.Format("2006-01-02 15:04")
}

func instantText(instant time.Time) string {
	layout := "2006-01-02 15:04"
	if instant.Second() != 0 {
		layout += ":05"
	}
	if !Floating(instant) {
		layout += " -07:00"
	}
	return instant.Format(layout)
}

func (s *series) text(start int64) string {
	switch {
	case s.numbered:
		return fmt.Sprintf("period %d", start)
	case !s.dated:
		return stamp{wall: start}.String()
	}
	return instantText(time.Unix(start, 0).In(s.location))
}

func offsetAt(instant int64, zone *time.Location) int64 {
	_, offset := time.Unix(instant, 0).In(zone).Zone()
	return int64(offset)
}

// instantsOf returns when a zone's clocks show a reading: never (ok is false), once, or twice.
func instantsOf(wall int64, zone *time.Location) (early, late int64, ok bool) {
	before, after := offsetAt(wall-day, zone), offsetAt(wall+day, zone)
	early, late = wall-before, wall-after
	switch earlyShown, lateShown := before == after || offsetAt(early, zone) == before, before == after || offsetAt(late, zone) == after; {
	case earlyShown && lateShown:
		return early, late, true
	case lateShown:
		return late, late, true
	default:
		return early, early, earlyShown
	}
}

// commonZones are tried on a file that names no zone. Each changes its clocks at another local time or on other days.
var commonZones = []string{"Europe/Brussels", "Europe/Lisbon", "Europe/Helsinki", "America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"}

// placeInTime turns the stamps of one file's entries, which begin at first, into spans.
func (b *binding) placeInTime(first int, stamps []stamp) error {
	kind := series{dated: stamps[0].dated, numbered: stamps[0].numbered && !stamps[0].dated}
	for i, s := range stamps {
		if s.dated != kind.dated || s.numbered != stamps[0].numbered || first > 0 && (kind.dated != b.series.dated || kind.numbered != b.series.numbered) {
			return diag.Errorf(b.place(b.origins[first+i]), "%s: some periods are dated and others, such as %s, are not given in that way", b.request.Name, s).Fix("give all periods in one way")
		}
	}
	b.series.dated, b.series.numbered, b.series.countsHours = kind.dated, kind.numbered, b.clock.countsHours
	if kind.numbered {
		b.placeNumbers(first, stamps)
		return nil
	}
	groups, _ := b.groups(first, b.seriesKey)
	zone := b.zoneOf(stamps, groups)
	if b.series.location == nil || b.series.location == floating && first == 0 {
		b.series.location = zone
	} else if (zone == floating) != (b.series.location == floating) {
		return diag.Errorf(b.frame.header(), "this file and %s do not both say which clock they keep", b.frames[0].sheet.file).Fix("name it: %s", b.options.spell("timezone", "Europe/Madrid"))
	}
	if stamps[0].numbered {
		if err := b.clockNumbers(first, stamps, zone); err != nil {
			return err
		}
	}
	spans, err := b.resolve(first, stamps, groups, zone)
	if err != nil {
		return err
	}
	if err := b.measure(first, spans, zone, !slices.ContainsFunc(stamps, func(s stamp) bool { return s.timed })); err != nil {
		return err
	}
	b.series.spans = append(b.series.spans, spans...)
	return nil
}

// placeNumbers lets a file that starts its count again follow on from the files before it.
func (b *binding) placeNumbers(first int, stamps []stamp) {
	shift := int64(0)
	if first > 0 && len(b.keys) == 1 {
		lowest := slices.MinFunc(stamps, func(a, b stamp) int { return cmp.Compare(a.number, b.number) }).number
		highest := slices.MaxFunc(b.series.spans, func(a, b span) int { return cmp.Compare(a.start, b.start) }).start
		if lowest <= 1 && b.series.spans[0].start <= 1 {
			shift = highest + 1 - int64(lowest)
			b.note("%s numbers its periods anew, and is taken to follow the file before it", b.frame.sheet.file)
		}
	}
	for _, s := range stamps {
		b.series.spans = append(b.series.spans, span{int64(s.number) + shift, s.length})
	}
}

// zoneOf finds the clock that a file keeps: by its word, its offsets, the time set's, or how its own clock changes.
func (b *binding) zoneOf(stamps []stamp, groups []int32) *time.Location {
	known := b.clock.location
	if periods := b.request.Keys[b.seriesKey].Periods; known == nil && hasInstants(periods) && !Floating(periods[0].Start) {
		known = periods[0].Start.Location()
	}
	if known == nil && b.series.location != floating {
		known = b.series.location
	}
	switch {
	case known != nil:
		return known
	case !stamps[0].dated:
		return floating
	case stamps[0].zoned:
		if !slices.ContainsFunc(stamps, func(s stamp) bool { return s.offset != stamps[0].offset }) && stamps[0].offset == 0 {
			return time.UTC
		}
		for _, name := range commonZones {
			if zone := zoneNamed(name); !slices.ContainsFunc(stamps, func(s stamp) bool { return s.zoned && offsetAt(s.wall-int64(s.offset), zone) != int64(s.offset) }) {
				return zone
			}
		}
		return time.FixedZone("", int(stamps[0].offset))
	}
	for _, name := range commonZones[:4] {
		if zone := zoneNamed(name); changesLike(stamps, groups, zone) {
			b.note("%s names no time zone; its clock changes as that of %s does, which is assumed", b.frame.sheet.file, name)
			return zone
		}
	}
	return floating
}

// changesLike reports whether the first group's stamps skip or repeat an hour just where a zone's clocks do.
func changesLike(stamps []stamp, groups []int32, zone *time.Location) bool {
	if stamps[0].numbered {
		for midnight, day := range numberedDays(stamps) {
			if hours := dayLength(midnight, zone) / hour; hours != 24 && slices.Contains([]int64{hours, 2 * hours, 4 * hours}, int64(day.count(groups))) {
				return true
			}
		}
		return false
	}
	var walls []int64
	for i, s := range stamps {
		if groups[i] == 0 && s.timed {
			walls = append(walls, s.wall)
		}
	}
	if len(walls) > 0 && walls[0] > walls[len(walls)-1] {
		slices.Reverse(walls)
	}
	for i := 1; i < len(walls); i++ {
		switch jump := walls[i] - walls[i-1]; {
		case jump <= 0 && jump > -hour:
			if early, late, _ := instantsOf(walls[i], zone); early != late {
				return true
			}
		case i > 1 && jump == walls[i-1]-walls[i-2]+hour:
			if _, _, shown := instantsOf(walls[i]-1, zone); !shown && walls[i]%hour == 0 {
				return true
			}
		}
	}
	return false
}

func dayLength(midnight int64, zone *time.Location) int64 {
	start, _, _ := instantsOf(midnight, zone)
	end, _, _ := instantsOf(midnight+day, zone)
	return end - start
}

// numberedDay is the entries of one date whose periods are numbered.
type numberedDay struct {
	entries         []int
	lowest, highest int32
}

func (d *numberedDay) count(groups []int32) (count int) {
	for _, entry := range d.entries {
		if groups[entry] == groups[d.entries[0]] {
			count++
		}
	}
	return count
}

func numberedDays(stamps []stamp) map[int64]*numberedDay {
	days := map[int64]*numberedDay{}
	for i, s := range stamps {
		d := days[s.wall]
		if d == nil {
			d = &numberedDay{lowest: s.number}
			days[s.wall] = d
		}
		d.entries, d.lowest, d.highest = append(d.entries, i), min(d.lowest, s.number), max(d.highest, s.number)
	}
	return days
}

// clockNumbers turns a date and a period's number into a stamp. On the days when clocks change, numbers either run on
// (1 to 23, 1 to 25) or follow the clock, skipping or repeating one.
func (b *binding) clockNumbers(first int, stamps []stamp, zone *time.Location) error {
	days := numberedDays(stamps)
	base, single := int32(1), true
	for _, d := range days {
		base, single = min(base, d.lowest), single && d.lowest == d.highest
	}
	for midnight, d := range days {
		from := base
		if before := days[midnight-day]; before != nil && before.highest+1 == d.lowest {
			from = d.lowest // the count runs on through the days
		}
		count, step := int64(d.highest-from+1), int64(b.options.stepLength.Seconds())
		switch {
		case single && len(days) > 1:
			step = 0
		case b.options.step.firm():
		case count >= 92 && count <= 100:
			step = hour / 4
		case count >= 46 && count <= 50:
			step = hour / 2
		case count >= 23 && count <= 25 || b.clock.countsHours:
			step = hour
		case step == 0:
			if step = int64(b.request.Keys[b.seriesKey].Step.Seconds()); step == 0 {
				return b.needStep(b.origins[first+d.entries[0]], fmt.Sprintf("%s has %d periods", stamp{wall: midnight, dated: true}, count))
			}
		}
		start, _, _ := instantsOf(midnight, zone)
		length := dayLength(midnight, zone)
		byClock := length != day && count*step == day && !b.clock.across
		for _, i := range d.entries {
			s := &stamps[i]
			elapsed := int64(s.number-from) * step
			switch s.numbered, s.timed, s.length = false, step != 0, step; {
			case step == 0:
			case byClock:
				s.wall += elapsed
			case elapsed >= length && b.isEmpty(first+i):
				s.length = dropped
			case elapsed >= length:
				return diag.Errorf(b.place(b.origins[first+i]), "%s has %d hours, so it has no period %d of %s", stamp{wall: midnight, dated: true}, length/hour, s.number, lengthText(seconds(step))).
					Fix("name the zone whose clocks change that day, with %s; or the periods' length, with step", b.options.spell("timezone", "Europe/Madrid"))
			default:
				s.wall, s.zoned = start+elapsed, true
			}
		}
	}
	b.clock.ending = false
	return nil
}

// dropped is the length of an empty cell's stamp that stands for no period.
const dropped = -1

func seconds(count int64) time.Duration { return time.Duration(count) * time.Second }

func (r *reading) needStep(from origin, what string) error {
	return diag.Errorf(r.place(from), "%s: %s, and nothing says how long they are", r.request.Name, what).Fix("give their length: %s", r.options.spell("step", "1h"))
}

// resolve gives each stamp its instant. A reading that the clocks show twice is told apart by order within its group.
func (b *binding) resolve(first int, stamps []stamp, groups []int32, zone *time.Location) ([]span, error) {
	type reading struct {
		group int32
		wall  int64
	}
	twice := map[reading][]int{}
	spans := make([]span, len(stamps))
	for i, s := range stamps {
		spans[i] = span{s.wall - int64(s.offset), s.length}
		if s.zoned || zone == floating || !s.dated {
			continue
		}
		early, late, shown := instantsOf(s.wall, zone)
		spans[i].start = early
		switch _, _, justShown := instantsOf(s.wall-1, zone); {
		case early != late:
			twice[reading{groups[i], s.wall}] = append(twice[reading{groups[i], s.wall}], i)
		case shown || !s.timed || b.clock.ending && justShown && !b.isEmpty(first+i):
		case b.numbers == nil || b.isEmpty(first+i):
			spans[i].length = dropped
		default:
			return nil, diag.Errorf(b.place(b.origins[first+i]), "%s: there is no %s in %s, where the clocks went forward", b.request.Name, s, zone).
				Fix("if the file keeps another clock, name it: %s", b.options.spell("timezone", "UTC"))
		}
		// An interval across a change of the clocks is not as long as it reads, unless its end is written by the old clock.
		if s.length > hour && spans[i].length != dropped {
			end, _, _ := instantsOf(s.wall+s.length, zone)
			spans[i].length = max(end-early, 0)
		}
	}
	backwards := stamps[0].wall > stamps[len(stamps)-1].wall
	for at, entries := range twice {
		_, late, _ := instantsOf(at.wall, zone)
		switch i := entries[0]; {
		case len(entries) > 1 && backwards:
			spans[i].start = late
		case len(entries) > 1:
			spans[entries[1]].start = late
		case !backwards && passedBefore(stamps, groups, i):
			spans[i].start = late
		}
	}
	kept := 0
	b.keep(first, func(entry int) bool {
		s := spans[entry-first]
		if s.length != dropped {
			spans[kept] = s
			kept++
		}
		return s.length != dropped
	})
	return spans[:kept], nil
}

// passedBefore reports whether, within the last hour's rows, the group's clock has already shown a later reading.
func passedBefore(stamps []stamp, groups []int32, entry int) bool {
	for i := entry - 1; i >= 0 && stamps[i].wall > stamps[entry].wall-hour; i-- {
		if groups[i] == groups[entry] && stamps[i].wall > stamps[entry].wall && stamps[i].wall < stamps[entry].wall+hour {
			return true
		}
	}
	return false
}
