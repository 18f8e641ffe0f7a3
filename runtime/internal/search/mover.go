package search

import (
	"cmp"
	"math"
	"slices"

	"hmlc/internal/contract/outline"
	"hmlc/internal/solving/call"
	"hmlc/runtime/internal/search/presolve"
	"hmlc/solvers"
)

// mover judges patterns of one series by warm linear solves, one on each core at a time.
type mover struct {
	*search
	part     *presolve.Part
	one      series
	workers  []*worker
	problems []*solvers.Problem // one for each worker

	ranks pattern
	best  *solvers.Solution
	least float64 // the smallest gain that counts
	tried map[string]bool
	cuts  []cut
}

// cut is what the duals of one solve say about every pattern: its cost is at least the constant and its ranks' slopes.
type cut struct {
	constant float64
	slopes   [][]float64
}

// newMover returns nil where the series cannot move.
func (s *search) newMover(part *presolve.Part, one series, ranks pattern) *mover {
	if part == nil || !slices.ContainsFunc(one, func(entry outline.Selection) bool { return isOpen(entry, part) }) {
		return nil
	}
	m := &mover{search: s, part: part, one: one, ranks: ranks, tried: map[string]bool{ranks.key(): true}}
	for range s.cores.count {
		p := call.WithoutIntegers(part.Problem)
		p.Lower, p.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
		m.workers, m.problems = append(m.workers, s.newWorker()), append(m.problems, p)
	}
	found := m.judge(0, ranks)
	if found.Status != solvers.Optimal || !m.possible(ranks) {
		m.close()
		return nil
	}
	m.best, m.least = found, s.board.worthwhile(found.Objective)/float64(max(s.outline.Scenarios, 1))
	m.learn(ranks, found)
	return m
}

// isOpen reports whether a restriction leaves a selection any choice.
func isOpen(entry outline.Selection, part *presolve.Part) bool {
	return slices.ContainsFunc(entry.Options, func(option int32) bool { return part.Position(option) >= 0 })
}

func (m *mover) close() {
	if m == nil {
		return
	}
	for _, w := range m.workers {
		w.close()
	}
}

// descend takes better patterns until no move gives one, and reports each.
func (m *mover) descend(cells int, withStretches bool, improved func()) {
	cells = min(cells, len(m.one))
	for {
		for step := max(len(m.one)/cells/2, 1); step > 0; step /= 2 {
			for m.takeBetter(m.ranks.shifts(step)) {
				improved()
			}
		}
		if !withStretches || !m.takeBetter(m.ranks.stretches(cells, len(m.one[0].Bands))) {
			return
		}
		improved()
	}
}

// takeBetter tries the patterns that the cuts leave most hope for, until one is better than the best.
func (m *mover) takeBetter(candidates []pattern) bool {
	for m.ctx.Err() == nil {
		batch := m.mostHopeful(candidates)
		if len(batch) == 0 {
			break
		}
		before := m.best
		solutions := each(m.cores, len(batch), func(i int) *solvers.Solution { return m.judge(i, batch[i]) })
		for i, found := range solutions {
			if found.Status != solvers.Optimal {
				continue
			}
			m.learn(batch[i], found)
			if found.Objective < m.best.Objective-m.least {
				m.ranks, m.best = batch[i], found
			}
		}
		if m.best != before {
			return true
		}
	}
	return false
}

// mostHopeful picks an untried pattern for each worker, and marks them as tried.
func (m *mover) mostHopeful(candidates []pattern) []pattern {
	type hope struct {
		ranks pattern
		floor float64
	}
	var hopes []hope
	for _, ranks := range candidates {
		if m.tried[ranks.key()] || !m.possible(ranks) {
			continue
		}
		if floor := m.floor(ranks); floor < m.best.Objective-m.least {
			hopes = append(hopes, hope{ranks, floor})
		}
	}
	slices.SortStableFunc(hopes, func(a, b hope) int { return cmp.Compare(a.floor, b.floor) })
	var batch []pattern
	for _, h := range hopes {
		key := h.ranks.key()
		if len(batch) < len(m.workers) && !m.tried[key] {
			batch, m.tried[key] = append(batch, h.ranks), true
		}
	}
	return batch
}

func (m *mover) possible(ranks pattern) bool {
	for t, entry := range m.one {
		option := entry.Options[ranks[t]]
		if m.part.Position(option) < 0 && m.part.FixedAt(option) < 0.5 {
			return false
		}
	}
	return true
}

// judge solves under a pattern, and stops early once that is seen to be no better than the best.
func (m *mover) judge(lane int, ranks pattern) *solvers.Solution {
	p := m.problems[lane]
	for t, entry := range m.one {
		for rank, option := range entry.Options {
			if j := m.part.Position(option); j >= 0 {
				p.Lower[j], p.Upper[j] = oneIf(rank == ranks[t]), oneIf(rank == ranks[t])
			}
		}
	}
	options := solvers.Options{Nearby: true, WantBasis: true}
	if m.best != nil {
		options.Basis, options.Cutoff = m.best.Basis, new(m.best.Objective)
	}
	return m.workers[lane].solve(p, options)
}

func (m *mover) learn(ranks pattern, found *solvers.Solution) {
	if found.ReducedCosts == nil {
		return
	}
	learnt := cut{constant: found.Objective}
	for t, entry := range m.one {
		slopes := make([]float64, len(entry.Options))
		for rank, option := range entry.Options {
			if j := m.part.Position(option); j >= 0 {
				slopes[rank] = found.ReducedCosts[j]
			}
		}
		learnt.constant -= slopes[ranks[t]]
		learnt.slopes = append(learnt.slopes, slopes)
	}
	m.cuts = append(m.cuts, learnt)
}

// floor is the least that a pattern can cost, by the latest cuts.
func (m *mover) floor(ranks pattern) float64 {
	const latest = 30
	most := math.Inf(-1)
	for _, c := range m.cuts[max(0, len(m.cuts)-latest):] {
		cost := c.constant
		for t, rank := range ranks {
			cost += c.slopes[t][rank]
		}
		most = max(most, cost)
	}
	return most
}
