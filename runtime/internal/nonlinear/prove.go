package nonlinear

import (
	"math"
	"slices"

	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

// proof is what is known of where the plans lie that are at least as good as the best one.
type proof struct {
	*solve
	regions   []region
	root      *relaxation
	rooted    *solvers.Solution // the root's solution without integers; nil until it is solved
	stalledAt float64           // the best cost when tightening last gained nothing; NaN before that
	work      float64           // spent so far, in rows times solves
}

func (s *solve) newProof() *proof {
	return &proof{solve: s, regions: s.newRegions(), stalledAt: math.NaN()}
}

func (p *proof) relax() *relaxation { return p.system.relax(p.regions) }

// solveRoot may run beside the search for plans, so it changes nothing that they share but the board.
func (p *proof) solveRoot(r *relaxation) {
	l := p.newLinear()
	defer l.close()
	p.root, p.rooted = r, l.solve(call.WithoutIntegers(r.Problem), solvers.Options{Nearby: true})
	p.work += float64(r.Rows()) * rootSolves(r)
	if p.rooted.Status == solvers.Optimal {
		p.board.prove(p.rooted.Objective)
	}
}

// solveCoarsely may run beside the search for plans too.
func (p *proof) solveCoarsely() {
	l := p.newLinear()
	defer l.close()
	if found := l.solve(p.relaxCoarsely(), solvers.Options{Nearby: true}); found.Status == solvers.Optimal {
		p.board.prove(found.Objective)
	}
}

// rootSolves is about how many warm solves a cold one is worth.
func rootSolves(r *relaxation) float64 { return float64(r.Rows()) / 200 }

// branchSolves is the same for a solve with integers.
func branchSolves(r *relaxation) float64 { return 10 * rootSolves(r) * float64(1+len(r.choices)) }

// usualWork is what a proof may take unless it is persistent: some seconds.
const usualWork = 4e6

func (p *proof) affords(rows int, solves float64) bool {
	return !p.isHurried() || p.work+float64(rows)*solves <= usualWork
}

// prove refines the relaxation until the gap closes, nothing is left to refine, or the work is used up.
func (s *solve) prove(p *proof) {
	if s.done() {
		return
	}
	if p.rooted == nil {
		p.solveRoot(p.relax())
	}
	p.cureUnbounded()
	for patience, round := 1, 0; !s.done(); round++ {
		p.cutRoot()
		// A first plan comes before a better bound.
		if round > 0 || s.board.best().exists() {
			p.tighten()
		}
		if s.done() || s.board.best().exists() && !p.affords(p.root.Rows(), branchSolves(p.root)) {
			return
		}
		if p.branch(patience) {
			p.solveRoot(p.relax())
		} else if patience *= 8; patience > 1000 {
			return
		}
	}
}

// cureUnbounded adds ever steeper tangents. If they do not help, and there is any plan, the problem is unbounded.
func (p *proof) cureUnbounded() {
	for _, distance := range []float64{1e5, 1e7} {
		if p.rooted.Status == solvers.Unbounded {
			p.addFarTangents(distance)
			p.solveRoot(p.relax())
		}
	}
	if p.rooted.Status == solvers.Unbounded {
		p.unbounded = p.solveOnce(p.root.Problem, solvers.Options{}).Status == solvers.Unbounded
	}
}

// cutRoot adds the planes that the root's solution asks for, while they raise the bound.
func (p *proof) cutRoot() {
	const rounds = 8
	for range rounds {
		if p.rooted.Status != solvers.Optimal || p.done() || !p.affords(p.root.Rows(), rootSolves(p.root)) {
			return
		}
		before := p.rooted.Objective
		added := p.addTangentsAt(p.rooted.Values, 1e-4)
		for _, m := range weightiest(p.root.misses(p.rooted), 0.95, 0) {
			added = m.touch(p.regions) || added
		}
		if !added {
			return
		}
		p.solveRoot(p.relax())
		if !p.isWorthwhile(p.rooted.Objective - before) {
			return
		}
	}
}

// isWorthwhile reports whether a rise in the root's bound closes a fair part of its gap.
func (p *proof) isWorthwhile(rise float64) bool {
	if best := p.board.best(); best.exists() {
		return rise > 0.03*(best.cost-p.rooted.Objective)
	}
	return rise > 1e-4*math.Abs(p.rooted.Objective)
}

// branch solves the relaxation with its integers, polishes the solution, and refines the cells in which that lies.
// It reports whether anything changed.
func (p *proof) branch(patience int) (changed bool) {
	r, known := p.root, len(p.tangents)
	options := p.branching(patience)
	found := p.solveOnce(r.Problem, options)
	if found.Status == solvers.Infeasible {
		options.Careful = true
		found = p.solveOnce(r.Problem, options)
	}
	p.work += float64(r.Rows()) * branchSolves(r)
	switch {
	case found.Status == solvers.Infeasible && !p.board.best().exists():
		p.board.prove(math.Inf(1))
		return false
	case found.Status == solvers.Infeasible || found.Status == solvers.Unbounded:
		return false
	}
	p.proveAgainstPlan(found.Bound)
	if !found.Status.Solved() || p.done() {
		return false
	}
	changed = p.board.offer(p.newPolisher(found.Values, p.trust(found)).polish(p.board.best().cost))
	priced := p.solveOnce(call.WithoutIntegers(call.WithIntegersFixed(r.Problem, found.Values)), solvers.Options{})
	if priced.Status != solvers.Optimal {
		priced = found
	}
	p.addTangentsAt(priced.Values, 1e-8)
	misses := weightiest(r.misses(priced), 0.8, noise(priced.Objective))
	for _, m := range misses {
		if !m.touch(p.regions) {
			m.split(p.regions)
		}
	}
	return changed || len(misses) > 0 || len(p.tangents) > known
}

// trust is the radius from which a relaxation's solution is polished. A close relaxation should not be left far behind.
func (p *proof) trust(found *solvers.Solution) float64 {
	if p.firstNonConvex() < 0 {
		return exactRadius
	}
	return min(firstRadius, max(math.Sqrt(solvers.Gap(p.board.best().cost, found.Objective)), roughRadius/3))
}

// proveAgainstPlan takes a bound of the relaxation, unless the best plan, which that holds, contradicts it.
func (p *proof) proveAgainstPlan(bound float64) {
	if best := p.board.best(); bound <= best.cost+1000*noise(best.cost) {
		p.board.prove(bound)
	}
}

// branching asks for a gap that is a part of the one that is left, since a coarse relaxation is not worth a proof.
func (p *proof) branching(patience int) solvers.Options {
	options := solvers.Options{
		Gap:      max(p.options.Gap/2, min(p.board.openGap()/8, 1e-2)) / float64(patience),
		Progress: func(now solvers.Progress) { p.proveAgainstPlan(now.Bound) },
	}
	// With a start at hand, the solver's own heuristics only cost time.
	options.Start = p.startAtPlan()
	options.Small = options.Start != nil
	if p.isHurried() && p.board.best().exists() {
		options.NodeLimit = 300
	}
	return options
}

// startAtPlan is the best point of the relaxation that has the best plan's integers and cells, or nil.
func (p *proof) startAtPlan() []float64 {
	best := p.board.best()
	if !best.exists() || !p.root.HasIntegers() {
		return nil
	}
	x := slices.Concat(best.values, make([]float64, len(p.root.columnOwners)))
	for i, at := range p.regions {
		for _, a := range []*axis{at.x, at.y} {
			choices := p.root.choices[a]
			if choices != nil && (a == at.y || p.links[i].On.At(x) > 0.5) {
				k, _ := slices.BinarySearch(a.edges[1:len(a.edges)-1], a.At(x))
				x[choices[k].Columns[0]] = 1
			}
		}
	}
	return p.solveOnce(call.WithoutIntegers(call.WithIntegersFixed(p.root.Problem, x)), solvers.Options{}).Values
}
