package ncut

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/sparse"
)

// On a path, the solution of (D - W)y = λDy is monotone, so its sweep tries every cut between neighbours. The eigenvector
// of the normalized Laplacian is not: it peaks at the heavy edges, and its sweep finds a cut of twice the cost here.
func TestTheSweepFollowsTheScaledEigenvector(t *testing.T) {
	weights := []float64{1, 100, 1, 10, 3, 5, 1000}
	var entries []sparse.Entry
	for v, weight := range weights {
		entries = append(entries, sparse.Entry{Row: v, Col: v + 1, Value: weight})
	}
	path, err := sparse.NewSymmetric(len(weights)+1, entries)
	if err != nil {
		t.Fatal(err)
	}
	// The best of a path's cuts, by the definition: cut/vol(A) + cut/vol(B).
	degrees, best, least := path.RowSums(), 0, math.Inf(1)
	for v, weight := range weights {
		if cost := weight/floats.Sum(degrees[:v+1]) + weight/floats.Sum(degrees[v+1:]); cost < least {
			best, least = v, cost
		}
	}
	got, err := NewLabeller(path, 0, nil).Label(t.Context(), label.Request{K: 2})
	if err != nil {
		t.Fatal(err)
	}
	for v, side := range got.Labels {
		if (side == got.Labels[0]) != (v <= best) {
			t.Fatalf("the labels are %v, but the cheapest cut follows vertex %d", got.Labels, best)
		}
	}
}
