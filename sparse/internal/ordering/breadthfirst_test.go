package ordering_test

import (
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

func TestBreadthFirstTakesAComponentAtATime(t *testing.T) {
	// The path 2 - 5 - 0 - 6 - 3, the edge 1 - 7, and vertex 4, which a weight of zero does not join.
	m, err := sparse.NewSymmetric(8, []sparse.Entry{
		{Row: 2, Col: 5, Value: 1}, {Row: 5, Col: 0, Value: 1}, {Row: 0, Col: 6, Value: 1}, {Row: 6, Col: 3, Value: 1},
		{Row: 1, Col: 7, Value: 1}, {Row: 0, Col: 4},
	})
	if err != nil {
		t.Fatal(err)
	}
	order, rank, ends := ordering.BreadthFirst(m)
	if !slices.Equal(order, []int32{0, 5, 6, 2, 3, 1, 7, 4}) || !slices.Equal(rank, []int32{0, 5, 3, 4, 7, 1, 2, 6}) || !slices.Equal(ends, []int{5, 7, 8}) {
		t.Errorf("order %v, rank %v, ends %v", order, rank, ends)
	}
}
