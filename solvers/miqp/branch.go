package miqp

import (
	"math"

	"hmlc/solvers"
)

// A search of this many warm linear solves costs about as much as the set-up of one integer solve.
const (
	mostLinearSolves = 120
	lastLinearSolves = 12   // once there is a solution, and proof is out of reach
	largestBranched  = 5000 // columns; beyond it only the root is solved, for its tangents
)

// tree is a short depth-first search over the master's relaxation, which adds tangents as it goes.
// It settles many small problems alone, and leaves the others a solution and the tangents that matter.
type tree struct {
	*run
	budget int
	bound  float64 // the least among the leaves and the branches left open
	open   bool
	root   float64
}

func (r *run) branch() (proven bool, err error) {
	t := &tree{run: r, budget: mostLinearSolves, bound: math.Inf(1)}
	if err := t.visit(r.best.Bound, 0); err != nil {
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

// hopeless reports whether the integers are many and the root's bound is far from the best solution.
func (t *tree) hopeless() bool {
	free := 0
	for j, integer := range t.problem.Integer {
		if integer && t.problem.Lower[j] < t.problem.Upper[j] {
			free++
		}
	}
	return free > 12 && t.best.Objective-t.root > 3*t.allowance(t.best.Objective)
}

func (t *tree) leave(bound float64) {
	t.bound = min(t.bound, bound)
	t.open = t.open || !t.beaten(bound)
}

func (t *tree) visit(bound float64, depth int) error {
	m := &t.master
	for round := 0; !t.beaten(bound) && t.budget > 0; round++ {
		t.budget--
		linear, err := t.call(&t.relaxation, &m.Problem, solvers.Options{Relax: true})
		if err != nil || linear.Status == solvers.Infeasible {
			return err
		}
		if linear.Status != solvers.Optimal {
			t.budget = 0
			break
		}
		bound = max(bound, linear.Objective)
		if depth == 0 {
			t.root = bound
		}
		x, allowed := linear.Values, t.allowance(bound)/4
		j := t.fractional(x)
		if j < 0 {
			t.offer(x)
			if t.hopeless() {
				t.budget = min(t.budget, lastLinearSolves)
			}
			if t.beaten(bound) || !m.separate(x, allowed) {
				break
			}
			continue
		}
		if t.beaten(bound) {
			break
		}
		if depth == 0 && round < 5 && m.separate(x, max(allowed, 1e-5*math.Abs(bound))) {
			continue
		}
		if m.Columns() > largestBranched {
			break
		}
		return t.split(j, x[j], bound, depth)
	}
	t.leave(bound)
	return nil
}

func (t *tree) split(j int, value, bound float64, depth int) error {
	m := &t.master
	lower, upper := m.Lower[j], m.Upper[j]
	defer func() { m.Lower[j], m.Upper[j] = lower, upper }()
	sides := [2][2]float64{{lower, math.Floor(value)}, {math.Ceil(value), upper}}
	if value-math.Floor(value) >= 0.5 {
		sides[0], sides[1] = sides[1], sides[0]
	}
	for _, side := range sides {
		if m.Lower[j], m.Upper[j] = side[0], side[1]; side[0] <= side[1] {
			if err := t.visit(bound, depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

// fractional is the integer column that lies farthest from a whole number, or -1.
func (t *tree) fractional(x []float64) int {
	column, farthest := -1, 1e-9
	for j, integer := range t.problem.Integer {
		if distance := math.Abs(x[j] - math.Round(x[j])); integer && distance > farthest && x[j] > t.master.Lower[j] && x[j] < t.master.Upper[j] {
			column, farthest = j, distance
		}
	}
	return column
}
