package lattice

import (
	"slices"
	"testing"
)

func TestSpreadMeasuresCityBlockDistance(t *testing.T) {
	distance := make([]int, 12)
	Spread(4, 3, func(node int) bool { return node == 3 }, func(to, from int) { distance[to] = distance[from] + 1 })
	if want := []int{3, 2, 1, 0, 4, 3, 2, 1, 5, 4, 3, 2}; !slices.Equal(distance, want) {
		t.Errorf("got %v, want %v", distance, want)
	}
}
