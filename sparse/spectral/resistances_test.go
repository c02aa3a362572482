package spectral_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/internal/families"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/poll/polltest"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

func edgeResistances(t *testing.T, g *sparse.Symmetric, opts spectral.ResistanceOptions) *spectral.Resistances {
	t.Helper()
	r, err := spectral.EdgeResistances(t.Context(), g, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEdgeResistancesMatchDenseSolver(t *testing.T) {
	forAssortedGraphs(t, []float64{0, 3, 30, 200}, func(t *testing.T, g *sparse.Symmetric) {
		got, basis := edgeResistances(t, g, spectral.ResistanceOptions{}), newForestBasis(g)
		if len(got.Edges) != len(edgeList(g)) || got.Projections != 0 || got.Accuracy != 0 {
			t.Fatalf("got %+v", got)
		}
		if len(basis) == 0 {
			return
		}
		factor := basis.factor(t, g)
		for _, e := range got.Edges {
			var voltages mat.VecDense
			currents := basis.across(e.From, e.To)
			if err := factor.SolveVecTo(&voltages, currents); err != nil {
				t.Fatal(err)
			}
			if want := mat.Dot(currents, &voltages); !near(e.Resistance, want, 1e-10) || e.Weight != weightOf(g, e.From, e.To) {
				t.Fatalf("got %+v, want the resistance %g", e, want)
			}
		}
	})
}

// Where all edges are alike, Foster's theorem gives each the resistance (vertices - 1) / edges.
func TestEdgeResistancesOfSymmetricGraphs(t *testing.T) {
	for _, description := range []string{"torus:90x90", "complete:330", "hypercube:10", "cycle:9999", "bipartite:3x2000"} {
		g := family(t, description, 0)
		got := edgeResistances(t, g, spectral.ResistanceOptions{})
		for _, e := range got.Edges {
			if want := float64(g.Size()-1) / float64(len(got.Edges)); !near(e.Resistance, want, 1e-10) {
				t.Fatalf("%s: got %+v, want the resistance %g", description, e, want)
			}
		}
	}
}

func TestEdgeResistancesOfALargeGraphAreEstimated(t *testing.T) {
	g := family(t, "hypercube:14", 0)
	got := edgeResistances(t, g, spectral.ResistanceOptions{Accuracy: 0.5})
	want, squares := float64(g.Size()-1)/float64(len(got.Edges)), 0.0
	for _, e := range got.Edges {
		relative := e.Resistance/want - 1
		squares += relative * relative
	}
	if rms := math.Sqrt(squares / float64(len(got.Edges))); got.Projections != 32 || got.Accuracy != 0.5 || !near(rms, got.TypicalError, 0.2) {
		t.Errorf("%d projections have the error %g, reported as %g", got.Projections, rms, got.TypicalError)
	}
}

// edgeCalls are the calls that work through a graph's edges.
var edgeCalls = map[string]func(context.Context, *sparse.Symmetric) (any, error){
	"EdgeResistances": func(ctx context.Context, g *sparse.Symmetric) (any, error) {
		return spectral.EdgeResistances(ctx, g, spectral.ResistanceOptions{})
	},
	"Sparsify":       func(ctx context.Context, g *sparse.Symmetric) (any, error) { return spectral.Sparsify(ctx, g, 1000, 1) },
	"LowStretchTree": func(ctx context.Context, g *sparse.Symmetric) (any, error) { return spectral.LowStretchTree(ctx, g, 1) },
	"Color":          func(ctx context.Context, g *sparse.Symmetric) (any, error) { return spectral.Color(ctx, g, 1) },
}

func TestEdgeCallsRepeatAndStop(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	g := family(t, "planted:400,0.05,0.02", 0)
	for name, call := range edgeCalls {
		var whole polltest.Context
		runtime.GOMAXPROCS(1)
		first, err := call(&whole, g)
		runtime.GOMAXPROCS(3)
		if again, _ := call(t.Context(), g); err != nil || !reflect.DeepEqual(first, again) {
			t.Errorf("%s differs between one thread and three (error %v)", name, err)
		}
		for at := int64(1); at < whole.Polls.Load()*3/4; at *= 3 {
			if _, err := call(&polltest.Context{CancelAt: at}, g); !errors.Is(err, context.Canceled) {
				t.Errorf("%s, cancelled at poll %d: error %v", name, at, err)
			}
		}
	}
}

func TestEdgeCallsOnBadAndEmptyGraphs(t *testing.T) {
	for name, call := range edgeCalls {
		for _, bad := range []*sparse.Symmetric{nil, chain(t, 1, -1)} {
			if _, err := call(t.Context(), bad); err == nil {
				t.Errorf("%s accepts %v", name, bad)
			}
		}
		if _, err := call(t.Context(), fromEdges(t, 0, nil)); err != nil {
			t.Errorf("%s of no vertices: %v", name, err)
		}
	}
	for _, accuracy := range []float64{-1, 1e-9, 2, math.NaN()} {
		if _, err := spectral.EdgeResistances(t.Context(), chain(t, 1), spectral.ResistanceOptions{Accuracy: accuracy}); err == nil {
			t.Errorf("the accuracy %g is accepted", accuracy)
		}
	}
}

func BenchmarkEdgeCalls(b *testing.B) {
	for _, description := range []string{"grid:256x256", "planted:26000,0.0004,0.0004"} {
		g, err := families.Build(description, 0)
		if err != nil {
			b.Fatal(err)
		}
		for _, name := range slices.Sorted(maps.Keys(edgeCalls)) {
			b.Run(description+"/"+name, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := edgeCalls[name](b.Context(), g); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
