package compile

import (
	"cmp"
	"fmt"
	"slices"

	"hmlc/internal/diag"
)

// mostMeasured is the most entries that a recorded symbol has in one stage.
const mostMeasured = 1e6

// measures are what a simulation can record.
func (s *stageBody) measures() []shaped {
	var all []shaped
	for _, state := range s.states {
		all = append(all, state)
	}
	for _, v := range s.body.variables {
		if !v.internal {
			all = append(all, v)
		}
	}
	for _, e := range s.body.expressions {
		all = append(all, e)
	}
	for _, t := range s.body.totals {
		all = append(all, t)
	}
	return all
}

// recorded keeps the measures that the model itself reads, and then the narrowest for as long as they fit the limit.
func (b *stageBlock) recorded(m *Model) (kept []*indexed, omitted []string) {
	all := b.known.measures()
	width := func(s shaped) float64 { return s.shape().domain.span() }
	room, fits := float64(m.options.Limits.Recorded)/float64(b.over.set.size), map[shaped]bool{}
	for _, s := range slices.SortedStableFunc(slices.Values(all), func(x, y shaped) int { return cmp.Compare(width(x), width(y)) }) {
		room -= width(s)
		fits[s] = width(s) <= mostMeasured && (room >= 0 || m.reads(s))
	}
	for _, s := range all {
		if fits[s] {
			kept = append(kept, s.shape())
		} else {
			omitted = append(omitted, s.shape().name)
		}
	}
	return kept, omitted
}

func (m *Model) reads(s shaped) bool {
	e, isExpression := s.(*expression)
	return isExpression && e.warns || slices.ContainsFunc(m.main.watches, func(w *watch) bool { return w.of.about() == &s.shape().named })
}

func (b *stageBlock) warnOfUnrecorded(m *Model) {
	if _, omitted := b.recorded(m); len(omitted) > 0 {
		m.host.Warn(fmt.Sprintf("%s: to save memory, these have no tables: %s; read one with .l, or raise --limit recorded=%d",
			b.name, diag.FirstFewOf(omitted, 5), m.options.Limits.Recorded))
	}
}
