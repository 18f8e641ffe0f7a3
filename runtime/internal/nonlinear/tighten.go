package nonlinear

import (
	"math"

	"hmlc/internal/base/work"
	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

// The planes lie the closer to a function, the narrower its cell is. So each argument is minimised and maximised over
// the root relaxation, among the points that cost no more than the best plan.

// mostTightening bounds the rows times the solves of one pass.
const mostTightening = 2e7

func (p *proof) tighten() {
	const passes = 6
	if cost := p.board.best().cost; math.Abs(cost-p.stalledAt) < 0.03*(cost-p.rooted.Objective) {
		return
	}
	for range passes {
		axes := p.openAxes()
		solves := float64(2 * len(axes))
		if p.rooted.Status != solvers.Optimal || p.done() || len(axes) == 0 ||
			solves*float64(p.root.Rows()) > mostTightening || !p.affords(p.root.Rows(), solves) {
			return
		}
		before := p.rooted.Objective
		p.work += solves * float64(p.root.Rows())
		for i, reach := range p.probe(axes) {
			axes[i].narrow(reach)
		}
		p.solveRoot(p.relax())
		if !p.isWorthwhile(p.rooted.Objective - before) {
			p.stalledAt = p.board.best().cost
			return
		}
	}
}

// openAxes lists the arguments that have a range whether or not any link is on.
func (p *proof) openAxes() (axes []*axis) {
	listed := map[*axis]bool{}
	list := func(a *axis) {
		if !listed[a] && width(span(a.edges)) > 1e-4*a.first {
			listed[a], axes = true, append(axes, a)
		}
	}
	for i, at := range p.regions {
		if l := &p.links[i]; l.alwaysOn() && !l.Convex {
			list(at.x)
		}
		list(at.y)
	}
	return axes
}

// probe finds the range of each axis. One core finds the lower ends, and another the upper ones.
func (p *proof) probe(axes []*axis) []band {
	b := newBuilder(call.WithoutIntegers(p.root.Problem))
	if best := p.board.best(); best.exists() && len(b.Quadratic) == 0 {
		cost := sum{Constant: b.Offset}
		for j, value := range b.Cost {
			if value != 0 {
				cost.Columns, cost.Values = append(cost.Columns, int32(j)), append(cost.Values, value)
			}
		}
		b.AddRow(math.Inf(-1), best.cost+1000*noise(best.cost)-cost.Constant, cost.Columns, cost.Values)
	}
	b.Offset, b.Quadratic = 0, nil
	var ends [2][]float64
	_, _ = work.Each(max(p.options.Threads, 1), len(ends), func(_, end int) error { // no job fails
		ends[end] = p.probeSide(newBuilder(b.Problem), axes, float64(2*end-1))
		return nil
	})
	reaches := make([]band, len(axes))
	for i := range axes {
		reaches[i] = band{Low: ends[0][i], High: ends[1][i]}
	}
	return reaches
}

func (p *proof) probeSide(b *builder, axes []*axis, side float64) (ends []float64) {
	const margin = 1e-5 // for the solver's tolerance
	l := p.newLinear()
	defer l.close()
	for _, a := range axes {
		clear(b.Cost)
		b.Offset = 0
		b.charge(-side, a.sum)
		end := side * math.Inf(1)
		if found := l.solve(b.Problem, solvers.Options{Small: true, Primal: true}); found.Status == solvers.Optimal {
			end = side * (margin*a.first - found.Objective)
		}
		ends = append(ends, end)
	}
	return ends
}
