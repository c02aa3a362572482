package spectral_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

func bisected(t *testing.T, g *sparse.Symmetric) spectral.Bisection {
	t.Helper()
	b, err := spectral.CheegerCut(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func conductanceByDefinition(edges []sparse.Entry, inside func(v int) bool) float64 {
	var cut float64
	volume := map[bool]float64{}
	for _, e := range edges {
		volume[inside(e.Row)] += e.Value
		volume[inside(e.Col)] += e.Value
		if inside(e.Row) != inside(e.Col) {
			cut += e.Value
		}
	}
	return cut / min(volume[true], volume[false])
}

func TestCheegerBoundsHoldOnRandomGraphs(t *testing.T) {
	for seed := range uint64(60) {
		n := 3 + int(seed*seed)/10
		g := randomConnected(t, n, seed)
		b, edges := bisected(t, g), edgeList(g)
		lower, upper := b.Bounds()
		if want := conductanceByDefinition(edges, func(v int) bool { return b.Side[v] }); !scalar.EqualWithinRel(b.Cost, want, 1e-9) {
			t.Errorf("seed %d: cost %g, but the cut has conductance %g", seed, b.Cost, want)
		}
		best := b.Cost
		for subset := 1; n <= 11 && subset < 1<<(n-1); subset++ {
			best = min(best, conductanceByDefinition(edges, func(v int) bool { return subset>>v&1 == 1 }))
		}
		if !(0 < lower && lower <= best && b.Cost <= upper) {
			t.Errorf("seed %d: conductances %g (best known) and %g (found) are outside [%g, %g]", seed, best, b.Cost, lower, upper)
		}
	}
}

func TestCycleIsCutInHalf(t *testing.T) {
	b := bisected(t, family(t, "cycle:40", 0))
	lambda2 := 1 - math.Cos(2*math.Pi/40)
	lower, upper := b.Bounds()
	if got, want := []float64{b.Cost, lower, upper}, []float64{2.0 / 40, lambda2 / 2, math.Sqrt(2 * lambda2)}; !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("conductance and bounds %v, want %v", got, want)
	}
}

func TestPlantedBlocksAreRecovered(t *testing.T) {
	for seed := range uint64(5) {
		b := bisected(t, family(t, "planted:300,0.25,0.03", seed))
		for v, side := range b.Side {
			if (side == b.Side[0]) != (v < 150) {
				t.Fatalf("seed %d: vertex %d is on the wrong side", seed, v)
			}
		}
	}
}

func TestCheegerCutOfGraphsInPieces(t *testing.T) {
	b := bisected(t, sideBySide(t, "path:2", "path:1", "cycle:3"))
	if want := []bool{true, true, false, false, false, false}; b.Cost != 0 || b.Lambda2 != 0 || !slices.Equal(b.Side, want) {
		t.Errorf("two components give %+v, want %v at no cost", b, want)
	}
	b = bisected(t, sideBySide(t, "path:1", "barbell:4"))
	if !scalar.EqualWithinRel(b.Cost, 1.0/13, 1e-12) || b.Side[0] || b.Side[4] == b.Side[5] {
		t.Errorf("an isolated vertex and a barbell give %+v, want the bar cut", b)
	}
	if _, err := spectral.CheegerCut(t.Context(), sideBySide(t, "path:1", "path:1")); err == nil {
		t.Error("no error for a graph without edges")
	}
}

func TestConductancesOfParts(t *testing.T) {
	// The parts of the path have volumes 1, 10 and 3, and the last vertex is isolated.
	got := spectral.Conductances(sideBySide(t, "path:8", "path:1"), []int{0, 1, 1, 1, 1, 1, 2, 2, 3})
	if want := []float64{1, 2.0 / 4, 1.0 / 3, 0}; !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("conductances %v, want %v", got, want)
	}
}

func TestConductancesOfIncompleteParts(t *testing.T) {
	// The path has the degrees 1, 2, 2, 2 and 1. Vertices in no part count towards the rest.
	for _, c := range []struct {
		part []int
		want []float64
	}{
		{[]int{0, 0}, []float64{1.0 / 3}},
		{[]int{0, 0, 0, -1, -7}, []float64{1.0 / 3}},
		{[]int{0, -1, 1, 1}, []float64{1, 2.0 / 4}},
		{[]int{0, 0, 1, 1, 1, 2}, []float64{1.0 / 3, 1.0 / 3}},
		{[]int{-1, -2}, nil},
	} {
		if got := spectral.Conductances(family(t, "path:5", 0), c.part); !floats.EqualApprox(got, c.want, 1e-15) {
			t.Errorf("the parts %v have conductances %v, want %v", c.part, got, c.want)
		}
	}
}
