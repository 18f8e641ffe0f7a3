package report

import (
	"cmp"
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
	reserveWord = regexp.MustCompile(`(?i)reserve|regulation|\bband|spinning|\b[am]?fr[rc]\b`)
	downWord    = regexp.MustCompile(`(?i)down`)
	outputWord  = regexp.MustCompile(`(?i)power|output|generat|schedule|produc|dispatch`)
	scenarioSet = regexp.MustCompile(`(?i)^(path|scenarios?|scen|omega)$`)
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
	case t.Kind == results.Trajectory && len(t.Axes) > 1:
		return 1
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

// chances are the probabilities of an axis's members if it is a set of scenarios, and otherwise nil.
func (ch chooser) chances(a results.Axis) []float64 {
	if a.Hours != nil {
		return nil
	}
	for _, t := range ch.Tables {
		if t.Kind == results.Param && t.Unit == "" && len(t.Axes) == 1 && t.Axes[0].Name == a.Name && len(t.Values) == len(a.Labels) && len(t.Values) > 1 &&
			slices.Min(t.Values) >= 0 && math.Abs(total(t.Values)-1) < 1e-6 && (len(t.Values) > mostSeries || chanceWord.MatchString(wording(t))) {
			return series{entries: allEntries(t)}.values(t, 0)
		}
	}
	for _, risk := range ch.Risks {
		if slices.Equal(risk.Labels, a.Labels) && len(risk.Probabilities) == len(a.Labels) {
			return risk.Probabilities
		}
	}
	if scenarioSet.MatchString(a.Name) {
		return slices.Repeat([]float64{1}, len(a.Labels))
	}
	return nil
}

var chanceWord = regexp.MustCompile(`(?i)prob|chance|likel`)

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

func isBlank(t *results.Table) bool {
	return len(t.Values) == 0 || t.Members == nil && !slices.ContainsFunc(t.Values, func(value float64) bool { return math.Abs(value) > 1e-7 })
}

// take returns the tables not yet drawn that have something to show along an axis and pass a test.
func (ch chooser) take(most int, test func(*results.Table) bool) []*results.Table {
	var taken []*results.Table
	for _, t := range ch.Tables {
		if len(taken) < most && !ch.used[t] && !isBlank(t) && ch.horizontal(t) >= 0 && test(t) {
			taken, ch.used[t] = append(taken, t), true
		}
	}
	return taken
}

func isDecided(t *results.Table) bool {
	return t.Kind == results.Variable || t.Kind == results.Expression
}

// priceFor finds the energy price on a table's horizontal axis, preferring an input to a marginal.
func (ch chooser) priceFor(on results.Axis) *results.Table {
	var best *results.Table
	bestScore := 0
	for _, t := range ch.Tables {
		x := ch.horizontal(t)
		if x < 0 || isBlank(t) || t.Axes[x].Name != on.Name || len(t.Axes[x].Labels) != len(on.Labels) || reserveWord.MatchString(wording(t)) {
			continue
		}
		over, _ := ch.spreadOf(t, x)
		named := strings.Contains(strings.ToLower(wording(t)), "price")
		if len(t.Axes) > 1+len(over) || !priceUnit.MatchString(t.Unit) && (t.Unit != "" || !named) {
			continue
		}
		score := 1
		for bonus, has := range map[int]bool{1: t.Kind == results.Param, 2: named, 4: t.Name == "price"} {
			if has {
				score += bonus
			}
		}
		if score > bestScore {
			best, bestScore = t, score
		}
	}
	return best
}

func (ch chooser) schedule() []*chart {
	isPower := func(t *results.Table) bool {
		return isDecided(t) && powerUnit.MatchString(t.Unit) && !reserveWord.MatchString(wording(t))
	}
	var main []*results.Table
	for _, test := range []func(*results.Table) bool{
		func(t *results.Table) bool { return isPower(t) && outputWord.MatchString(wording(t)) }, isPower,
		func(t *results.Table) bool {
			return isDecided(t) && energyUnit.MatchString(t.Unit) && outputWord.MatchString(wording(t))
		},
	} {
		if main == nil {
			main = ch.take(1, test)
		}
	}
	if main == nil {
		return nil
	}
	t, x, averaged := ch.expected(main[0], ch.horizontal(main[0]))
	c, a := newChart(t, x, true)
	layers := strands(t, x, "")
	if layers[0].name == "" {
		layers[0].name = t.Name
	}
	if c.addStack(layers, a); averaged {
		c.Note, ch.used[main[0]] = strings.TrimSpace("Expected values. "+c.Note), false
	}
	if found := ch.priceFor(t.Axes[x]); found != nil {
		price, priceX, averaged := ch.expected(found, ch.horizontal(found))
		xs, ys := a.trace(series{entries: allEntries(price)}.values(price, priceX), true)
		c.add(price.FullName()+" (right)", layer{shape: line, color: alert, xs: xs, ys: ys, right: true})
		c.right, c.Title, ch.used[found] = &axis{label: withUnit(price.FullName(), price.Unit)}, c.Title+" against "+price.FullName(), !averaged
	}
	return append([]*chart{c}, ch.reserveBands(t, x)...)
}

// reserveBands piles each reserve on the total schedule, or hangs it below where it is named downward.
func (ch chooser) reserveBands(schedule *results.Table, x int) []*chart {
	reserves := ch.take(6, func(t *results.Table) bool {
		on := t.Axes[ch.horizontal(t)]
		return t.Kind == results.Variable && t.Unit == schedule.Unit && reserveWord.MatchString(wording(t)) && on.Name == schedule.Axes[x].Name && len(on.Labels) == len(schedule.Axes[x].Labels)
	})
	if reserves == nil {
		return nil
	}
	c, fine := newChart(schedule, x, true)
	a, size := fine.coarser(mostPoints / 2)
	c.Title, c.Note, c.y.zero = "Reserve bands around the schedule", "Totals. A reserve whose name or description says down hangs below the schedule; the others stand on it.", true
	totals := func(t *results.Table, x int) []float64 {
		sums := make([]float64, len(t.Axes[x].Labels))
		for entry, value := range t.Values {
			sums[t.Codes[x][entry]] += value
		}
		return averaged(sums, size)
	}
	base := totals(schedule, x)
	edges := map[bool][]float64{true: slices.Clone(base), false: slices.Clone(base)}
	for i, reserve := range reserves {
		down := downWord.MatchString(wording(reserve))
		xs, lows := a.steps(edges[down])
		mean, meanX, _ := ch.expected(reserve, ch.horizontal(reserve))
		for period, value := range totals(mean, meanX) {
			edges[down][period] += map[bool]float64{true: -value, false: value}[down]
		}
		_, highs := a.steps(edges[down])
		c.add(caption(reserve), layer{shape: area, color: faded(colorOf(i+1), 0.6), xs: xs, ys: highs, lows: lows})
	}
	xs, ys := a.steps(base)
	c.add(schedule.Name, layer{shape: line, color: ink, xs: xs, ys: ys})
	return []*chart{c}
}

func isStorage(t *results.Table) bool {
	words := wording(t)
	return (isDecided(t) || t.Kind == results.Trajectory) && (volumeUnit.MatchString(t.Unit) && (storageWord.MatchString(words) || !flowWord.MatchString(words)) ||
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
	if over == nil || len(all) > 4 {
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

// simulated pairs each trajectory's fan with its duration curve.
func (ch chooser) simulated() (charts []*chart) {
	isTrajectory := func(t *results.Table) bool { return t.Kind == results.Trajectory && t.Members == nil }
	for _, t := range append(ch.take(4, func(t *results.Table) bool { return isTrajectory(t) && isStorage(t) }), ch.take(6, isTrajectory)...) {
		charts = append(charts, ch.charts(t)...)
		if t.Axes[0].Name != "path" {
			continue
		}
		c := &chart{Title: "Duration curve of " + t.Name, y: axis{label: cmp.Or(t.Unit, t.Name)}}
		all := split(t, axesBut(t, 0, 1, t.TimeAxis()))
		if len(all) > mostSeries {
			all = split(t, nil)
		}
		for _, s := range all {
			c.addDuration(t, s.name, s.entries)
		}
		charts = append(charts, c)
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
	var own, bids, water, risks []*chart
	for _, p := range ch.Plots[:min(len(ch.Plots), 24)] {
		own = append(own, ch.plot(p)...)
	}
	for _, m := range ch.Matrices[:min(len(ch.Matrices), 4)] {
		bids = append(bids, matrixCharts(m)...)
	}
	for _, t := range ch.Tables {
		if t.Kind == results.WaterValue && len(t.Axes) > 1 && len(t.Values) > 0 && len(water) < 8 {
			water, ch.used[t] = append(water, waterValueCharts(t)...), true
		}
		// The fans show the means already.
		ch.used[t] = ch.used[t] || ch.Simulation != nil && t.Kind == results.Expression && strings.HasPrefix(t.Description, "Mean of ")
	}
	for _, risk := range ch.Risks[:min(len(ch.Risks), 4)] {
		risks = append(risks, riskCharts(risk)...)
	}
	return []section{
		{"Charts", own},
		{"Schedule", ch.schedule()},
		{"Water values", water},
		{"Simulation", append(totalsCharts(ch.Result), ch.simulated()...)},
		{"Reservoirs", ch.chartsOf(4, isStorage)},
		{"Bids", bids},
		{"Risk", risks},
		{"Decisions", append(ch.chartsOf(12, func(t *results.Table) bool { return t.Kind != results.Param && t.Kind != results.Marginal }), ch.decisions()...)},
		{"Marginals", ch.chartsOf(4, func(t *results.Table) bool { return t.Kind == results.Marginal })},
		{"Curves", curveCharts(ch.Curves)},
		{"Inputs", ch.chartsOf(6, func(t *results.Table) bool {
			return t.Kind == results.Param && slices.Min(t.Values) < slices.Max(t.Values)
		})},
		{"Convergence", convergenceCharts(ch.Result)},
	}
}
