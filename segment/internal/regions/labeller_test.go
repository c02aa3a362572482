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
	band := func(node int) int { return (node%width + 3) / 12 }
	var entries []sparse.Entry
	for node := range g.Vertex {
		g.Colors[node], g.Subject[node], g.Features[node] = g.Colors[0], 0, g.Features[0]
		for _, other := range lattice.Neighbours(nil, node, width, height) {
			if other > node {
				entries = append(entries, sparse.Entry{Row: node, Col: other, Value: math.Pow(1e-6, float64(band(other)-band(node)))})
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
		for node, label := range got.Labels {
			if label != band(node) {
				t.Fatalf("%T: node %d of band %d has the label %d", labeller, node, band(node), label)
			}
		}
	}
}
