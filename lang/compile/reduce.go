package compile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hmlc/lang/ast"
)

// reduction checks `param kept(w) = reduce(prob(w), t, value(w, t), keep = n)`: the probabilities of n scenarios that
// stand for all, and zero for the others.
func (c *checker) reduction(p *param, call *ast.Call) func(*frame, *table) {
	const form = "param kept(w) = reduce(prob(w), t, price(w, t), keep = 10);"
	c.countArguments(call, 4, form)
	last := call.Arguments[3]
	if last.Name == nil || last.Name.Text != "keep" || len(p.domain.binders) != 1 {
		panic(c.at(call).errorf("reduce needs one scenario set, and the number to keep").Fix("write it as: %s", form))
	}
	chance, keep := c.plainData(c.positional(call.Arguments[0]), "a probability"), c.plainData(last.Value, "the number to keep")
	var over *domain
	var value term
	c.scoped(func() {
		over = c.bindDomain(call.Arguments[1:2], nil, false)
		value = c.data(c.number(c.positional(call.Arguments[2])), "a scenario")
	})
	return func(f *frame, into *table) {
		var keys []int64
		var chances []float64
		var scenarios [][]float64
		n := 0.0
		p.domain.each(f, func() {
			var values []float64
			over.each(f, func() { values = append(values, value.comparable(f)) })
			if len(scenarios) > 0 && len(values) != len(scenarios[0]) {
				panic(over.errorf("the scenarios differ in length").Fix("use a condition that is the same for all"))
			}
			keys, chances, scenarios = append(keys, p.domain.key(f)), append(chances, chance.node.value(f)), append(scenarios, values)
			n = keep.node.value(f)
		})
		normalise(chances, chance.site)
		if size := float64(len(keys)); n < 1 || n != math.Trunc(n) || size*size*min(n, size) > float64(f.model.options.Limits.Work) || size*size > float64(f.model.options.Limits.Entries) {
			panic(keep.errorf("cannot keep %g of %d scenarios", n, len(keys)).Fix("keep a whole number from 1 up; for a large set, raise --limit work=N and --limit entries=N"))
		}
		for i, kept := range forwardSelection(scenarios, chances, int(min(n, float64(len(keys))))) {
			into.set(keys[i], kept)
		}
	}
}

// forwardSelection is the fast forward selection of Heitsch and Römisch, "Scenario Reduction Algorithms in Stochastic
// Programming": add the scenario that most lowers the expected distance to the nearest one kept, then give each
// dropped scenario's probability to that nearest one.
func forwardSelection(scenarios [][]float64, chances []float64, keep int) []float64 {
	n := len(scenarios)
	distance := make([]float64, n*n)
	for i := range n {
		for j := range i {
			distance[i*n+j] = floats.Distance(scenarios[i], scenarios[j], 2)
			distance[j*n+i] = distance[i*n+j]
		}
	}
	gap, nearest, kept := slices.Repeat([]float64{math.Inf(1)}, n), make([]int, n), make([]bool, n)
	for range keep {
		best, bestCost := -1, math.Inf(1)
		for candidate := range n {
			cost := 0.0
			for i, d := range distance[candidate*n : (candidate+1)*n] {
				cost += chances[i] * min(gap[i], d)
			}
			if !kept[candidate] && (best < 0 || cost < bestCost) {
				best, bestCost = candidate, cost
			}
		}
		kept[best] = true
		for i, d := range distance[best*n : (best+1)*n] {
			if d < gap[i] || i == best {
				gap[i], nearest[i] = d, best
			}
		}
	}
	reduced := make([]float64, n)
	for i, chance := range chances {
		reduced[nearest[i]] += chance
	}
	return reduced
}

// normalise checks probabilities, and takes out the rounding that their written digits leave.
func normalise(chances []float64, at site) {
	total := 0.0
	for _, chance := range chances {
		if !(chance >= 0) {
			panic(at.errorf("a probability of %g is below zero", chance).Fix("check the data"))
		}
		total += chance
	}
	if math.Abs(total-1) > 1e-5 {
		panic(at.errorf("these probabilities sum to %.8g, not 1", total).Fix("mend the data, or divide each by their sum"))
	}
	floats.Scale(1/total, chances)
}
