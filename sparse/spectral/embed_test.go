package spectral_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// Two triangles hang together by one weak edge.
func Example() {
	edges := []sparse.Entry{{Row: 2, Col: 3, Value: 0.1}}
	for i := range 6 {
		edges = append(edges, sparse.Entry{Row: i, Col: i/3*3 + (i+1)%3, Value: 1})
	}
	weights, err := sparse.NewSymmetric(6, edges)
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	embedding, err := spectral.Embed(ctx, weights, 3, sparse.EigenOptions{})
	if err != nil {
		log.Fatal(err)
	}
	labels, err := embedding.Cluster(ctx, 2, spectral.ClusterOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(labels)
	// Output: [0 0 0 1 1 1]
}

func embedded(t *testing.T, g *sparse.Symmetric, pairs int, kind sparse.Laplacian) *spectral.Embedding {
	t.Helper()
	e, err := spectral.Embed(t.Context(), g, pairs, sparse.EigenOptions{Laplacian: kind})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func clustered(t *testing.T, e *spectral.Embedding, k int) []int {
	t.Helper()
	labels, err := e.Cluster(t.Context(), k, spectral.ClusterOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return labels
}

func TestSquaredDistanceIsResistance(t *testing.T) {
	g := randomConnected(t, 25, 4)
	for _, kind := range []sparse.Laplacian{sparse.Normalized, sparse.Combinatorial} {
		e := embedded(t, g, 25, kind)
		for b := 1; b < 25; b++ {
			squared := 0.0
			for d, x := range e.Points[:e.Dims] {
				squared += math.Pow(float64(x-e.Points[b*e.Dims+d]), 2)
			}
			if want := resistance(t, g, 0, b); !(math.Abs(squared-want) < 1e-5*want) {
				t.Errorf("Laplacian %d, vertex %d: squared distance %g, resistance %g", kind, b, squared, want)
			}
		}
	}
}

func TestClustersKeepComponentsApart(t *testing.T) {
	g := sideBySide(t, "path:300", "complete:4", "barbell:20", "path:2", "cycle:50")
	component, count := g.Components()
	for _, pairs := range []int{1, 3, 5, 12} {
		if labels := clustered(t, embedded(t, g, pairs, sparse.Normalized), count); !slices.Equal(labels, component) {
			t.Errorf("with %d pairs the clusters are not the components", pairs)
		}
	}
}

func TestClustersAtAnyScaleOfWeights(t *testing.T) {
	for _, scale := range []float64{1e-300, 1, 1e300} {
		var edges []sparse.Entry
		for i, weight := range []float64{1, 1, 1e-3, 1, 1e-3, 1} {
			edges = append(edges, sparse.Entry{Row: i, Col: i + 1, Value: scale * weight})
		}
		for _, kind := range []sparse.Laplacian{sparse.Normalized, sparse.Combinatorial} {
			if labels := clustered(t, embedded(t, fromEdges(t, 7, edges), 4, kind), 3); !slices.Equal(labels, []int{0, 0, 0, 1, 1, 2, 2}) {
				t.Errorf("scale %g, Laplacian %d: got %v", scale, kind, labels)
			}
		}
	}
}

func TestClusterErrors(t *testing.T) {
	line := &spectral.Embedding{Dims: 1, Points: []float32{0, 1, 2}}
	for _, c := range []struct {
		e    *spectral.Embedding
		k    int
		opts spectral.ClusterOptions
	}{
		{e: line, k: 0},
		{e: line, k: 4},
		{e: line, k: 2, opts: spectral.ClusterOptions{Restarts: -1}},
		{e: &spectral.Embedding{}, k: 1},
		{e: &spectral.Embedding{Dims: 1, Points: []float32{float32(math.NaN())}}, k: 1},
	} {
		if labels, err := c.e.Cluster(t.Context(), c.k, c.opts); err == nil {
			t.Errorf("%+v: got %v", c, labels)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := line.Cluster(ctx, 2, spectral.ClusterOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: got %v", err)
	}
}
