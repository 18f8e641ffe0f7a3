package miqp

import (
	"cmp"
	"math"
	"slices"

	"hmlc/solvers"
)

const (
	// A search of this many warm linear solves for each integer costs about as much as one by the inner back end.
	solvesPerInteger                    = 10
	leastLinearSolves, mostLinearSolves = 120, 1000
	// fewLinearSolves is for a problem that is not Small, once it has a solution and proof is out of reach.
	fewLinearSolves = 12
	largestBranched = 5000 // columns; beyond it only the root is solved, for its tangents
)

// tree is a short search over the master's relaxation, which adds tangents as it goes. It follows one branch to its
// end and goes on from the open one with the best bound. It settles most small problems alone, and leaves the others
// a solution and the tangents that matter.
type tree struct {
	*run
	budget  int
	root    float64
	waiting []*node
	bound   float64 // the least among the branches that were left
	open    bool    // one of those may hold a better solution
	rises   map[int32]*[2]mean
	typical mean
}

// node is the part of its parent in which a column keeps within narrower bounds.
type node struct {
	parent       *node
	column       int32
	lower, upper float64
	bound        float64
	side         int     // 0 below the parent's value, 1 above
	distance     float64 // from that value
}

// mean is how much a branch has raised the bound, for each unit that its column had to move.
type mean struct{ sum, count float64 }

func (m *mean) add(rise float64) { m.sum, m.count = m.sum+rise, m.count+1 }

func (m mean) or(otherwise float64) float64 {
	if m.count == 0 {
		return otherwise
	}
	return m.sum / m.count
}

func (r *run) branch() (proven bool, err error) {
	t := &tree{run: r, bound: math.Inf(1), rises: map[int32]*[2]mean{}}
	r.rounder.reset(&r.problem)
	if t.budget = leastLinearSolves; r.options.Small {
		t.budget = min(max(solvesPerInteger*len(r.rounder.columns), t.budget), mostLinearSolves)
	}
	if r.options.NodeLimit > 0 && r.options.Hint != nil {
		t.budget = r.options.NodeLimit
	}
	for n := (&node{bound: r.best.Bound}); n != nil && err == nil; {
		if n, err = t.visit(n); n == nil {
			n = t.mostPromising()
		}
	}
	if t.enter(nil); err != nil {
		return false, err
	}
	if r.best.Values != nil {
		t.bound = min(t.bound, r.best.Objective)
	}
	if !math.IsInf(t.bound, 1) {
		r.best.Bound = max(r.best.Bound, t.bound)
	}
	return !t.open, nil
}

func (t *tree) mostPromising() *node {
	if len(t.waiting) == 0 {
		return nil
	}
	best := slices.MinFunc(t.waiting, func(a, b *node) int { return cmp.Compare(a.bound, b.bound) })
	t.waiting = slices.DeleteFunc(t.waiting, func(n *node) bool { return n == best })
	return best
}

// enter gives the master's integers the bounds of a node, or for nil their own.
func (t *tree) enter(n *node) {
	m := &t.master
	for _, j := range t.rounder.columns {
		m.Lower[j], m.Upper[j] = wholeBounds(t.problem.Lower[j], t.problem.Upper[j])
	}
	for ; n != nil && n.parent != nil; n = n.parent {
		m.Lower[n.column], m.Upper[n.column] = max(m.Lower[n.column], n.lower), min(m.Upper[n.column], n.upper)
	}
}

// visit bounds a node, and returns the child to go on with, if any.
func (t *tree) visit(n *node) (*node, error) {
	m, atRoot := &t.master, n.parent == nil
	for round := 0; !t.beaten(n.bound) && t.budget > 0; round++ {
		t.enter(n)
		linear, err := t.relax(atRoot)
		if err != nil || linear.Status == solvers.Infeasible {
			if round == 0 && !atRoot && t.best.Values != nil {
				t.learn(n, t.best.Objective)
			}
			return nil, err
		}
		if linear.Status != solvers.Optimal {
			t.budget = 0
			break
		}
		if round == 0 && !atRoot {
			t.learn(n, linear.Objective)
		}
		if n.bound = max(n.bound, linear.Objective); atRoot {
			t.root = n.bound
		}
		if gapAt := t.options.GapAt; gapAt != nil && atRoot && round == 0 {
			scale := t.scale * t.screen.Scale
			t.options.AbsoluteGap = max(t.options.AbsoluteGap, math.Abs(scale)*gapAt(linear.Values, linear.Objective/scale))
		}
		x, allowed := linear.Values, t.allowance(n.bound)/2
		rounded, fractions := t.rounder.round(x, m.Lower, m.Upper)
		if !slices.ContainsFunc(fractions, fraction.blocked) {
			t.offer(rounded)
			t.giveUpIfHopeless()
		}
		if t.beaten(n.bound) {
			break
		}
		if (len(fractions) == 0 || round < 3) && m.separate(x, allowed) {
			continue
		}
		if len(fractions) == 0 || m.Columns() > largestBranched {
			break
		}
		if atRoot {
			if err := t.guess(x, rounded, fractions); err != nil {
				return nil, err
			}
		}
		return t.split(n, x, fractions), nil
	}
	t.bound, t.open = min(t.bound, n.bound), t.open || !t.beaten(n.bound)
	return nil, nil
}

// relax solves the master's relaxation. The root's takes up a hint, and leaves the next.
func (t *tree) relax(atRoot bool) (*solvers.Solution, error) {
	t.budget--
	options := solvers.Options{Relax: true, Hint: t.options.Hint, Basis: t.master.basis, WantBasis: atRoot && t.options.Hint != nil}
	if t.best.Values != nil && !atRoot {
		options.Cutoff = &t.best.Objective
	}
	if t.master.basis != nil {
		t.master.basis, t.relaxation.forget = nil, true // editing the last problem would only keep a basis that is not wanted
	}
	linear, err := t.call(&t.relaxation, &t.master.Problem, options)
	if err == nil && linear.Basis != nil {
		t.hint = t.master.hint(&t.problem, linear.Basis)
	}
	return linear, err
}

// giveUpIfHopeless cuts the search short where the integers are many and the root's bound is far from the best solution.
func (t *tree) giveUpIfHopeless() {
	if !t.options.Small && len(t.rounder.columns) > 12 && t.best.Objective-t.root > 3*t.allowance(t.best.Objective) {
		t.budget = min(t.budget, fewLinearSolves)
	}
}

func (t *tree) learn(n *node, objective float64) {
	if t.rises[n.column] == nil {
		t.rises[n.column] = new([2]mean)
	}
	rise := max(objective-n.bound, 0) / n.distance
	t.rises[n.column][n.side].add(rise)
	t.typical.add(rise)
}

// middleStep is the step at which the fractional ones would change from 1 to 0 if they kept their sum. Branching there
// settles all on one side of it.
func (t *tree) middleStep(fractions []fraction, x []float64) (fraction, bool) {
	var steps []fraction
	sum := 0.0
	for _, f := range fractions {
		if slices.Contains(t.options.Steps, f.column) {
			steps, sum = append(steps, f), sum+x[f.column]
		}
	}
	if !slices.ContainsFunc(steps, fraction.blocked) {
		return fraction{}, false
	}
	return steps[min(int(sum), len(steps)-1)], true
}

// split branches on the column that promises to raise the bound most on both sides.
func (t *tree) split(n *node, x []float64, fractions []fraction) *node {
	promise := func(f fraction) float64 {
		var rises [2]mean
		if known := t.rises[f.column]; known != nil {
			rises = *known
		}
		const slight = 1e-6 // keeps one side of no promise from hiding the other
		typical := t.typical.or(1)
		return max(rises[0].or(typical)*f.lacking[0], slight) * max(rises[1].or(typical)*f.lacking[1], slight)
	}
	f := slices.MaxFunc(fractions, func(a, b fraction) int { return cmp.Compare(promise(a), promise(b)) })
	if step, ok := t.middleStep(fractions, x); ok {
		f = step
	}
	value := x[f.column]
	children := [2]*node{
		{parent: n, column: f.column, lower: math.Inf(-1), upper: math.Floor(value), bound: n.bound, side: 0},
		{parent: n, column: f.column, lower: math.Ceil(value), upper: math.Inf(1), bound: n.bound, side: 1},
	}
	for side, child := range children {
		child.distance = max(f.lacking[side], 1e-3)
	}
	t.waiting = append(t.waiting, children[1-f.easier()])
	return children[f.easier()]
}
