package spectral_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

func sparsified(t *testing.T, g *sparse.Symmetric, count int, seed uint64) *spectral.Sparsifier {
	t.Helper()
	s, err := spectral.Sparsify(t.Context(), g, count, seed)
	if err != nil {
		t.Fatal(err)
	}
	checkSpanning(t, g, s.Weights)
	return s
}

// denseBounds returns the extreme eigenvalues of C⁻¹·L_H·C⁻ᵀ, where L_G = C·Cᵀ.
func denseBounds(t *testing.T, g, h *sparse.Symmetric) (lower, upper float64) {
	basis := newForestBasis(g)
	if len(basis) == 0 {
		return 1, 1
	}
	var c, inverse mat.TriDense
	basis.factor(t, g).LTo(&c)
	if err := inverse.InverseTri(&c); err != nil {
		t.Fatal(err)
	}
	var reduced mat.Dense
	reduced.Product(&inverse, basis.laplacian(h), inverse.T())
	values, _ := denseEigen(t, mat.NewSymDense(len(basis), reduced.RawMatrix().Data))
	return values[0], values[len(values)-1]
}

func TestSparsifierBoundsMatchDenseSolver(t *testing.T) {
	forAssortedGraphs(t, []float64{0, 3, 12, 40, 150}, func(t *testing.T, g *sparse.Symmetric) {
		all, forest := len(edgeList(g)), len(heaviestForest(g))
		for _, count := range []int{0, (3*forest + all) / 4, max(0, all-1), all + 1} {
			s := sparsified(t, g, count, 1)
			if want := min(max(count, forest), all); s.Edges != want || len(edgeList(s.Weights)) != want {
				t.Errorf("kept %d edges, reported as %d, want %d", len(edgeList(s.Weights)), s.Edges, want)
			}
			// The dense solver knows the lower bound only to within the rounding of the upper.
			if lower, upper := denseBounds(t, g, s.Weights); !near(s.Lower, lower, 1e-6+1e-15*upper/math.Abs(lower)) || !near(s.Upper, upper, 1e-6) {
				t.Errorf("%d edges have the bounds %.10g and %.10g, want %.10g and %.10g", count, s.Lower, s.Upper, lower, upper)
			}
		}
	})
}

func TestSparsifierOfACompleteGraph(t *testing.T) {
	// With d neighbours each, the eigenvalues lie within about 2/√d of 1, and the degrees add a little to that.
	if s := sparsified(t, family(t, "complete:300", 0), 15_000, 0); s.Lower < 0.6 || s.Upper > 1.4 {
		t.Errorf("the bounds are %g and %g", s.Lower, s.Upper)
	}
}

func TestSparsifierKeepsTheBridge(t *testing.T) {
	for _, count := range []int{1, 4000} {
		if got := weightOf(sparsified(t, family(t, "barbell:200", 0), count, 0).Weights, 199, 200); got != 1 {
			t.Errorf("with %d edges the bridge has the weight %g", count, got)
		}
	}
}

func TestSparsifierIsTheGraphOnAverage(t *testing.T) {
	const trials = 1500
	g := fromEdges(t, 5, []sparse.Entry{
		{Row: 0, Col: 1, Value: 1}, {Row: 0, Col: 2, Value: 2}, {Row: 0, Col: 3, Value: 1}, {Row: 0, Col: 4, Value: 3},
		{Row: 1, Col: 2, Value: 4}, {Row: 1, Col: 3, Value: 1}, {Row: 2, Col: 3, Value: 2}, {Row: 3, Col: 4, Value: 1},
	})
	means := map[sparse.Entry]float64{}
	for seed := range uint64(trials) {
		h := sparsified(t, g, 5, seed).Weights
		for _, e := range edgeList(g) {
			means[e] += weightOf(h, e.Row, e.Col) / trials
		}
	}
	for e, mean := range means {
		if !near(mean, e.Value, 0.12) { // about three standard errors of the lightest
			t.Errorf("the edge %v has the mean weight %g", e, mean)
		}
	}
}

func TestSparsifierKeepsAHeavyEdgeOfACycle(t *testing.T) {
	g := fromEdges(t, 3, []sparse.Entry{{Row: 0, Col: 1, Value: 1e9}, {Row: 0, Col: 2, Value: 1}, {Row: 1, Col: 2, Value: 1}})
	for seed := range uint64(30) {
		if got := weightOf(sparsified(t, g, 2, seed).Weights, 0, 1); !near(got, 1e9, 1e-6) {
			t.Fatalf("seed %d: it has the weight %g", seed, got)
		}
	}
}
