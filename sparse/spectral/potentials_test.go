package spectral_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// chain returns the path with the given weights.
func chain(t *testing.T, weights ...float64) *sparse.Symmetric {
	var edges []sparse.Entry
	for i, w := range weights {
		edges = append(edges, sparse.Entry{Row: i, Col: i + 1, Value: w})
	}
	return fromEdges(t, len(weights)+1, edges)
}

func resistance(t *testing.T, g *sparse.Symmetric, a, b int) float64 {
	t.Helper()
	r, err := spectral.Resistance(t.Context(), g, a, b)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestKnownResistances(t *testing.T) {
	const cube = 1 << 14 // too large to factor, so it goes to conjugate gradients
	for name, c := range map[string]struct {
		g    *sparse.Symmetric
		a, b int
		want float64
	}{
		"series":             {chain(t, 2, 4, 0.5), 0, 3, 0.5 + 0.25 + 2},
		"parallel":           {family(t, "cycle:10", 0), 0, 3, 1 / (1.0/3 + 1.0/7)},
		"complete":           {family(t, "complete:40", 0), 3, 9, 2.0 / 40},
		"faint among heavy":  {chain(t, 1e30, 1e-30, 1e30, 1e-30), 0, 4, 2e30},
		"heavy among faint":  {chain(t, 1e-150, 1e150, 1e-150), 1, 2, 1e-150},
		"tiny weights":       {chain(t, 1e-300, 1e-300), 0, 2, 2e300},
		"same vertex":        {chain(t, 1), 1, 1, 0},
		"between components": {sideBySide(t, "path:2", "path:2"), 0, 3, math.Inf(1)},
		"within a component": {sideBySide(t, "path:2", "path:3"), 2, 4, 2},
		"hypercube's edge":   {family(t, "hypercube:14", 0), 0, 1, (cube - 1) / (14 * cube / 2.0)},
	} {
		if got := resistance(t, c.g, c.a, c.b); got != c.want && !(math.Abs(got/c.want-1) < 1e-10) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// This is Foster's theorem.
func TestWeightTimesResistanceSumsToOneLessThanTheVertices(t *testing.T) {
	for seed := range uint64(5) {
		g, sum := randomConnected(t, 30, seed), 0.0
		for _, e := range edgeList(g) {
			sum += e.Value * resistance(t, g, e.Row, e.Col)
		}
		if !(math.Abs(sum-29) < 1e-10) {
			t.Errorf("seed %d: the sum is %v", seed, sum)
		}
	}
}

func TestPotentialsAreHarmonic(t *testing.T) {
	pinned := []int{7, 0, 130}
	values := [][]float64{{1, 0, 0}, {0, 0, 0}, {-4, 2, 9}, {5, 5, 5}, {1e200, 0, -1e200}}
	for name, c := range map[string]struct {
		g     *sparse.Symmetric
		order []int
	}{
		"minimum degree":      {randomConnected(t, 200, 1), nil},
		"dissection":          {family(t, "grid:15x15", 0), sparse.GridOrder(15, 15, 1)},
		"conjugate gradients": {family(t, "hypercube:14", 0), nil},
	} {
		functions, err := spectral.Potentials(t.Context(), c.g, pinned, values, c.order)
		if err != nil || len(functions) != len(values) {
			t.Fatalf("%s: %d functions, %v", name, len(functions), err)
		}
		for f, got := range functions {
			want := make([]float64, len(got))
			c.g.MulVec(want, got)
			floats.Div(want, c.g.RowSums())
			for j, i := range pinned {
				want[i] = values[f][j]
			}
			if off := floats.Distance(got, want, 1); !(off <= 1e-9*floats.Norm(values[f], 1)) {
				t.Errorf("%s: function %d is %g from harmonic", name, f, off)
			}
		}
	}
}

func TestPotentialsAreNaNWithoutAPin(t *testing.T) {
	got, err := spectral.Potentials(t.Context(), sideBySide(t, "path:2", "path:2"), []int{3}, [][]float64{{8}}, nil)
	if err != nil || !floats.Same(got[0], []float64{math.NaN(), math.NaN(), 8, 8}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestPotentialsErrors(t *testing.T) {
	for name, c := range map[string]struct {
		pinned, order []int
		values        []float64
	}{
		"pin outside":    {[]int{3}, nil, []float64{1}},
		"pinned twice":   {[]int{0, 0}, nil, []float64{1, 2}},
		"too few values": {[]int{0, 1}, nil, []float64{1}},
		"infinite value": {[]int{0}, nil, []float64{math.Inf(1)}},
		"short order":    {[]int{0}, []int{1, 2}, []float64{1}},
	} {
		if _, err := spectral.Potentials(t.Context(), chain(t, 1, 1), c.pinned, [][]float64{c.values}, c.order); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	if _, err := spectral.Resistance(t.Context(), chain(t, 1), 0, 2); err == nil {
		t.Error("a resistance to a missing vertex was accepted")
	}
}
