package spectral_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

func lowStretchTree(t *testing.T, g *sparse.Symmetric) *spectral.Tree {
	t.Helper()
	tree, err := spectral.LowStretchTree(t.Context(), g, 0)
	if err != nil {
		t.Fatal(err)
	}
	checkSpanning(t, g, tree.Weights)
	_, components := g.Components()
	edges := edgeList(tree.Weights)
	if len(edges) != g.Size()-components || tree.Edges != len(edges) || !(tree.Stretch <= tree.MaxWeightStretch) {
		t.Fatalf("%d edges for %d vertices in %d components: %+v", len(edges), g.Size(), components, tree)
	}
	for _, e := range edges {
		if e.Value != weightOf(g, e.Row, e.Col) {
			t.Fatalf("the edge %v has changed its weight", e)
		}
	}
	return tree
}

func TestTotalStretchIsATrace(t *testing.T) {
	forAssortedGraphs(t, []float64{0, 1, 4}, func(t *testing.T, g *sparse.Symmetric) {
		tree, laplacian := lowStretchTree(t, g), denseLaplacian(g)
		values, vectors := denseEigen(t, denseLaplacian(tree.Weights))
		trace := 0.0 // of L_G·L_T⁺
		for j := g.Size() - tree.Edges; j < g.Size(); j++ {
			trace += mat.Inner(vectors.ColView(j), laplacian, vectors.ColView(j)) / values[j]
		}
		if total := tree.Stretch * float64(len(edgeList(g))); !near(total, trace, 1e-8) {
			t.Errorf("the total stretch is %g, and the trace %g", total, trace)
		}
	})
}

func TestStretchOfTheMaximumWeightTree(t *testing.T) {
	for _, decades := range []float64{1, 30, 300} {
		forAssortedGraphs(t, []float64{decades}, func(t *testing.T, g *sparse.Symmetric) {
			tree, basis, edges := lowStretchTree(t, g), newForestBasis(g), edgeList(g)
			if len(edges) < 2 || edges[0].Value == edges[1].Value { // then the tree is not unique
				return
			}
			// In this basis that tree's Laplacian is the identity.
			if want := mat.Trace(basis.laplacian(g)) / float64(len(edges)); !near(tree.MaxWeightStretch, want, 1e-12) {
				t.Errorf("the mean stretch is %g, want %g", tree.MaxWeightStretch, want)
			}
		})
	}
}

func TestTreesOfKnownGraphs(t *testing.T) {
	// A comb's stretch is half the side, and a good tree's grows with its logarithm.
	if tree := lowStretchTree(t, family(t, "grid:128x128", 0)); tree.Stretch > 16 || !near(tree.MaxWeightStretch, 64, 0.02) {
		t.Errorf("the grid has %g, and its comb %g", tree.Stretch, tree.MaxWeightStretch)
	}
	// A star is the best tree of a complete graph.
	if tree := lowStretchTree(t, family(t, "complete:50", 0)); !near(tree.Stretch, 2-2.0/50, 1e-12) {
		t.Errorf("the complete graph has %g", tree.Stretch)
	}
}
