package sparse_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
)

func checkHighest(t *testing.T, g graph, pairs int, opts sparse.EigenOptions, spectrum []float64) *sparse.Eigenpairs {
	t.Helper()
	want := slices.Sorted(slices.Values(spectrum))
	slices.Reverse(want)
	// With no inversion to spread them, values near zero carry the rounding of every product with the whole matrix.
	return checkEnd(t, sparse.HighestEigenpairs, g, opts, pairs, want, 1e-13)
}

func TestHighestClosedForms(t *testing.T) {
	ring, normalized := func(n int) []float64 { return waves(n, 2*math.Pi) }, sparse.EigenOptions{}
	broom := path(330)
	broom.join(0, 9, 0.7)
	for _, c := range []struct {
		name     string
		graph    graph
		pairs    int
		opts     sparse.EigenOptions
		spectrum []float64
	}{
		{"one vertex", path(1), 3, normalized, []float64{0}},
		{"one edge", path(2), 5, normalized, []float64{0, 2}},
		{"no edges", graph{n: 400}, 4, combinatorial, copies(0, 400)},
		{"one edge among many vertices", islands(path(2), graph{n: 400}), 4, normalized, append(copies(0, 401), 2)},
		{"long path", path(20_000), 4, combinatorial, waves(20_000, math.Pi)},
		{"given order", path(500), 6, sparse.EigenOptions{Laplacian: sparse.Combinatorial, Order: sparse.GridOrder(500, 1, 1)}, waves(500, math.Pi)},
		{"complete", complete(310), 7, combinatorial, append(copies(310, 309), 0)},
		{"star", bipartite(1, 2000), 5, combinatorial, append(copies(1, 9), 2001)},
		{"odd torus", product(cycle(31), cycle(31)), 14, combinatorial, sums(ring(31), ring(31))},
		{"tube, far below the bound", product(complete(5), path(2000)), 9, combinatorial, sums(append(copies(5, 4), 0), waves(2000, math.Pi))},
		{"hub beside a path", islands(bipartite(1, 6), path(700)), 4, combinatorial, append(waves(700, math.Pi), 7)},
		{"hub on a path", broom, 4, combinatorial, denseSpectrum(t, broom, sparse.Combinatorial)},
		{"many islands", islands(slices.Repeat([]graph{path(2), cycle(3)}, 300)...), 11, normalized, copies(2, 300)},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := checkHighest(t, c.graph, c.pairs, c.opts, c.spectrum)
			if strings.HasPrefix(c.name, "hub") && got.FactorEntries == 0 {
				t.Error("the shift did not pass the hub's eigenvalue")
			}
		})
	}
}

func TestHighestMatchDenseSolver(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 1 + random.IntN(40)
		if seed < 10 {
			n += 300
		}
		g := randomGraph(random, n, n/2+random.IntN(4*n), []float64{0, 1, 8, 30, 100}[seed%5])
		pairs, kind := 1+random.IntN(12), sparse.Laplacian(seed%2)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			checkHighest(t, g, pairs, sparse.EigenOptions{Laplacian: kind}, denseSpectrum(t, g, kind))
		})
	}
}

func TestHighestWithoutAFactor(t *testing.T) {
	// A sum of eigenvalues of the factors is one of their product. The first product has its highest far below the bound
	// on them. The second is regular and bipartite, which puts them at the bound.
	var weightedEdges []graph
	for k := range 13 {
		weightedEdges = append(weightedEdges, graph{2, []sparse.Entry{{Row: 0, Col: 1, Value: math.Pow(1.6, float64(k))}}})
	}
	for name, factors := range map[string][]graph{
		"polynomial":     {complete(5), complete(5), cycle(5), cycle(5), path(5), path(4)},
		"preconditioner": weightedEdges,
	} {
		g, spectrum := path(1), []float64{0}
		for _, factor := range factors {
			g, spectrum = product(g, factor), sums(spectrum, denseSpectrum(t, factor, sparse.Combinatorial))
		}
		g = islands(path(1), g) // A lone vertex has no diagonal entry for a shift to change.
		t.Run(name, func(t *testing.T) {
			if got := checkHighest(t, g, 2, combinatorial, spectrum); got.FactorEntries != 0 {
				t.Errorf("a factor of %d entries was used", got.FactorEntries)
			}
		})
	}
}

func TestCancellingHighest(t *testing.T) {
	m := lattice(20, 20, 2).matrix(t)
	checkCancelling(t, 100, func(ctx context.Context) error {
		_, err := sparse.HighestEigenpairs(ctx, m, 2, sparse.EigenOptions{})
		return err
	})
}
