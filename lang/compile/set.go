package compile

import (
	"math"
	"slices"
	"strconv"
	"sync"
	"time"

	"hmlc/internal/data"
	"hmlc/internal/diag"
	"hmlc/internal/results"
)

// set is an ordered list of members. Everywhere in the compiler a member is its position in the root set.
type set struct {
	name         string
	parent, root *set
	datum        *datum
	open         bool // waits for data to give its members
	size         int

	members  []int32 // of a subset, in its order
	position []int32 // of a subset: where each root member stands in it, or -1

	labels  []string  // of a root; nil for a run of whole numbers
	lowest  float64   // of such a run
	numbers []float64 // the labels as numbers, where they all are
	byLabel func() map[string]int32
	factors []*set // of a product

	timed   bool
	step    time.Duration // where declared
	periods []data.Period
	elapsed []float64 // hours before each period, then to the end
}

// indexName is a name for a set. A set's own name and each alias are different indices over the same members.
type indexName struct {
	named
	set *set
}

func newRoot(name string) *set {
	s := &set{name: name}
	s.root = s
	s.byLabel = sync.OnceValue(func() map[string]int32 {
		index := make(map[string]int32, len(s.labels))
		for i, number := range s.numbers {
			index[formatMember(number)] = int32(i)
		}
		for i, label := range s.labels {
			index[label] = int32(i)
		}
		return index
	})
	return s
}

func (s *set) known() bool { return s.datum.filled }

// member is the i-th member, counting from 0.
func (s *set) member(i int) int32 {
	if s.parent != nil {
		return s.members[i]
	}
	return int32(i)
}

// place is where a member stands in s, or -1.
func (s *set) place(member int32) int32 {
	if s.parent != nil {
		return s.position[member]
	}
	return member
}

func (s *set) label(member int32) string {
	if s.root.labels == nil {
		return formatMember(s.root.lowest + float64(member))
	}
	return s.root.labels[member]
}

func (s *set) appendLabel(text []byte, member int32) []byte {
	if s.root.labels == nil {
		return strconv.AppendInt(text, int64(s.root.lowest)+int64(member), 10)
	}
	return append(text, s.root.labels[member]...)
}

func (s *set) allLabels() []string {
	if s.labels != nil {
		return s.labels
	}
	labels := make([]string, s.size)
	for i := range labels {
		labels[i] = s.label(s.member(i))
	}
	return labels
}

func (s *set) numeric() bool { return s.root.labels == nil || s.root.numbers != nil }

func (s *set) number(member int32) float64 {
	if s.root.labels == nil {
		return s.root.lowest + float64(member)
	}
	return s.root.numbers[member]
}

// find returns the root member with a label, or -1.
func (s *set) find(label string) int32 {
	if s.root.labels == nil {
		if number, err := strconv.ParseFloat(label, 64); err == nil {
			return s.findNumber(number)
		}
	} else if member, ok := s.root.byLabel()[label]; ok {
		return member
	}
	return -1
}

func (s *set) findNumber(number float64) int32 {
	if whole := math.Round(number); math.Abs(number-whole) < 1e-9 {
		number = whole
	}
	if s.root.labels != nil {
		return s.find(formatMember(number))
	}
	if offset := number - s.root.lowest; offset >= 0 && offset < float64(s.root.size) && offset == math.Trunc(offset) {
		return int32(offset)
	}
	return -1
}

// mustFind returns the member of s with a label.
func (s *set) mustFind(label string, at site) int32 {
	member := s.find(label)
	if member < 0 || s.place(member) < 0 {
		panic(s.notMember(label, at))
	}
	return member
}

func (s *set) notMember(label string, at site) *diag.Error {
	fault := at.errorf("%s is not a member of %s", label, s.name)
	if s.numeric() && s.size > 12 {
		return fault.Fix("its members run from %s to %s", s.label(s.member(0)), s.label(s.member(s.size-1)))
	}
	return fault.Fix("%s", diag.Suggest(label, s.allLabels()))
}

func formatMember(number float64) string { return strconv.FormatFloat(number+0, 'f', -1, 64) }

// fillRoot gives a root its members, which must differ.
func (s *set) fillRoot(labels []string) {
	s.labels, s.size, s.open = slices.Clip(labels), len(labels), false
	numbers := make([]float64, len(labels))
	for i, label := range labels {
		number, err := strconv.ParseFloat(label, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return
		}
		numbers[i] = number
	}
	s.numbers = numbers
}

func (s *set) fillSubset(members []int32) {
	s.members, s.size, s.open = members, len(members), false
	s.position = slices.Repeat([]int32{-1}, s.root.size)
	for i, member := range members {
		s.position[member] = int32(i)
	}
}

func (s *set) setPeriods(periods []data.Period) {
	s.periods, s.elapsed = periods, make([]float64, len(periods)+1)
	var sum time.Duration
	for i, period := range periods {
		sum += period.Duration
		s.elapsed[i+1] = sum.Hours()
	}
}

func (s *set) hours(member int32) float64 { return s.root.periods[member].Duration.Hours() }

// ownPeriods lists the periods of the members of s, in its order.
func (s *set) ownPeriods() []data.Period {
	if s.parent == nil || !s.root.timed {
		return s.periods
	}
	periods := make([]data.Period, s.size)
	for i, member := range s.members {
		periods[i] = s.root.periods[member]
	}
	return periods
}

func (s *set) axis(name string) results.Axis {
	axis := results.Axis{Name: name, Labels: s.allLabels()}
	for _, period := range s.ownPeriods() {
		axis.Hours = append(axis.Hours, period.Duration.Hours())
		if !period.Start.IsZero() {
			axis.Starts = append(axis.Starts, period.Start)
		}
	}
	if len(axis.Starts) != len(axis.Hours) {
		axis.Starts = nil
	}
	return axis
}
