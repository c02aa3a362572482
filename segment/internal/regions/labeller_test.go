package regions

import (
	"math"
	"testing"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/sparse"
)

// The picture is plain, and has no contour for the merging to go by. Only the weights know of its three bands.
func TestTheEigenvectorsDecideWhereNothingElseDoes(t *testing.T) {
	const width, height = 30, 12
	g, _ := randomGrid(width, height)
	band := func(cell int) int { return (cell%width + 3) / 12 }
	var entries []sparse.Entry
	for cell := range g.Vertex {
		g.Colors[cell], g.Subject[cell], g.Features[cell] = g.Colors[0], 0, g.Features[0]
		for _, other := range lattice.Neighbours(nil, cell, width, height) {
			if other > cell {
				entries = append(entries, sparse.Entry{Row: cell, Col: other, Value: math.Pow(1e-6, float64(band(other)-band(cell)))})
			}
		}
	}
	var err error
	if g.Weights, err = sparse.NewSymmetric(len(g.Vertex), entries); err != nil {
		t.Fatal(err)
	}
	merging := NewLabeller(g)
	for _, labeller := range []label.Labeller{merging, KMeans{merging}} {
		got, err := labeller.Label(t.Context(), label.Request{K: 3})
		if err != nil {
			t.Fatal(err)
		}
		for cell, label := range got.Labels {
			if label != band(cell) {
				t.Fatalf("%T: cell %d of band %d has the label %d", labeller, cell, band(cell), label)
			}
		}
	}
}
