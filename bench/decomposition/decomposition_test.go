//go:build unix

// Package decomposition times the wind and hydro offers at the paper's size, 96 scenarios, on one thread.
package decomposition

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// cutOff is the ratio of CPU times at which the single MILP is stopped: twice the aim, so that the margin shows.
const cutOff = 10

type run struct {
	Status         string
	Objective, Gap float64

	cpu, wall time.Duration
	peakGiB   float64
	stopped   bool
}

func build(b *testing.B) string {
	command := filepath.Join(b.TempDir(), "hmlc")
	output, err := exec.CommandContext(b.Context(), "go", "build", "-o", command, "hmlc/cmd/hmlc").CombinedOutput()
	if err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return command
}

// solve gives each run a process of its own, so that its memory is its own and a limit on CPU time can end it anywhere.
func solve(b *testing.B, command string, mostCPU time.Duration, arguments ...string) run {
	limit := "unlimited"
	if mostCPU > 0 {
		limit = strconv.Itoa(int(math.Ceil(mostCPU.Seconds())) + 1)
	}
	process := exec.CommandContext(b.Context(),
		"sh", append([]string{"-c", `ulimit -t "$0" && exec "$@"`, limit, command,
			"solve", "../../models/wind-hydro/wind-hydro.hml", "--json",
			"--threads=1", "--set=markets=6", "--set=winds=8"},
			arguments...)...)
	began := time.Now()
	output, err := process.Output()
	state := process.ProcessState
	if state == nil {
		b.Fatal(err)
	}
	r := run{cpu: state.UserTime() + state.SystemTime(), wall: time.Since(began)}
	if usage, ok := state.SysUsage().(*syscall.Rusage); ok {
		r.peakGiB = float64(usage.Maxrss) / (1 << 20)
		if runtime.GOOS == "darwin" {
			r.peakGiB /= 1 << 10
		}
	}
	// On a busy machine the limit's clock runs ahead of the one that is reported.
	r.stopped = mostCPU > 0 && !state.Success() && r.cpu >= mostCPU*3/4
	if !r.stopped {
		if err != nil || json.Unmarshal(output, &r) != nil || r.Status != "optimal" {
			b.Fatalf("the gap was not reached in %v of CPU time: %v\n%.2000s", r.cpu, err, output)
		}
	}
	return r
}

func (r run) report(b *testing.B, method string) {
	b.ReportMetric(r.cpu.Seconds(), method+"-cpu-s")
	b.ReportMetric(r.wall.Seconds(), method+"-wall-s")
	b.ReportMetric(r.peakGiB, method+"-GiB")
	if !r.stopped {
		b.ReportMetric(100*r.Gap, method+"-gap-%")
		b.ReportMetric(r.Objective, method+"-EUR")
	}
}

func eachStrategy(b *testing.B, hours int, gap string, measure func(b *testing.B, command string, arguments []string)) {
	command := build(b)
	for _, strategy := range []string{"single", "separate"} {
		b.Run(strategy, func(b *testing.B) {
			for b.Loop() {
				measure(b, command,
					[]string{"--set=strategy=" + strategy, fmt.Sprint("--set=hours=", hours), "--gap=" + gap})
			}
		})
	}
}

func BenchmarkWeek(b *testing.B) {
	eachStrategy(b, 168, "0.5%", func(b *testing.B, command string, arguments []string) {
		decomposed := solve(b, command, 0, append(arguments, "--method=benders")...)
		decomposed.report(b, "benders")
		whole := solve(b, command, cutOff*decomposed.cpu, append(arguments, "--search=off")...)
		whole.report(b, "milp")
		ratio := "times-sooner"
		if whole.stopped {
			ratio += "-at-least"
		}
		b.ReportMetric(whole.cpu.Seconds()/decomposed.cpu.Seconds(), ratio)
	})
}

func BenchmarkMonth(b *testing.B) {
	eachStrategy(b, 720, "0.5%", func(b *testing.B, command string, arguments []string) {
		solve(b, command, 0, append(arguments, "--method=benders")...).report(b, "benders")
	})
}
