package runtime

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"hmlc/internal/conflict"
	"hmlc/internal/host"
	"hmlc/internal/results"
)

const (
	diagnosing = 30 * time.Second // for each of the conflict and the relaxation
	mostListed = 30
)

func (s *search) diagnosisTime() (context.Context, context.CancelFunc) {
	if s.options.TimeLimit > 0 {
		return context.WithTimeout(s.ctx, min(diagnosing, max(s.options.TimeLimit/4, time.Second)))
	}
	return context.WithTimeout(s.ctx, diagnosing)
}

// blame sorts a problem's rows into the things that a modeller wrote: an equation's instance, or a curve or the like in one.
type blame struct {
	problem host.Problem
	parts   conflict.Parts
	rows    [][]int // of each group
	origins []host.Origin
}

func newBlame(problem host.Problem) *blame {
	p := problem.Flat()
	b := &blame{problem: problem, parts: conflict.Parts{Groups: make([]int32, p.Rows()), KeptBounds: make([]bool, p.Columns())}}
	type identity struct {
		instance  string
		construct int
	}
	groups := map[identity]int32{}
	for row := range p.Rows() {
		origin := problem.Row(row)
		id := identity{origin.Instance, origin.ConstructID}
		if origin.Construct == "when" || origin.Construct == "selection" {
			id.construct = 0
		}
		group, known := groups[id]
		if !known {
			group, groups[id] = int32(len(b.rows)), int32(len(b.rows))
			b.rows, b.origins = append(b.rows, nil), append(b.origins, origin)
		}
		b.parts.Groups[row], b.rows[group] = group, append(b.rows[group], row)
	}
	for column := range p.Columns() {
		b.parts.KeptBounds[column] = problem.Column(column).Construct != ""
	}
	return b
}

// relaxable keeps the rows of curves and selections, whose numbers mean nothing by themselves.
func (b *blame) relaxable() conflict.Parts {
	parts := conflict.Parts{Groups: slices.Clone(b.parts.Groups), KeptBounds: b.parts.KeptBounds}
	for row, group := range parts.Groups {
		if origin := b.origins[group]; origin.Construct != "" && origin.Construct != "when" || origin.Kind == "select" {
			parts.Groups[row] = conflict.Kept
		}
	}
	return parts
}

func entry(origin host.Origin, text string) string {
	line := fmt.Sprintf("  %s:%d: %s", origin.Place.File, origin.Place.Line, text)
	for _, use := range origin.Uses {
		line += fmt.Sprintf(" (used at %s:%d)", use.File, use.Line)
	}
	return line
}

func quantity(value float64, unit string) string {
	return strings.TrimSpace(results.Readable(value) + " " + unit)
}

func (b *blame) describeGroup(group int32) string {
	origin := b.origins[group]
	switch {
	case origin.Kind == "select":
		return entry(origin, origin.Instance+" takes one option, and its argument lies in that option's band")
	case origin.Construct == "when":
		return entry(origin, origin.Instance+", under its when: "+b.problem.Formula(b.rows[group][0]))
	case origin.Construct != "":
		return entry(origin, "the "+origin.Construct+" in "+origin.Instance+origin.Meaning)
	}
	formulas := make([]string, len(b.rows[group]))
	for i, row := range b.rows[group] {
		formulas[i] = b.problem.Formula(row)
	}
	return entry(origin, origin.Instance+": "+strings.Join(formulas, " and "))
}

func (b *blame) describeBound(bound conflict.Bound) string {
	origin, p := b.problem.Column(int(bound.Column)), b.problem.Flat()
	if bound.Upper {
		return entry(origin, origin.Instance+" <= "+quantity(p.Upper[bound.Column], origin.Unit))
	}
	return entry(origin, origin.Instance+" >= "+quantity(p.Lower[bound.Column], origin.Unit))
}

func abridged(lines []string) []string {
	if len(lines) > mostListed {
		return slices.Concat(lines[:mostListed-5], []string{fmt.Sprintf("  and %d more, then", len(lines)-mostListed)}, lines[len(lines)-5:])
	}
	return lines
}

// explainInfeasible writes the diagnosis. It is false if the search for a conflict found a solution instead.
func (s *search) explainInfeasible() bool {
	literal, err := s.problem.Literal()
	if err != nil {
		literal = s.problem
	}
	b := newBlame(literal)
	ctx, cancel := s.diagnosisTime()
	defer cancel()
	found, err := conflict.Find(ctx, s.solver, literal.Flat(), b.parts)
	if err != nil {
		s.diagnosis = "The model is infeasible, and the cause was not found: " + err.Error() + "."
		return !errors.Is(err, conflict.ErrFeasible)
	}
	var members []string
	for _, group := range found.Groups {
		members = append(members, b.describeGroup(group))
	}
	for _, bound := range found.Bounds {
		members = append(members, b.describeBound(bound))
	}
	heading := "The model is infeasible. These cannot all hold:"
	if found.Integrality {
		heading = "The model is infeasible only because of its whole numbers, curves or selections. These cannot all hold:"
		var whole []string
		for _, column := range found.Integers {
			if origin := literal.Column(int(column)); origin.Construct == "" && origin.Kind != "select" {
				whole = append(whole, origin.Instance)
			}
		}
		if whole != nil {
			members = append(members, "  with whole values for "+strings.Join(whole[:min(len(whole), 10)], ", ")+strings.Repeat(" and others", min(1, len(whole)/11)))
		}
	}
	s.diagnosis = strings.Join(slices.Concat([]string{heading}, abridged(members), s.relaxation(b)), "\n")
	return true
}

func (s *search) relaxation(b *blame) []string {
	ctx, cancel := s.diagnosisTime()
	defer cancel()
	p := b.problem.Flat()
	found, err := conflict.Relax(ctx, s.solver, p, b.relaxable())
	if err != nil {
		return nil
	}
	var moves []string
	for _, move := range found.Rows {
		origin := b.problem.Row(int(move.Index))
		moves = append(moves, entry(origin, "let "+origin.Instance+" be off by "+quantity(math.Abs(move.By), origin.Unit)))
	}
	for _, move := range found.Columns {
		origin, verb, bound := b.problem.Column(int(move.Index)), "lower the lower", p.Lower[move.Index]
		if move.By > 0 {
			verb, bound = "raise the upper", p.Upper[move.Index]
		}
		moves = append(moves, entry(origin, fmt.Sprintf("%s bound of %s from %s to %s", verb, origin.Instance, results.Readable(bound), quantity(bound+move.By, origin.Unit))))
	}
	heading := "The least change that gives a plan, adding up the amounts in their own units:"
	if !found.Least {
		heading = "A change that gives a plan:"
	}
	return append([]string{heading}, abridged(moves)...)
}

func (s *search) explainUnbounded() {
	ctx, cancel := s.diagnosisTime()
	defer cancel()
	ray, err := conflict.Ray(ctx, s.solver, s.problem.Flat())
	if err != nil {
		s.diagnosis = "The model is unbounded, and the cause was not found: " + err.Error() + "."
		return
	}
	var lines []string
	for _, runaway := range ray {
		if origin, verb := s.problem.Column(int(runaway.Column)), " falls"; origin.Construct == "" {
			if runaway.Rate > 0 {
				verb = " rises"
			}
			lines = append(lines, entry(origin, origin.Instance+verb))
		}
	}
	s.diagnosis = strings.Join(slices.Concat([]string{"The model is unbounded. The objective improves without end as:"}, abridged(lines),
		[]string{"A variable is free unless it is given bounds: add the missing bound or equation."}), "\n")
}
