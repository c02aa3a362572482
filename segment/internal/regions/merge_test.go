package regions

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// randomGrid has random colours and points, and no contours.
func randomGrid(width, height int) (*pixelgraph.Graph, *spectral.Embedding) {
	rng := rand.New(rand.NewPCG(1, 1))
	g := &pixelgraph.Graph{Width: width, Height: height, Contours: make([]pixelgraph.Sides, width*height)}
	e := &spectral.Embedding{Dims: 2, Pairs: &sparse.Eigenpairs{Values: []float64{0, 1, 2}}}
	for node := range width * height {
		g.Vertex = append(g.Vertex, int32(node))
		g.Colors = append(g.Colors, [3]float32{100 * rng.Float32(), 50 * rng.Float32(), -50 * rng.Float32()})
		g.Subject, g.Features = append(g.Subject, 0.4*rng.Float32()), append(g.Features, new(feature.Vector{0: 1, 1: rng.Float32(), 120: rng.Float32()})[:])
		e.Points = append(e.Points, rng.Float32(), rng.Float32())
	}
	return g, e
}

func singletons(n int) []int {
	clusters := make([]int, n)
	for i := range clusters {
		clusters[i] = i
	}
	return clusters
}

func TestTheWeakestBordersGoFirst(t *testing.T) {
	g, e := randomGrid(6, 1)
	for i, strength := range []float32{0.2, 0.9, 0.1, 0.3, 0.7} {
		g.Contours[i].Right = strength
	}
	m := New(g, e, singletons(6))
	byContour := func(f *Features, _, _ int) float32 { return f[0] }
	for _, want := range [][]int{{0, 1, 2, 2, 3, 4}, {0, 0, 1, 1, 1, 2}, {0, 0, 1, 1, 1, 1}} {
		if err := m.Merge(context.Background(), byContour, Policy{Limit: math.MaxFloat32, Fewest: slices.Max(want) + 1}); err != nil {
			t.Fatal(err)
		}
		if got := m.Labels(); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// Sums that were kept up through many merges must equal those taken afresh from the nodes.
func TestMergedSumsEqualFreshOnes(t *testing.T) {
	g, e := randomGrid(12, 9)
	merged := New(g, e, singletons(12*9))
	byColor := func(f *Features, _, _ int) float32 { return f[2] }
	if err := merged.Merge(context.Background(), byColor, Policy{SizeWeight: 1, Limit: math.MaxFloat32, Fewest: 7}); err != nil {
		t.Fatal(err)
	}
	fresh := New(g, e, merged.Labels())
	if fresh.Count() != 7 {
		t.Fatalf("%d connected regions", fresh.Count())
	}
	toMerged := func(superpixel int32) int32 {
		return int32(merged.Root(int(merged.superpixel[slices.Index(fresh.superpixel, superpixel)])))
	}
	for i := range fresh.borders {
		b := fresh.borders[i]
		same := *merged.borderBetween(toMerged(b.a), toMerged(b.b))
		same.a, same.b = toMerged(b.a), toMerged(b.b)
		for j, got := range merged.features(&same) {
			if want := fresh.features(&b)[j]; !(math.Abs(float64(got-want)) < 1e-2) {
				t.Errorf("border %d, feature %d: %g, afresh %g", i, j, got, want)
			}
		}
	}
}

func TestAContourSplitsACluster(t *testing.T) {
	g, e := randomGrid(4, 3)
	for y := range 3 {
		g.Contours[4*y].Right = 0.8
	}
	if got, want := New(g, e, make([]int, 12)).Labels(), slices.Repeat([]int{0, 1, 1, 1}, 3); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLogIsCloseEnough(t *testing.T) {
	for v := 1e-30; v < 1e30; v *= 1.37 {
		if got := float64(log(float32(v))); math.Abs(got-math.Log(v)) > 0.006 {
			t.Fatalf("log(%g) = %g", v, got)
		}
	}
}
