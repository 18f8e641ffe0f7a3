package compile

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hmlc/internal/diag"
	"hmlc/internal/results"
	"hmlc/lang/ast"
)

// output is a plot or a matrix. One of decisions is made after each solve, and one of data when the script ends.
type output struct {
	usage   usage
	decides bool
	add     func(*frame, *results.Result)
}

var plotStyles = []string{"line", "step", "bar", "stack", "scatter", "heat", "duration"}

func (c *checker) addOutput(at ast.Node, parts []series, add func(*frame, *results.Result)) {
	if c.body.stage != nil || c.inLoop {
		panic(c.at(at).errorf("a plot or a matrix cannot stand in a stage or a loop").Fix("put it after the solve; a simulation's means are read as stage.name.l"))
	}
	o := &output{add: add}
	for _, part := range parts {
		o.usage.add(part.usage)
		o.decides = o.decides || part.decides
	}
	c.body.outputs = append(c.body.outputs, o)
}

func (c *checker) plot(s *ast.Command) {
	given := c.attributes(s.Word, s.Attributes, "as against where")
	var plot results.Plot
	if style := given.value("as"); style != nil {
		if plot.Style = style.Extent().Source(); !slices.Contains(plotStyles, plot.Style) {
			panic(c.at(style).errorf("there is no style called %s", plot.Style).Fix("%s", diag.Suggest(plot.Style, plotStyles)))
		}
	}
	plot.Title, plot.Style = nameOfPart(s.Values[0].Extent().Through(s.Values[len(s.Values)-1])), cmp.Or(plot.Style, "line")
	if text := given.value("description"); text != nil {
		plot.Title = text.(*ast.Text).Text
	}
	shown := slices.Clone(s.Values)
	if against := given.value("against"); against != nil {
		shown = append(shown, against)
	}
	var parts []series
	for _, e := range shown {
		parts = append(parts, c.outputSeries(e, given.value("where")))
	}
	c.addOutput(s, parts, func(f *frame, r *results.Result) {
		made := plot
		for i, part := range parts {
			if i < len(s.Values) {
				made.Series = append(made.Series, part.table(f))
			} else {
				made.Against = part.table(f)
			}
		}
		r.Plots = append(r.Plots, made)
	})
}

func (c *checker) outputSeries(e, where ast.Expression) series {
	if len(c.outer.binders) > 0 && (c.wholeSymbol(e) == nil || where != nil) {
		panic(c.at(e).errorf("an indexed use can only show whole symbols").Fix("name the expression with expr, and show that name"))
	}
	return c.series(e, where)
}

// declareMatrix checks `write name by prices: values;`. The last index runs across, and the others down; by names the rows.
func (c *checker) declareMatrix(d *ast.Declaration) {
	given := c.attributes(d.Kind, d.Attributes, "by")
	c.refuseDomain(d)
	about := c.describe(d, given)
	parts := []series{c.outputSeries(d.Body, nil)}
	if by := given.value("by"); by != nil {
		parts = append(parts, c.outputSeries(by, nil))
	}
	c.addOutput(d, parts, func(f *frame, r *results.Result) {
		values := parts[0].table(f)
		if len(values.Axes) == 0 {
			panic(about.errorf("a matrix needs indices").Fix("write a symbol that has some"))
		}
		matrix := matrixOf(values, about)
		if len(parts) > 1 {
			labelRows(&matrix, parts[1].table(f), about.site)
		}
		r.Matrices = append(r.Matrices, matrix)
	})
	c.define(d.Name, &about)
}

func matrixOf(t *results.Table, about named) results.Matrix {
	last := len(t.Axes) - 1
	m := results.Matrix{Name: about.name, Description: about.description, Unit: t.Unit, Columns: t.Axes[last]}
	for _, axis := range t.Axes[:last] {
		m.Rows.Name += ", " + axis.Name
	}
	m.Rows.Name = m.Rows.Name[min(2, len(m.Rows.Name)):]
	rows := map[string]int{}
	for entry, value := range t.Values {
		label := cmp.Or(entryLabel(t, entry, last), t.Name)
		row, listed := rows[label]
		if !listed {
			row, rows[label] = len(m.Values), len(m.Values)
			m.Rows.Labels, m.Values = append(m.Rows.Labels, label), append(m.Values, slices.Repeat([]float64{math.NaN()}, len(m.Columns.Labels)))
		}
		m.Values[row][t.Codes[last][entry]] = value
	}
	return m
}

// entryLabel joins an entry's labels on the first axes.
func entryLabel(t *results.Table, entry, axes int) (label string) {
	for axis := range axes {
		if axis > 0 {
			label += ", "
		}
		label += t.Label(axis, entry)
	}
	return label
}

func labelRows(m *results.Matrix, by *results.Table, at site) {
	names := map[string]string{}
	for entry, value := range by.Values {
		names[entryLabel(by, entry, len(by.Axes))] = results.Readable(value)
	}
	for i, label := range m.Rows.Labels {
		if m.Rows.Labels[i] = names[label]; names[label] == "" {
			panic(at.errorf("%s has no value for the row %s", by.Name, label).Fix("give it the matrix's indices without the last"))
		}
	}
	if m.Rows.Name = lastPart(by.Name); by.Unit != "" {
		m.Rows.Name += " [" + by.Unit + "]"
	}
}

func (t *template) reportOutputs(r *results.Result) {
	for _, o := range t.body.outputs {
		if o.decides && o.usage.latest < t.recipe.horizon && t.model.available(o.usage) {
			o.add(t.frame, r)
		}
	}
}

// mostCharted is the size beyond which an input is not carried into the result.
const mostCharted = 200_000

// reportData adds to the last result what the script worked out, and the inputs that charts may show.
func (m *Model) reportData(r *results.Result) {
	if !r.Status.Solved() {
		return
	}
	f := m.newFrame()
	for _, p := range m.main.params {
		timed := slices.ContainsFunc(p.domain.binders, func(b binder) bool { return b.set.root.timed })
		switch {
		case (p.assigned || p.datum.late) && m.available(p.usage):
			table := f.table(p, results.Computation)
			if r.Tables = append(r.Tables, table); len(table.Axes) == 0 && len(table.Values) == 1 && p.datum.late && p.into == nil {
				r.Figures = append(r.Figures, results.Part{Name: p.name, Value: table.Values[0], Unit: table.Unit})
			}
		case timed && p.via == nil && p.domain.span() <= mostCharted && m.available(p.usage):
			r.Tables = append(r.Tables, f.table(p, results.Param))
		case len(p.domain.binders) == 1 && p.unit.String() == "" && p.into == nil && p.via == nil && p.domain.span() <= mostCharted && m.available(p.usage):
			// Shares that add up to one may be the probabilities by which charts weigh scenarios.
			if table := f.table(p, results.Param); len(table.Values) > 1 && math.Abs(floats.Sum(table.Values)-1) < 1e-6 {
				r.Tables = append(r.Tables, table)
			}
		}
	}
	for _, o := range m.main.outputs {
		if !o.decides && m.available(o.usage) {
			o.add(f, r)
		}
	}
}
