package spectral_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// colored checks that the colouring is proper, uses all its colours, and agrees with its bounds.
func colored(t *testing.T, g *sparse.Symmetric, seed uint64) *spectral.Coloring {
	t.Helper()
	c, err := spectral.Color(t.Context(), g, seed)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range edgeList(g) {
		if c.Color[e.Row] == c.Color[e.Col] {
			t.Fatalf("both ends of %v have the colour %d", e, c.Color[e.Row])
		}
	}
	sizes := make([]int, c.Colors)
	for _, color := range c.Color {
		sizes[color]++
	}
	if slices.Min(sizes) == 0 || c.LowerBound > float64(c.Colors) || c.IndependentBound > 0 && float64(slices.Max(sizes)) > c.IndependentBound {
		t.Fatalf("the classes have %v vertices, with the bounds %g and %g", sizes, c.LowerBound, c.IndependentBound)
	}
	return c
}

func TestColoringsAreProperAndBoundsMatchDenseSolver(t *testing.T) {
	forAssortedGraphs(t, []float64{0, 1, 10, 100, 300}, func(t *testing.T, g *sparse.Symmetric) {
		component, count := g.Components()
		want := 1.0
		for c := range count {
			adjacency := mat.NewSymDense(g.Size(), nil)
			for _, e := range edgeList(g) {
				if component[e.Row] == c {
					adjacency.SetSym(e.Row, e.Col, 1)
				}
			}
			if values, _ := denseEigen(t, adjacency); values[0] < 0 {
				want = max(want, 1-values[len(values)-1]/values[0])
			}
		}
		if got := colored(t, g, 0).LowerBound; !near(got, want, 1e-9) {
			t.Errorf("the bound is %.12g, want %.12g", got, want)
		}
	})
}

func TestHoffmanBoundsOfKnownGraphs(t *testing.T) {
	for _, c := range []struct {
		descriptions       []string
		colors             int
		lower, independent float64
	}{
		{[]string{"complete:1"}, 1, 1, 1},
		{[]string{"complete:2"}, 2, 2, 1},
		{[]string{"complete:3"}, 3, 3, 1},
		{[]string{"complete:200"}, 200, 200, 1},
		{[]string{"bipartite:9x9"}, 2, 2, 9},
		{[]string{"bipartite:4x30"}, 2, 2, 0},
		{[]string{"grid:40x31"}, 2, 2, 0},
		{[]string{"hypercube:8"}, 2, 2, 128},
		{[]string{"colorable:30,1"}, 3, 3, 10},
		{[]string{"cycle:5"}, 3, math.Sqrt(5), math.Sqrt(5)},
		{[]string{"dodecahedron"}, 3, 1 + 3/math.Sqrt(5), 20 / (1 + 3/math.Sqrt(5))},
		{[]string{"complete:4", "bipartite:3x3"}, 4, 4, 1 + 3},
	} {
		got, tolerance := colored(t, sideBySide(t, c.descriptions...), 0), 1e-12
		if c.lower == math.Round(c.lower) {
			tolerance = 0
		}
		if got.Colors != c.colors || !near(got.LowerBound, c.lower, tolerance) || !near(got.IndependentBound, c.independent, tolerance) {
			t.Errorf("%d colours and the bounds %g and %g, want %v", got.Colors, got.LowerBound, got.IndependentBound, c)
		}
	}
}

func TestPlantedColorsAreFound(t *testing.T) {
	for seed := range uint64(5) {
		if got := colored(t, family(t, "colorable:3000,0.02", seed), seed).Colors; got != 3 {
			t.Errorf("seed %d: %d colours", seed, got)
		}
	}
	// Greedy colouring fails on graphs this sparse, and the bipartite components have the highest eigenvalues.
	g := sideBySide(t, "hypercube:5", "colorable:3000,0.008", "tree:5", "colorable:2400,0.01")
	if got := colored(t, g, 0).Colors; got != 3 {
		t.Errorf("%d colours for several components", got)
	}
}
