package families

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/sparse"
)

func build(t *testing.T, description string, seed uint64) *sparse.Symmetric {
	t.Helper()
	g, err := Build(description, seed)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// spanningTrees applies Kirchhoff's theorem. Hardly any wrong edge leaves the count as it was.
func spanningTrees(g *sparse.Symmetric) float64 {
	n := g.Size()
	laplacian := mat.NewDense(n, n, nil)
	for v, degree := range g.RowSums() {
		laplacian.Set(v, v, degree)
		cols, weights := g.Row(v)
		for k, u := range cols {
			laplacian.Set(v, int(u), -weights[k])
		}
	}
	return mat.Det(laplacian.Slice(1, n, 1, n))
}

func TestFamiliesHaveTheirKnownCounts(t *testing.T) {
	for _, c := range []struct {
		description     string
		vertices, edges int
		trees           float64
	}{
		{"path:7", 7, 6, 1},
		{"cycle:9", 9, 9, 9},
		{"complete:6", 6, 15, 6 * 6 * 6 * 6},
		{"star:8", 8, 7, 1},
		{"bipartite:3x4", 7, 12, 3 * 3 * 3 * 4 * 4},
		{"grid:3x4", 12, 17, 2415},
		{"Torus:3X3", 9, 18, 11664},
		{"hypercube:4", 16, 32, 42467328},
		{"tree:3", 15, 14, 1},
		{"barbell:4", 8, 13, 16 * 16},
		{"sierpinski:2", 15, 27, 524880},
		{"mycielski:3", 5, 5, 5},
		{"mycielski:4", 11, 20, 38642},
		{"dodecahedron", 20, 30, 5184000},
		{"buckyball", 60, 90, 375291866372898816000},
		{"colorable:7,1", 7, 16, 7 * 4 * 4 * 5 * 5},
		{"planted:5,1,1", 5, 10, 125},
		{"planted:7,0,1", 7, 12, 3 * 3 * 3 * 4 * 4},
	} {
		g := build(t, c.description, 1)
		ends := 0
		for v := range g.Size() {
			cols, _ := g.Row(v)
			ends += len(cols)
		}
		if trees := spanningTrees(g); g.Size() != c.vertices || ends != 2*c.edges || math.Abs(trees/c.trees-1) > 1e-9 {
			t.Errorf("%s has %d vertices, %d edges and %g spanning trees, want %v", c.description, g.Size(), ends/2, trees, c)
		}
	}
}

func TestPlantedFollowsItsProbabilitiesAndSeed(t *testing.T) {
	const half, p, q = 500, 0.1, 0.02
	g := build(t, "planted:1000,0.1,0.02", 3)
	var within, between float64
	for v := range g.Size() {
		cols, _ := g.Row(v)
		for _, u := range cols {
			if v/half == int(u)/half {
				within += 0.5
			} else {
				between += 0.5
			}
		}
	}
	for got, want := range map[float64]float64{within: p * half * (half - 1), between: q * half * half} {
		if math.Abs(got-want) > 4*math.Sqrt(want) {
			t.Errorf("%g edges, want about %g", got, want)
		}
	}
	for seed, same := range map[uint64]bool{3: true, 4: false} {
		if slices.Equal(g.RowSums(), build(t, "planted:1000,0.1,0.02", seed).RowSums()) != same {
			t.Errorf("seed %d gives the graph of seed 3: %t, want %t", seed, !same, same)
		}
	}
}

func TestBadDescriptionsAreExplained(t *testing.T) {
	for description, want := range map[string]string{
		"wheel:5":                       "no such family",
		"path":                          "expected path:N",
		"grid:4":                        "expected grid:MxN",
		"buckyball:2":                   "expected buckyball",
		"cycle:2":                       "at least 3",
		"path:many":                     "whole number",
		"planted:10,1.5,0":              "probability",
		"planted:10,0.5,NaN":            "probability",
		"complete:100000":               "limit",
		"hypercube:64":                  "limit",
		"mycielski:5000":                "limit",
		"grid:2000000000x2000000000":    "limit",
		"planted:2000000000,0.00001,.1": "limit",
	} {
		if _, err := Build(description, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want one with %q", description, err, want)
		}
	}
}
