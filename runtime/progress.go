package runtime

import (
	"fmt"
	"io"
	"time"

	"hmlc/internal/results"
	"hmlc/solvers"
)

// progressLine redraws one terminal line while a solve is long enough to be waited for.
type progressLine struct {
	to   io.Writer
	last time.Duration
}

func (l *progressLine) show(p solvers.Progress) {
	if p.Elapsed < time.Second || (p.Elapsed-l.last).Abs() < 200*time.Millisecond {
		return
	}
	l.last = p.Elapsed
	fmt.Fprintf(l.to, "\r\x1b[K%s  best %s  bound %s  gap %s  (Ctrl-C keeps the best)", p.Elapsed.Round(time.Second),
		results.Readable(p.Incumbent), results.Readable(p.Bound), results.Percent(p.Gap))
}

func (l *progressLine) clear() {
	if l.last > 0 {
		fmt.Fprint(l.to, "\r\x1b[K")
	}
}
