//go:build unix

package multistage_test

import (
	"testing"

	"hmlc/internal/hmltest"
	"hmlc/internal/stage"
	"hmlc/runtime/internal/multistage"
)

func model3(b *testing.B, sizes ...string) (*stage.Program, multistage.Settings) {
	program := compiled(b, hmltest.Case{
		Path: "../../../models/reserve-price-maker/reserve-price-maker.hml", Set: append(sizes, "size=paper", "years=0"),
	})
	return program, multistage.Settings{Threads: 1, Gap: 0.004, Tolerance: 0.005} // as the model asks
}

// BenchmarkSDPShortcuts sets the reserve paper's Model 3 beside the same recursion without its shortcuts, at the same gap.
func BenchmarkSDPShortcuts(b *testing.B) {
	program, settings := model3(b, "inflows=1", "prices=1", "markets=1")
	for b.Loop() {
		var few, all multistage.Meter
		began := hmltest.CPU()
		settings.Meter, settings.Baseline = &few, false
		ours, quick := trained(b, program, settings), hmltest.CPU()-began
		settings.Meter, settings.Baseline = &all, true
		baseline, slow := trained(b, program, settings), hmltest.CPU()-began-quick
		b.Logf("%d stage problems in %v, against %d in %v", few.Solved, quick, all.Solved, slow)
		b.ReportMetric(slow.Seconds()/quick.Seconds(), "x-baseline")
		b.ReportMetric(100*multistage.WaterValueError(ours.Tables[0], baseline.Tables[0]), "%-water-value-error")
	}
}

// BenchmarkSDPThreads takes one sweep of a short year whose stages have the paper's 405 nodes.
func BenchmarkSDPThreads(b *testing.B) {
	program, settings := model3(b, "stages=12")
	settings.Iterations = 1
	for b.Loop() {
		settings.Threads = 1
		one := trained(b, program, settings)
		settings.Threads = 2
		two := trained(b, program, settings)
		b.Logf("one thread %v, two %v", one.Elapsed, two.Elapsed)
		b.ReportMetric(one.Elapsed.Seconds()/two.Elapsed.Seconds(), "x-two-threads")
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
