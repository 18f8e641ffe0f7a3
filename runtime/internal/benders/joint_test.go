package benders

import (
	"slices"
	"testing"

	"hmlc/internal/solving/call"
	"hmlc/solvers"
)

// The descent starts from a guess, so the box must widen many times, and each box on the way gives a bound.
func TestTheJointDescentEndsAtTheRelaxedOptimum(t *testing.T) {
	models := []*model{farmer(), windHydro(4, 6)}
	for seed := range uint64(32) {
		models = append(models, randomModel(seed))
	}
	for i, m := range models {
		for _, unit := range []float64{1, 1000} {
			clear(m.Problem.Integer)
			for j := range m.Problem.Cost {
				m.Problem.Cost[j] *= unit
			}
			want, err := call.SolveOnce(t.Context(), highs(t), m.Problem, solvers.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if want.Status != solvers.Optimal {
				continue
			}
			master, _ := newWatchedMaster(t, m)
			region, err := master.startByGuess(t.Context())
			if err != nil {
				t.Fatalf("model %d: %v", i, err)
			}
			if err := master.descendJointly(t.Context(), region, 1e-9); err != nil {
				t.Fatalf("model %d: %v", i, err)
			}
			got := []float64{master.sign * region.best.value, master.sign * master.bound}
			if !slices.EqualFunc(got, []float64{want.Objective, want.Objective}, near) {
				t.Errorf("model %d in units of %v: got the value and bound %v, want %v", i, unit, got, want.Objective)
			}
		}
	}
}
