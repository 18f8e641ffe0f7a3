package stdlib_test

import (
	"testing"

	"hmlc/internal/hmltest"
)

func TestCasesWorkedByHand(t *testing.T) { hmltest.Scripts(t, "testdata/*.hml", hmltest.Case{}) }

func TestCasesWithBigM(t *testing.T) {
	hmltest.Scripts(t, "testdata/*_unit.hml", hmltest.Case{BigM: true})
}
