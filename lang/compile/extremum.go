package compile

import (
	"math"
	"slices"
)

// The largest of several expressions, y = max a[i], has two halves:
//
//	y >= a[i]                                             needs no binary
//	y <= a[i] + M[i] (1 - s[i]),  sum of s[i] = 1         M[i] = the most that another exceeds a[i]
//
// A smallest is minus the largest of the negatives, and abs(x) is max(x, -x).

// extremum is max, min or abs over its terms, or smax or smin over a domain.
type extremum struct {
	site
	domain *domain
	terms  []term
	sign   float64 // 1 for the largest, -1 for the smallest
}

func (e *extremum) each(f *frame, visit func(*term)) {
	empty := true
	e.domain.each(f, func() {
		for i := range e.terms {
			visit(&e.terms[i])
		}
		empty = false
	})
	if empty {
		panic(e.errorf("there is nothing to take the extreme of").Fix("widen the condition, or leave the case out"))
	}
}

func (e *extremum) value(f *frame) float64 {
	best := math.Inf(-1)
	e.each(f, func(t *term) { best = max(best, e.sign*t.comparable(f)) })
	return e.sign * best
}

func (e *extremum) emit(f *frame, scale float64) {
	var parts []linear
	floor := math.Inf(-1)
	e.each(f, func(t *term) {
		if part := f.linear(t, e.sign); part.fixed() {
			floor = max(floor, part.constant)
		} else {
			parts = append(parts, part)
		}
	})
	if len(parts) == 0 || floor > math.MaxFloat64 {
		parts = []linear{{constant: floor}}
	} else if finite(floor) {
		parts = append(parts, linear{constant: floor})
	}
	if len(parts) == 1 {
		f.addLinear(parts[0], scale*e.sign)
		return
	}
	f.add(f.shared(&largest{parts: parts}, e.site, "abs, min or max"), scale*e.sign)
}

type largest struct {
	constructBase
	parts []linear
}

func (l *largest) arguments() []linear { return l.parts }

func (l *largest) same(other construct) bool {
	o, ok := other.(*largest)
	return ok && slices.EqualFunc(l.parts, o.parts, linear.equal)
}

func (l *largest) exact(x []float64) float64 {
	best := math.Inf(-1)
	for _, part := range l.parts {
		best = max(best, part.at(x))
	}
	return best
}

func (l *largest) resultRange(b *ranges) (low, high float64) {
	low, high = math.Inf(-1), math.Inf(-1)
	for _, part := range l.parts {
		least, most := b.of(part)
		low, high = max(low, least), max(high, most)
	}
	if len(l.parts) == 2 && slices.Equal(l.parts[0].columns, l.parts[1].columns) &&
		slices.EqualFunc(l.parts[0].values, l.parts[1].values, func(a, b float64) bool { return a == -b }) {
		low = max(low, (l.parts[0].constant+l.parts[1].constant)/2)
	}
	return low, high
}

func (l *largest) narrow(b *ranges) {
	low, high := l.resultRange(b)
	b.tighten(l.result, low, high)
	for _, part := range l.parts {
		b.confine(part, math.Inf(-1), b.upper[l.result])
	}
}

func (l *largest) rewrite(r *rewriter) {
	atMost, atLeast := r.sides()
	l.encoding = "no binary: the model gains nothing from a value beyond the true one"
	excess := func(part linear) linear {
		return r.capture(func() {
			r.add(l.result, 1)
			r.addLinear(part, -1)
		})
	}
	// Bounds that were derived through the result need these rows, so they stand whenever the other half does.
	if atLeast || atMost {
		for _, part := range l.parts {
			r.addLinear(excess(part), 1)
			r.close(">=")
		}
	}
	if !atMost {
		return
	}
	l.loose, l.encoding = false, "a binary for each argument: the model would gain from a value beyond the true one"
	best, second := math.Inf(-1), math.Inf(-1)
	highs := make([]float64, len(l.parts))
	for i, part := range l.parts {
		highs[i] = r.limit(part, 1)
		best, second = max(best, highs[i]), max(second, min(best, highs[i]))
	}
	guards := make([]linear, len(l.parts))
	for i := range guards {
		if len(guards) == 2 && i == 1 {
			guards[i] = r.single(guards[0].columns[0], 1, 0)
		} else {
			guards[i] = r.single(r.binary(), -1, 1)
		}
		rival := best
		if highs[i] == best {
			rival = second
		}
		r.impliedSide(guards[i], excess(l.parts[i]), 1, rival-r.limit(l.parts[i], -1))
	}
	if len(guards) > 2 {
		for _, guard := range guards {
			r.add(guard.columns[0], 1)
		}
		r.constant = -1
		r.close("=")
	}
}
