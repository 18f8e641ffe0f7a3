package report

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"hmlc/internal/results"
)

// What a table is, as far as its unit and the words of the trade tell.
var (
	powerUnit   = regexp.MustCompile(`^[kMG]W$`)
	energyUnit  = regexp.MustCompile(`^[kMGT]Wh$`)
	priceUnit   = regexp.MustCompile(`^[A-Za-z]{3,4}/[kM]Wh$`)
	volumeUnit  = regexp.MustCompile(`^([hkM]?m3|ft3|af)$`)
	storageWord = regexp.MustCompile(`(?i)level|content|stor(age|ed)|reservoir|volume`)
	flowWord    = regexp.MustCompile(`(?i)spill|release|inflow|discharge|turbin|pump`)
	reserveWord = regexp.MustCompile(`(?i)reserve|regulation|\bband|spinning|headroom|footroom|standby|\b[am]?fr[rc]\b`)
	downWord    = regexp.MustCompile(`(?i)down|footroom`)
	outputWord  = regexp.MustCompile(`(?i)power|output|generat|schedule|produc|dispatch`)
	moneyUnit   = regexp.MustCompile(`^[kM]?[A-Z]{3}$`)
	profitWord  = regexp.MustCompile(`(?i)profit`)
	tradedName  = regexp.MustCompile(`(?i)^(offer|sold|sales?)$`)
)

func wording(t *results.Table) string {
	return strings.ReplaceAll(t.Name, "_", " ") + " " + t.Description
}

// chooser decides which charts a result gets.
type chooser struct {
	*results.Result
	used map[*results.Table]bool
}

// horizontal is the axis to draw a table along: the stage of a trajectory, a time set, or a long run of whole numbers.
func (ch chooser) horizontal(t *results.Table) int {
	switch {
	case t.Kind == results.Trajectory && len(t.Axes) > 0:
		return stageAxis(t)
	case t.TimeAxis() >= 0:
		return t.TimeAxis()
	}
	fewest := 6
	if slices.ContainsFunc(ch.Tables, func(other *results.Table) bool { return other.TimeAxis() >= 0 }) {
		fewest = mostSeries + 1 // beside a time set, a few numbers are more likely plants
	}
	for axis := len(t.Axes) - 1; axis >= 0; axis-- {
		if values, ok := numbers(t.Axes[axis].Labels); ok && len(values) >= fewest && slices.IsSorted(values) && ch.chances(t.Axes[axis]) == nil {
			return axis
		}
	}
	return -1
}

func isBlank(t *results.Table) bool {
	return len(t.Values) == 0 || t.Members == nil && !slices.ContainsFunc(t.Values, func(value float64) bool { return math.Abs(value) > 1e-7 })
}

// take returns the tables that have something new to show along an axis and pass a test.
func (ch chooser) take(most int, test func(*results.Table) bool) []*results.Table {
	var taken []*results.Table
	for _, t := range ch.Tables {
		if len(taken) < most && !ch.used[t] && !isBlank(t) && ch.horizontal(t) >= 0 && !ch.repeats(t) && test(t) {
			taken, ch.used[t] = append(taken, t), true
		}
	}
	return taken
}

func isDecided(t *results.Table) bool {
	return t.Kind == results.Variable || t.Kind == results.Expression || t.Kind == results.Trajectory
}

func isStorage(t *results.Table) bool {
	words := wording(t)
	return isDecided(t) && (volumeUnit.MatchString(t.Unit) && (storageWord.MatchString(words) || !flowWord.MatchString(words)) ||
		(t.Unit == "" || energyUnit.MatchString(t.Unit)) && storageWord.MatchString(t.Name))
}

// charts draws a table along its horizontal axis, in the form that suits what it holds.
func (ch chooser) charts(t *results.Table) []*chart {
	x := ch.horizontal(t)
	over, weight := ch.spreadOf(t, x)
	others := axesBut(t, append(over, x)...)
	if t.Members != nil && len(t.Axes) > 2 || t.Members != nil && over != nil {
		return nil
	}
	if t.Members != nil || over == nil && len(others) <= 1 && t.Unit == "" && isSwitch(t.Values) {
		return []*chart{heatMap(t, x, append(others, -1)[0], allEntries(t), false)}
	}
	all := split(t, others)
	if over == nil && len(others) == 1 && len(all) > 5 && len(all) <= heatRows && !isStorage(t) && isDecided(t) {
		return []*chart{heatMap(t, x, others[0], allEntries(t), false)} // so many steps would hide each other
	}
	if over == nil && len(all) <= mostSeries || len(over) == 1 && len(t.Axes[over[0]].Labels)*len(all) <= 4 {
		c, a := newChart(t, x, false)
		c.addLines(t, x, a, !isStorage(t), "")
		if change := changeIn(t, x); change != nil && isStorage(t) {
			beside, _ := newChart(change, x, false)
			beside.addLines(change, x, a, false, "")
			return []*chart{c, beside}
		}
		return []*chart{c}
	}
	if over == nil || len(all) > 8 || len(all) > 4 && !isStorage(t) {
		all = split(t, nil)
		over = axesBut(t, x)
	}
	var charts []*chart
	for _, s := range all {
		c, a := newChart(t, x, false)
		var names []string
		for _, axis := range over {
			names = append(names, fmt.Sprintf("%s (%d)", t.Axes[axis].Name, len(t.Axes[axis].Labels)))
		}
		if c.Note = "Spread over " + strings.Join(names, " and ") + "."; s.name != "" {
			c.Title += ": " + s.name
		}
		if t.Kind == results.Marginal && ch.meanNote(t, x) != "" {
			c.Note += " A marginal includes its scenario's weight in the objective."
		}
		c.addFan(t, x, a, s.entries, weight, !isStorage(t))
		charts = append(charts, c)
	}
	return charts
}

func (ch chooser) chartsOf(most int, test func(*results.Table) bool) (charts []*chart) {
	for _, t := range ch.take(most, test) {
		charts = append(charts, ch.charts(t)...)
	}
	return charts
}

// decisions draws the variables that have no time axis as bars.
func (ch chooser) decisions() (charts []*chart) {
	for _, t := range ch.Tables {
		if t.Kind != results.Variable || ch.used[t] || isBlank(t) || len(t.Axes) == 0 || len(t.Axes) > 2 || len(t.Values) < 2 || len(charts) == 6 || ch.horizontal(t) >= 0 {
			continue
		}
		if x := len(t.Axes) - 1; len(t.Values) <= 60 && len(split(t, axesBut(t, x))) <= mostSeries {
			c, a := newChart(t, x, false)
			c.addBars(strands(t, x, ""), a)
			charts = append(charts, c)
		}
	}
	return charts
}

// sections lists the page's charts, the model's own first.
func (ch chooser) sections() []section {
	var own, water, risks []*chart
	for _, p := range ch.Plots[:min(len(ch.Plots), 24)] {
		own = append(own, ch.plot(p)...)
	}
	for _, t := range ch.Tables {
		if t.Kind == results.WaterValue && len(t.Axes) > 1 && len(t.Values) > 0 && len(water) < 8 {
			water, ch.used[t] = append(water, waterValueCharts(t)...), true
		}
	}
	for _, risk := range ch.Risks[:min(len(ch.Risks), 4)] {
		risks = append(risks, riskCharts(risk)...)
	}
	if risks == nil {
		risks = ch.profitByScenario()
	}
	schedule, isStore := ch.schedule(), oneForEachStore()
	for _, m := range ch.Matrices {
		ch.used[m.Table()] = true
	}
	for _, p := range ch.Plots {
		for _, t := range p.Series {
			ch.used[t] = ch.used[t] || !isStorage(t)
		}
	}
	return []section{
		{"Charts", own},
		{"Schedule", schedule},
		{"Bids", bidCharts(ch.Matrices)},
		{"Risk", risks},
		{"Water values", water},
		{"Simulation", append(totalsCharts(ch.Result), ch.simulated()...)},
		{"Reservoirs", ch.chartsOf(4, func(t *results.Table) bool { return t.Kind != results.Trajectory && isStore(t) })},
		{"Decisions", append(ch.chartsOf(8, func(t *results.Table) bool {
			return t.Kind != results.Param && t.Kind != results.Marginal && t.Kind != results.Trajectory && !isInner(t) && varies(t)
		}), ch.decisions()...)},
		{"Curves", curveCharts(ch.Curves)},
		{"Convergence", convergenceCharts(ch.Result)},
		{"Marginals", ch.chartsOf(2, isPriceLike)},
		{"Inputs", ch.chartsOf(4, func(t *results.Table) bool {
			return t.Kind == results.Param && (t.Unit != "" || t.Description != "") && varies(t)
		})},
	}
}
