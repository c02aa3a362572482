package hugepage

import (
	"slices"
	"testing"
)

func TestMakeGivesZerosAndSparesItsNeighbours(t *testing.T) {
	var earlier [][]int
	for _, n := range []int{0, 1, 5000, 1 << 20, 5000} {
		s := Make[int](n)
		if !slices.Equal(s, make([]int, n)) {
			t.Fatalf("Make(%d) is not that many zeros", n)
		}
		for i := range s {
			s[i] = 1
		}
		earlier = append(earlier, s)
	}
	for _, s := range earlier {
		if slices.Contains(s, 0) {
			t.Errorf("a slice of %d lost its contents", len(s))
		}
	}
}
