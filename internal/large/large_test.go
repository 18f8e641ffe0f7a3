package large

import (
	"runtime"
	"slices"
	"testing"
)

func TestMakeGivesZerosAndSparesItsNeighbours(t *testing.T) {
	const length = leastHuge + 1001
	var kept [][]byte
	for round := range 6 {
		list := Make[byte](length, length)
		if slices.Max(list) != 0 {
			t.Fatal("the array is not all zeros")
		}
		for i := range list {
			list[i] = 1
		}
		if round%2 == 0 {
			kept = append(kept, list)
		}
		runtime.GC()
	}
	for _, list := range kept {
		if slices.Min(list) != 1 {
			t.Fatal("an earlier array has changed")
		}
	}
}

func TestGrowKeepsTheContents(t *testing.T) {
	if list := Grow([]int32{1, 2}, leastHuge); !slices.Equal(list, []int32{1, 2}) || cap(list) < 2+leastHuge {
		t.Errorf("got %v with room for %d", list, cap(list))
	}
}
