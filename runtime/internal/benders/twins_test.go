package benders

import (
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

const (
	markets  = 2
	weathers = 3
	hours    = 4
)

// plantAndFarm offers a plant and a wind farm apart, on made-up data. The plant depends on the market alone.
type plantAndFarm struct {
	*model
	offers  []int32
	outputs [][]int32 // by scenario and hour
	limits  [][]int   // the rows that hold the outputs to their switches
	water   []int     // each scenario's row
}

func newPlantAndFarm(seed uint64, integers bool) *plantAndFarm {
	m := &plantAndFarm{model: newModel(markets * weathers)}
	m.Probabilities, m.Problem.Offset = []float64{0.1, 0.3, 0.05, 0.15, 0.17, 0.23}, 20
	for range hours + 1 {
		m.offers = append(m.offers, m.column(FirstStage, 0, 8))
	}
	for w := range int32(markets * weathers) {
		prices := rand.New(rand.NewPCG(seed, uint64(w%markets)))
		settle := func(offer int32, delivery sum, fixed float64) {
			price := 20 + 30*prices.Float64()
			surplus, shortage := m.earn(w, 0.7*price, m.column(w, 0, 9)), m.earn(w, -1.3*price, m.column(w, 0, 9))
			m.row(-fixed, delivery.plus(-1, m.earn(w, price, offer)).plus(-1, surplus).plus(1, shortage), -fixed)
		}
		var used sum
		var limits []int
		for _, offer := range m.offers[:hours] {
			on, output := m.earn(w, -25, m.column(w, 0, 1)), m.earn(w, -10, m.column(w, 0, 8))
			m.Problem.Integer[on] = integers
			limits = append(limits, m.Problem.Rows())
			m.row(-inf, of(1, output).plus(-8, on), 0)
			settle(offer, of(1, output), 0)
			used = used.plus(1, output)
		}
		m.outputs, m.limits = append(m.outputs, used.index), append(m.limits, limits)
		m.water = append(m.water, m.Problem.Rows())
		m.row(-inf, used, 6+10*prices.Float64())
		settle(m.offers[hours], sum{}, 8*rand.New(rand.NewPCG(seed, uint64(10+w/markets))).Float64())
	}
	return m
}

// changes are what a model may hold beside its twins, with the number of scenarios that then remain.
// Scenarios 0, 2 and 4 have one plant, and 1, 3 and 5 the other.
var changes = []struct {
	name      string
	scenarios int
	make      func(m *plantAndFarm)
}{
	{"none", 2, func(*plantAndFarm) {}},
	{"a CVaR", 2, func(m *plantAndFarm) { m.addCVaR(0.8, 0.3) }},
	{"a floor on the CVaR", 2, func(m *plantAndFarm) { m.row(100, of(1, m.addCVaR(0.1, 0.3)), inf) }},
	{"a floor on two twins' profit", 2, func(m *plantAndFarm) { m.row(300, m.ownProfit(0, 2), inf) }},
	{"a cap on two twins' profit", 4, func(m *plantAndFarm) { m.row(-inf, m.ownProfit(0, 2), -100) }},
	{"a range for two twins' profit", 4, func(m *plantAndFarm) { m.row(-300, m.ownProfit(0, 2), -100) }},
	{"a cap on one profit", 3, func(m *plantAndFarm) { m.row(-inf, m.ownProfit(2), -100) }},
	{"an output that two twins share", 4, func(m *plantAndFarm) {
		m.row(-inf, of(1, m.outputs[0][1]).plus(1, m.outputs[2][1]), 3)
	}},
	{"another bound", 3, func(m *plantAndFarm) { m.Problem.Upper[m.outputs[2][0]] = 1 }},
	{"another cost", 3, func(m *plantAndFarm) { m.Problem.Cost[m.outputs[2][0]] *= 4 }},
	{"a cost of the other sign", 3, func(m *plantAndFarm) { m.Problem.Cost[m.outputs[4][0]] *= -1 }},
	{"a whole output", 3, func(m *plantAndFarm) { m.Problem.Integer[m.outputs[4][0]] = true }},
	{"a trace less water", 3, func(m *plantAndFarm) { m.Problem.RowUpper[m.water[4]] -= 1e-10 }},
	{"another coefficient", 3, func(m *plantAndFarm) {
		_, values := m.Problem.Row(m.limits[2][1])
		values[1] = -2
	}},
	{"another offer", 3, func(m *plantAndFarm) {
		index, _ := m.Problem.Row(m.limits[4][1] + 1)
		index[1] = m.offers[0]
	}},
}

// ownProfit leaves out the first stage.
func (m *plantAndFarm) ownProfit(scenarios ...int) (total sum) {
	for _, w := range scenarios {
		for k, j := range m.profits[w].index {
			if m.Scenario[j] != FirstStage {
				total = total.plus(m.profits[w].value[k], j)
			}
		}
	}
	return total
}

func TestOnlyTrueTwinsAreShared(t *testing.T) {
	for _, change := range changes {
		m := newPlantAndFarm(1, true)
		change.make(m)
		shared, err := shareTwins(m.Input)
		if err != nil || shared == nil {
			t.Fatalf("%s: got %v, %v", change.name, shared, err)
		}
		if len(shared.Probabilities) != change.scenarios {
			t.Errorf("%s: got the scenarios %v, want %d", change.name, shared.Probabilities, change.scenarios)
		}
	}
	if shared, err := shareTwins(windHydro(4, 3).Input); shared != nil || err != nil {
		t.Errorf("a joint offer has no twins, but got %v, %v", shared, err)
	}
}

func TestSharedTwinsAgreeWithTheUndividedProblem(t *testing.T) {
	session, _ := highs(t).Open()
	defer session.Close()
	times, _ := strconv.Atoi(os.Getenv("HMLC_SEEDS"))
	for seed := range len(changes) * max(times, 1) {
		change := changes[seed%len(changes)]
		m := newPlantAndFarm(uint64(seed), seed%2 == 0)
		change.make(m)
		want, err := call.Solve(t.Context(), session, m.Problem, solvers.Options{Small: true})
		if err != nil {
			t.Fatal(err)
		}
		// The second run is a cost in thousands.
		for _, unit := range []float64{1, -0.001} {
			for j := range m.Problem.Cost {
				m.Problem.Cost[j] *= unit
			}
			m.Problem.Offset, m.Problem.Maximize = unit*m.Problem.Offset, unit > 0
			got := mustSolve(t, m.model, Options{Gap: 1e-7})
			agrees := func() bool {
				return near(got.Objective/unit, want.Objective) &&
					near(m.Problem.Objective(got.Values)/unit, want.Objective)
			}
			if got.Status != want.Status || want.Status.Solved() && !agrees() {
				t.Errorf("seed %d, %s, in units of %v: got %s %v, want %s %v",
					seed, change.name, unit, got.Status, got.Objective/unit, want.Status, want.Objective)
			}
		}
	}
}

func TestARefusalNamesTheGivenRowAndColumn(t *testing.T) {
	m := newPlantAndFarm(1, false)
	wind := m.profits[5].index[len(m.profits[5].index)-2]
	m.row(-inf, of(1e30, wind).plus(1e-30, m.offers[0]), 1)
	shared, err := shareTwins(m.Input)
	if err != nil {
		t.Fatal(err)
	}
	last := shared.Problem.Rows() - 1
	index, values := shared.Problem.Row(last)
	refusal, _ := errors.AsType[*solvers.RangeError](
		shared.refusal(&solvers.RangeError{Row: last, Column: int(index[slices.Index(values, 1e30)])}))
	if refusal.Row != m.Problem.Rows()-1 || refusal.Column != int(wind) {
		t.Errorf("got row %d and column %d, want %d and %d", refusal.Row, refusal.Column, m.Problem.Rows()-1, wind)
	}
}
