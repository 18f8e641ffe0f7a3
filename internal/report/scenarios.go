package report

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"hmlc/internal/results"
)

var (
	scenarioSet = regexp.MustCompile(`(?i)^(path|scenarios?|scen|omega|w)$`)
	chanceWord  = regexp.MustCompile(`(?i)prob|chance|likel`)
)

// chances are the probabilities of an axis's members if it is a set of scenarios, and otherwise nil.
func (ch chooser) chances(a results.Axis) []float64 {
	if stated := ch.statedChances(a); stated != nil || !ch.looksLikeScenarios(a) {
		return stated
	}
	return slices.Repeat([]float64{1}, len(a.Labels))
}

func (ch chooser) statedChances(a results.Axis) []float64 {
	if a.Hours != nil {
		return nil
	}
	for _, t := range ch.Tables {
		if (t.Kind == results.Param || t.Kind == results.Computation) && t.Unit == "" && len(t.Axes) == 1 && t.Axes[0].Name == a.Name &&
			len(t.Values) == len(a.Labels) && len(t.Values) > 1 && slices.Min(t.Values) >= 0 && math.Abs(total(t.Values)-1) < 1e-6 &&
			(chanceWord.MatchString(wording(t)) || ch.looksLikeScenarios(a)) {
			return series{entries: allEntries(t)}.values(t, 0)
		}
	}
	for _, risk := range ch.Risks {
		// Plants and scenarios may both be numbered 1 to 8, so a risk that names its set must name this one.
		_, over, named := strings.Cut(risk.Name, "(")
		if slices.Equal(risk.Labels, a.Labels) && len(risk.Probabilities) == len(a.Labels) &&
			(!named || slices.Contains(strings.FieldsFunc(over, func(r rune) bool { return strings.ContainsRune("(), ", r) }), a.Name)) {
			return risk.Probabilities
		}
	}
	return nil
}

// looksLikeScenarios holds for a set that is named so, or a numbered one with a series of the price for each member.
func (ch chooser) looksLikeScenarios(a results.Axis) bool {
	if a.Hours != nil || scenarioSet.MatchString(a.Name) {
		return a.Hours == nil
	}
	priced := slices.ContainsFunc(ch.Tables, func(t *results.Table) bool {
		return t.Kind == results.Param && t.Name == "price" && len(t.Axes) == 2 && t.TimeAxis() >= 0 && t.Axes[1-t.TimeAxis()].Name == a.Name
	})
	if !priced {
		return false
	}
	_, numbered := numbers(a.Labels)
	return numbered
}

// meanNote says how expected weighs a table's scenarios.
func (ch chooser) meanNote(t *results.Table, x int) string {
	over, _ := ch.spreadOf(t, x)
	for _, axis := range over {
		if ch.statedChances(t.Axes[axis]) == nil {
			return "Means over " + t.Axes[axis].Name + ", with equal weights."
		}
	}
	if over == nil {
		return ""
	}
	return "Expected values."
}

func total(values []float64) (sum float64) {
	for _, value := range values {
		sum += orZero(value)
	}
	return sum
}

// spreadOf finds the axes of scenarios, and each entry's chance.
func (ch chooser) spreadOf(t *results.Table, x int) (axes []int, weight func(entry int) float64) {
	var chances [][]float64
	for _, axis := range axesBut(t, x) {
		if of := ch.chances(t.Axes[axis]); of != nil {
			axes, chances = append(axes, axis), append(chances, of)
		}
	}
	return axes, func(entry int) float64 {
		product := 1.0
		for i, axis := range axes {
			product *= chances[i][t.Codes[axis][entry]]
		}
		return product
	}
}

// expected averages a table over its scenarios.
func (ch chooser) expected(t *results.Table, x int) (mean *results.Table, meanX int, averaged bool) {
	over, weight := ch.spreadOf(t, x)
	if over == nil {
		return t, x, false
	}
	kept := axesBut(t, over...)
	mean = &results.Table{Name: t.Name, Description: t.Description, Unit: t.Unit, Kind: t.Kind, Codes: make([][]int32, len(kept))}
	for _, axis := range kept {
		mean.Axes = append(mean.Axes, t.Axes[axis])
	}
	for _, s := range split(t, kept) {
		sum, weights := 0.0, 0.0
		for _, entry := range s.entries {
			sum, weights = sum+weight(entry)*t.Values[entry], weights+weight(entry)
		}
		for i, axis := range kept {
			mean.Codes[i] = append(mean.Codes[i], t.Codes[axis][s.entries[0]])
		}
		mean.Values = append(mean.Values, sum/weights)
	}
	return mean, slices.Index(kept, x), true
}
