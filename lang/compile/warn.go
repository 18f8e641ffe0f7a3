package compile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"hmlc/internal/results"
)

// negligible is what a solver's tolerances may leave of a zero.
const negligible = 1e-6

// warnOf speaks of each expression that is declared with `warn` and is not zero in the table that find gives for it.
func (m *Model) warnOf(expressions []*expression, find func(name string) *results.Table, measure string) {
	for _, e := range expressions {
		if !e.warns {
			continue
		}
		table := find(e.name)
		if table == nil {
			continue
		}
		worst, count := 0, 0
		for entry, value := range table.Values {
			if math.Abs(value) > negligible {
				if count++; count == 1 || math.Abs(value) > math.Abs(table.Values[worst]) {
					worst = entry
				}
			}
		}
		if count == 0 {
			continue
		}
		name := e.name
		if len(table.Axes) > 0 {
			labels := make([]string, len(table.Axes))
			for axis := range labels {
				labels[axis] = table.Label(axis, worst)
			}
			name += "(" + strings.Join(labels, ", ") + ")"
		}
		text := strings.TrimSpace(fmt.Sprintf("%s is %s %s", name, results.Readable(table.Values[worst]), table.Unit)) + measure
		if count > 1 {
			text += fmt.Sprintf(", the largest of %d that are not zero", count)
		}
		m.host.Warn(strings.TrimSuffix(text+": "+e.description, ": "))
	}
}

func tableIn(tables []*results.Table, kind results.Kind) func(string) *results.Table {
	return func(name string) *results.Table {
		if i := slices.IndexFunc(tables, func(t *results.Table) bool { return t.Name == name && t.Kind == kind }); i >= 0 {
			return tables[i]
		}
		return nil
	}
}
