//go:build unix

package hmltest

import (
	"syscall"
	"time"
)

// CPU is the processor time that this process has used, for benchmarks.
func CPU() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
