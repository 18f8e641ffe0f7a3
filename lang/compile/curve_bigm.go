package compile

import "slices"

// The papers' selection shares one set of segments among all the curves, with a binary at every kink, and for each
// curve c switches its value off with a constant:
//
//	-M (1 - s[c]) <= y - f[c](d) <= M (1 - s[c]),   M = the most by which another curve differs from it
//
// Its relaxation is much weaker than the default's. Curves with different points share the union of them.
func (u *curveUse) rewriteBigM(r *rewriter, on linear) {
	u.loose, u.encoding = false, "shared segments with a binary at each kink, and two big-M rows for each curve, as --formulation bigm asks"
	xs := sharedPoints(u.lines)
	steps := r.shares(xs, on, func(int) bool { return true })
	low, high := u.resultRange(r.declared)
	var along linear
	for c, line := range u.lines {
		var total sums
		previous := 0.0
		for k, x := range xs {
			y, after := line.sides(x, 0)
			if k > 0 && xs[k-1] == x {
				y = after
			}
			if k == 0 {
				total.add(on, x, y)
			} else {
				total.add(r.single(steps[k-1], 1, 0), x-xs[k-1], y-previous)
			}
			previous = y
		}
		along = total.x
		guard := r.single(u.options[c], -1, 1)
		difference := r.capture(func() {
			r.add(u.result, 1)
			r.addLinear(total.y, -1)
		})
		r.impliedSide(guard, difference, 1, high-min(0, slices.Min(line.y)))
		r.impliedSide(guard, difference, -1, max(0, slices.Max(line.y))-low)
		r.keepInside(line, guard, on, along, xs)
	}
	u.tieArgument(r, along)
}

// keepInside confines the argument to a selected line that is shorter than the shared points.
func (r *rewriter) keepInside(line *polyline, guard, on, along linear, xs []float64) {
	for _, limit := range [][3]float64{{-1, line.first(), xs[0]}, {1, line.last(), xs[len(xs)-1]}} {
		if side, end, outermost := limit[0], limit[1], limit[2]; end != outermost {
			r.impliedSide(guard, r.capture(func() {
				r.addLinear(along, 1)
				r.addLinear(on, -end)
			}), side, side*(outermost-end))
		}
	}
}

// sharedPoints is every line's x in order, twice where any of them jumps.
func sharedPoints(lines []*polyline) []float64 {
	var xs, jumps []float64
	for _, line := range lines {
		for k, x := range line.x {
			if k > 0 && x == line.x[k-1] {
				jumps = append(jumps, x)
			}
		}
		xs = append(xs, line.x...)
	}
	slices.Sort(xs)
	slices.Sort(jumps)
	xs = append(slices.Compact(xs), slices.Compact(jumps)...)
	slices.Sort(xs)
	return xs
}
