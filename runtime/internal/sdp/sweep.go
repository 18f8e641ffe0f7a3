package sdp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"hmlc/internal/stage"
	"hmlc/internal/work"
	"hmlc/runtime/internal/future"
	"hmlc/runtime/internal/run"
)

func (r *recursion) sweepUntilSettled(ctx context.Context) error {
	began := time.Now()
	if len(r.History) > 0 {
		began = began.Add(-r.History[len(r.History)-1].Elapsed)
	}
	for !r.Finished && r.Sweeps < r.settings.Iterations {
		if err := r.sweep(ctx, began); err != nil {
			return err
		}
	}
	return nil
}

// sweep goes from the next stage to solve back to the first. The state changes only when a stage is complete.
func (r *recursion) sweep(ctx context.Context, began time.Time) error {
	title := r.program.Name
	if r.program.Cyclic {
		title = fmt.Sprintf("%s, sweep %d", title, r.Sweeps+1)
	}
	bar := run.NewBar(r.settings.Progress, title, r.nodes*(r.Stage+1)/r.program.Length())
	defer bar.Close()
	for sweep := r.Sweeps; r.Sweeps == sweep; {
		if err := r.solveStage(ctx, bar); err != nil {
			return err
		}
		if r.Stage--; r.Stage < 0 {
			r.endSweep(time.Since(began))
		}
		if err := r.checkpoint.Offer(r.state); err != nil {
			return err
		}
	}
	return nil
}

// solveStage solves a stage's nodes, and from them values the outgoing states of the stage before it. The first stage
// also has nodes at the start state itself, which need not lie on the grid.
func (r *recursion) solveStage(ctx context.Context, bar *run.Bar) error {
	p, at := r.program, r.Stage
	before := (at + p.Length() - 1) % p.Length()
	var outcomes, roots []stage.Branch
	var queries []query
	if at > 0 || p.Cyclic {
		outcomes = p.Outcomes(at)
		grid := r.newGrid(before, false)
		for _, outcome := range outcomes {
			for vertex := range grid.Values {
				queries = append(queries, query{outcome, grid.Vertex(vertex)})
			}
		}
	}
	onGrid := len(queries)
	if at == 0 {
		roots = p.Roots()
		for _, root := range roots {
			queries = append(queries, query{root, p.StartState()})
		}
	}
	decisions, err := r.decide(ctx, queries, bar)
	if err != nil {
		return err
	}
	r.note(queries, decisions, onGrid)
	if p.Cyclic {
		r.Nodes[at], r.Previous[at] = decisions, r.Futures[at]
	}
	if at == 0 {
		r.Start, r.Blocked = 0, ""
		for i, root := range roots {
			d := &decisions[onGrid+i]
			if r.Start += root.Chance * d.value(); !d.Feasible && r.Blocked == "" {
				r.Blocked = p.Describe(p.NodeOf(0, root), p.StartState())
			}
		}
	}
	if onGrid > 0 {
		r.replace(before, r.expect(before, outcomes, decisions[:onGrid]))
	}
	return nil
}

// decide keeps each decision of the sweep before that is still provably good enough, and solves for the rest.
func (r *recursion) decide(ctx context.Context, queries []query, bar *run.Bar) ([]decision, error) {
	decisions := make([]decision, len(queries))
	var open []int
	var pending []query
	for i, q := range queries {
		if !r.carryOver(i, q.Outcome.Chain, &decisions[i]) {
			open, pending = append(open, i), append(pending, q)
		}
	}
	bar.Add(len(queries) - len(open))
	r.settings.Meter.Add(run.Meter{Skipped: len(queries) - len(open)})
	tasks := slices.Collect(slices.Chunk(pending, r.chunk))
	common := shared{Stage: r.Stage, Futures: r.Futures[r.Stage], Scale: r.Scale}
	answers, err := work.Map[solved](ctx, r.pool, common, tasks, func(task int) { bar.Add(len(tasks[task])) })
	if err != nil {
		return nil, err
	}
	for task, answer := range answers {
		r.settings.Meter.Add(answer.Meter)
		for i, d := range answer.Decisions {
			decisions[open[task*r.chunk+i]] = d
		}
	}
	return decisions, nil
}

// carryOver values a node's old decision under the new future. No other decision can have gained more than the future's
// largest rise within the node's reach, which bounds the shortfall.
func (r *recursion) carryOver(node, chain int, d *decision) bool {
	if r.Sweeps == 0 || r.settings.Baseline {
		return false
	}
	now, before := r.Futures[r.Stage][chain], r.Previous[r.Stage][chain]
	if *d = r.Nodes[r.Stage][node]; !d.Feasible {
		return now.Comparable(before)
	}
	value, ok := now.At(d.Out)
	if !ok {
		return false
	}
	gained := stage.Sign(r.program.Maximize) * (value - d.Future)
	d.Future, d.Shortfall = value, max(0, d.Shortfall+now.Rise(before, d.Reach)-gained)
	gap := r.settings.Gap
	if !d.Integers {
		gap = min(gap, run.TightGap)
	}
	return d.Shortfall <= gap*max(r.Scale, d.Size)
}

// note records what the report needs of a stage, and the scale for the next.
func (r *recursion) note(queries []query, decisions []decision, onGrid int) {
	report := stageReport{Nodes: onGrid}
	var sizes []float64
	for i, d := range decisions {
		report.Shortfall = max(report.Shortfall, d.Shortfall)
		if d.Size > 1e-9 {
			sizes = append(sizes, d.Size)
		}
		if !d.Feasible && i < onGrid {
			if report.Infeasible++; report.Example == "" {
				report.Example = r.program.Describe(r.program.NodeOf(r.Stage, queries[i].Outcome), queries[i].Incoming)
			}
		}
	}
	r.Reports[r.Stage] = report
	if len(sizes) > 0 {
		slices.Sort(sizes)
		r.Scale = sizes[(len(sizes)-1)/2]
	}
}

// expect takes the discounted risk measure of the next stage's values, for each chain state and vertex. One infeasible
// outcome that can happen makes the vertex infeasible.
func (r *recursion) expect(at int, outcomes []stage.Branch, decisions []decision) []*future.Grid {
	p := r.program
	vertices, noises := len(decisions)/len(outcomes), p.NoiseStates()
	first := make([]int, p.ChainStates()*noises) // of each outcome's decisions
	for i, outcome := range outcomes {
		first[outcome.Chain*noises+outcome.Noise] = i * vertices
	}
	convex := r.staysConvex(decisions)
	grids := make([]*future.Grid, p.ChainStates())
	for chain := range grids {
		grids[chain] = r.newGrid(at, convex)
		successors := p.Successors(at, chain)
		values := make([]float64, len(successors))
		for vertex := range vertices {
			for i, next := range successors {
				values[i] = decisions[first[next.Chain*noises+next.Noise]+vertex].value()
			}
			grids[chain].Values[vertex] = p.Discount[at] * p.Risk.Of(p.Maximize, successors, values)
		}
	}
	return grids
}

// staysConvex reports whether the stage in hand, with its future, is a convex problem in the incoming state.
func (r *recursion) staysConvex(decisions []decision) bool {
	anyCurvature := r.settings.Solver.Capabilities().NonConvex
	futures := r.Futures[r.Stage]
	return r.linear && (len(futures) == 0 || futures[0].Convex) &&
		!slices.ContainsFunc(decisions, func(d decision) bool { return d.Integers || d.Quadratic && anyCurvature })
}

// replace installs a stage's new future, and measures how far its water values moved.
func (r *recursion) replace(at int, grids []*future.Grid) {
	old := r.Futures[at]
	if r.program.Cyclic {
		r.Change = max(r.Change, waterValueChange(grids, old))
	}
	if r.program.Cyclic && r.Stage == 0 {
		r.closeCycle(grids, old)
	}
	r.Futures[at] = grids
}

// waterValueChange is the largest change in a water value, as a share of that value. Values below a tenth of their
// state's median are compared with that tenth instead.
func waterValueChange(grids, old []*future.Grid) float64 {
	if len(old) == 0 {
		return 1
	}
	change := 0.0
	for state, points := range grids[0].Points {
		var sizes, moves []float64
		roundOff := 0.0
		for chain, grid := range grids {
			if !grid.Comparable(old[chain]) {
				return 1
			}
			for vertex, value := range grid.Values {
				if now, before := grid.Slope(vertex, state), old[chain].Slope(vertex, state); !math.IsNaN(now) {
					sizes, moves = append(sizes, max(math.Abs(now), math.Abs(before))), append(moves, math.Abs(now-before))
					roundOff = max(roundOff, (1e-10+1e-13*math.Abs(value))*float64(len(points))/(points[len(points)-1]-points[0]))
				}
			}
		}
		sorted := slices.DeleteFunc(slices.Sorted(slices.Values(sizes)), func(size float64) bool { return size <= roundOff })
		for i, move := range moves {
			if move > roundOff && len(sorted) > 0 {
				change = max(change, move/max(sizes[i], sorted[len(sorted)/2]/10, sorted[len(sorted)-1]/1e4))
			}
		}
	}
	return change
}
