package nonlinear

import (
	"fmt"
	"slices"

	"hmlc/internal/contract/relation"
	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

// The relaxation cuts the arguments of each link into intervals, and so its graph into cells. Each cell c has a weight
// w[c] and its own copy of x, y and the value, which lie between planes:
//
//	sum of w[c] = on,   sum of x[c] = x,   sum of z[c] = z,   z[c] <= a x[c] + b y[c] + k w[c]
//
// Binaries choose the intervals. The part of y that no cell takes belongs to the off state. Links with the same y share
// its binaries.

// axis is an argument with the ends of its intervals.
type axis struct {
	sum
	edges []float64
	first float64 // its width at the start
}

func newAxis(argument sum, reach band) *axis {
	return &axis{sum: argument, edges: []float64{reach.Low, reach.High}, first: width(reach)}
}

func (a *axis) intervals() int { return len(a.edges) - 1 }

func (a *axis) interval(k int) band { return band{Low: a.edges[k], High: a.edges[k+1]} }

// narrow keeps the part within a band.
func (a *axis) narrow(to band) {
	old := span(a.edges)
	kept := band{Low: clamp(to.Low, old), High: clamp(max(to.High, to.Low), old)}
	a.edges = pointsWithin(kept, a.edges)
	if len(a.edges) == 1 {
		a.edges = append(a.edges, kept.High)
	}
}

// region is what is known of where one link lies.
type region struct {
	x, y    *axis
	touches []touch
}

// touch is a plane that a solution has asked for, with the point at which it did.
type touch struct {
	plane
	x, y float64
}

func (s *system) newRegions() []region {
	regions, shared := make([]region, len(s.links)), map[string]*axis{}
	for i, l := range s.links {
		key := fmt.Sprint(l.Y)
		if shared[key] == nil {
			shared[key] = newAxis(l.Y, l.YRange)
		}
		shared[key].narrow(l.YRange)
		regions[i] = region{x: newAxis(l.X, l.XRange), y: shared[key]}
	}
	return regions
}

// relaxation is a linear problem that holds every plan.
type relaxation struct {
	*builder
	copies  []cellCopy
	choices map[*axis][]sum // the weight of each interval
}

// cellCopy is a cell with its columns and the rows of its planes.
type cellCopy struct {
	*cell
	owner, xInterval, yInterval int // the link, and the intervals of its axes
	weight, x, y, z             sum
	planeRows                   []int32
}

func (s *system) relax(regions []region) *relaxation {
	r := &relaxation{builder: newBuilder(s.base), choices: map[*axis][]sum{}}
	for i := range s.links {
		if l := &s.links[i]; !l.Convex && !isUnlimited(l) {
			r.owner = i
			r.writeLink(l, regions[i])
		}
	}
	s.writeTangents(r.builder)
	return r
}

// relaxCoarsely gives each surface its best value over all y, and leaves the other links free. That is far quicker.
func (s *system) relaxCoarsely() *solvers.Problem {
	b := newBuilder(s.base)
	for i := range s.links {
		l := &s.links[i]
		if _, domain := l.domain(); l.Kind == relation.Surface && width(overlap(l.YRange, domain)) >= 0 {
			c := newCell(l, l.XRange, overlap(l.YRange, domain))
			b.confine(l.X, l.XRange, l.On)
			for _, p := range c.planes() {
				p = c.resting(plane{side: p.side, xSlope: p.xSlope})
				b.add(p.side, l.value).add(-p.side*p.xSlope, l.X).add(-p.side*p.constant, l.On).atMostZero()
			}
		}
	}
	return call.WithoutIntegers(b.Problem)
}

func isUnlimited(l *link) bool { return !(width(l.XRange)+width(l.YRange) < everywhere.High) }

// choose gives each interval of an axis a binary, unless there is only one.
func (r *relaxation) choose(a *axis, total sum) []sum {
	if a.intervals() == 1 {
		return []sum{total}
	}
	if r.choices[a] == nil {
		for range a.intervals() {
			r.choices[a] = append(r.choices[a], r.binary())
		}
		for _, chosen := range r.choices[a] {
			r.add(1, chosen)
		}
		r.add(-1, total).equals(0)
	}
	return r.choices[a]
}

func (r *relaxation) writeLink(l *link, at region) {
	_, domain := l.domain()
	var copies []cellCopy
	for row := range at.y.intervals() {
		y := overlap(at.y.interval(row), domain)
		for column := 0; column < at.x.intervals() && width(y) >= 0; column++ {
			c := newCell(l, at.x.interval(column), y)
			copies = append(copies, cellCopy{cell: c, owner: r.owner, xInterval: column, yInterval: row})
		}
	}
	if len(copies) == 1 && at.y.intervals() == 1 {
		copies[0].weight, copies[0].x, copies[0].y, copies[0].z = l.On, l.X, l.Y, l.value
		if l.hasY() && !l.alwaysOn() {
			copies[0].y = r.column(0, everywhere)
			r.tieY(l, at.y, copies)
		}
	} else {
		r.split(l, at, copies)
	}
	for i := range copies {
		r.writeCell(&copies[i], at.touches)
	}
	r.copies = append(r.copies, copies...)
}

// split gives each cell its own columns, which add up to those of the link.
func (r *relaxation) split(l *link, at region, copies []cellCopy) {
	addUp := func(whole sum, bounds band, part func(*cellCopy) *sum) {
		for i := range copies {
			*part(&copies[i]) = r.column(0, bounds)
			r.add(1, *part(&copies[i]))
		}
		r.add(-1, whole).equals(0)
	}
	addUp(l.On, share, func(c *cellCopy) *sum { return &c.weight })
	addUp(l.X, everywhere, func(c *cellCopy) *sum { return &c.x })
	addUp(l.value, everywhere, func(c *cellCopy) *sum { return &c.z })
	if at.x.intervals() > 1 {
		for column, chosen := range r.choose(at.x, l.On) {
			r.addWeights(copies, func(c cellCopy) bool { return c.xInterval == column }).add(-1, chosen).equals(0)
		}
	}
	if l.hasY() {
		for i := range copies {
			copies[i].y = r.column(0, everywhere)
		}
		r.tieY(l, at.y, copies)
	}
}

func (r *relaxation) addWeights(copies []cellCopy, counts func(cellCopy) bool) *builder {
	for _, c := range copies {
		if counts(c) {
			r.add(1, c.weight)
		}
	}
	return r.builder
}

// tieY puts what the cells leave of y in the chosen interval, with the weight that they leave.
func (r *relaxation) tieY(l *link, y *axis, copies []cellCopy) {
	choices := r.choose(y, one)
	for row := 0; row < len(choices) && len(choices) > 1; row++ {
		r.addWeights(copies, func(c cellCopy) bool { return c.yInterval == row }).add(-1, choices[row]).atMostZero()
	}
	for end, side := range []float64{-1, 1} {
		r.add(side, l.Y)
		for row, chosen := range choices {
			r.add(-side*y.edges[row+end], chosen)
		}
		for _, c := range copies {
			r.add(-side, c.y).add(side*y.edges[c.yInterval+end], c.weight)
		}
		r.atMostZero()
	}
}

func (r *relaxation) writeCell(c *cellCopy, touches []touch) {
	r.confine(c.x, c.cell.x, c.weight)
	if c.hasY() {
		r.confine(c.y, c.cell.y, c.weight)
	}
	planes := c.planes()
	for _, t := range touches {
		if c.holds(t.x, t.y) {
			planes = append(planes, c.resting(t.plane))
		}
	}
	for k, p := range planes {
		if !slices.Contains(planes[:k], p) {
			r.add(p.side, c.z).add(-p.side*p.xSlope, c.x).add(-p.side*p.ySlope, c.y).add(-p.side*p.constant, c.weight)
			c.planeRows = append(c.planeRows, r.atMostZero())
		}
	}
}
