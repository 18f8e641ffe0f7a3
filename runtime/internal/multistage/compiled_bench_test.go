package multistage_test

import (
	"testing"

	"hmlc/internal/backend"
	"hmlc/internal/hmltest"
	"hmlc/internal/results"
	"hmlc/internal/stage"
	"hmlc/runtime"
	"hmlc/runtime/internal/multistage"
)

func compiled(b *testing.B, c hmltest.Case) *stage.Program {
	model, err := c.Load()
	if err != nil {
		b.Fatal(err)
	}
	_, program, err := runtime.Inspect(model, nil)
	if err != nil {
		b.Fatal(err)
	}
	return program
}

func trained(b *testing.B, program *stage.Program, settings multistage.Settings) *results.Result {
	var err error
	if settings.Solver, err = backend.Open(""); err != nil {
		b.Fatal(err)
	}
	result, _, err := multistage.Solve(b.Context(), program, settings)
	if err != nil || !result.Status.Solved() {
		b.Fatal(result, err)
	}
	return result
}

// BenchmarkSDP sets the reserve paper's Model 3 beside the same recursion without its shortcuts, and two threads beside one.
func BenchmarkSDP(b *testing.B) {
	program := compiled(b, hmltest.Case{
		Path: "../../../models/reserve-price-maker/reserve-price-maker.hml",
		Set:  []string{"years=0", "stages=12", "periods=6", "storages=9", "inflows=1", "prices=1", "markets=1"},
	})
	for b.Loop() {
		one := trained(b, program, multistage.Settings{Threads: 1})
		two := trained(b, program, multistage.Settings{Threads: 2})
		b.Logf("one thread %v, two %v", one.Elapsed, two.Elapsed)
		baseline := trained(b, program, multistage.Settings{Threads: 1, Baseline: true})
		b.ReportMetric(baseline.Elapsed.Seconds()/one.Elapsed.Seconds(), "x-baseline")
		b.ReportMetric(one.Elapsed.Seconds()/two.Elapsed.Seconds(), "x-two-threads")
		b.ReportMetric(100*multistage.WaterValueError(one.Tables[0], baseline.Tables[0]), "%-water-value-error")
	}
}

// BenchmarkSDDP trains the Brazilian system over ten years, and values the policy by simulation.
func BenchmarkSDDP(b *testing.B) {
	hmltest.Shared(b, "data/msppy")
	program := compiled(b, hmltest.Case{Path: "../../../bench/stages/brazil.hml"})
	for b.Loop() {
		var meter multistage.Meter
		one := trained(b, program, multistage.Settings{Method: "sddp", Threads: 1, Iterations: 3, Paths: 8, Meter: &meter})
		two := trained(b, program, multistage.Settings{Method: "sddp", Threads: 2, Iterations: 3, Paths: 8})
		b.ReportMetric(100*meter.SolverTime.Seconds()/one.Elapsed.Seconds(), "%-in-solver")
		b.ReportMetric(one.Elapsed.Seconds()/two.Elapsed.Seconds(), "x-two-threads")
		b.ReportMetric(float64(meter.Solved)/one.Elapsed.Seconds(), "solves/s")
	}
}
