package future

import (
	"slices"
	"testing"

	"hmlc/solvers"
)

func TestRoundOffInASlopeStaysOutOfTheRow(t *testing.T) {
	p := new(solvers.Problem)
	states := []int32{p.AddColumn(0, 0, 2000, false), p.AddColumn(0, 0, 2000, false)}
	cuts := &Cuts{Maximize: true, Planes: []float64{5, 3e4, -2e-10}, Centre: []float64{0, 0}}
	cuts.Express(p, states, Box{})
	if _, values := p.Row(0); !slices.Equal(values, []float64{-1, 3e4, 0}) {
		t.Errorf("the row is %v", values)
	}
}
