package spectral_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/spectralseg/spectralseg/internal/families"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

func family(t *testing.T, description string, seed uint64) *sparse.Symmetric {
	t.Helper()
	g, err := families.Build(description, seed)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func edgeList(g *sparse.Symmetric) []sparse.Entry {
	var edges []sparse.Entry
	for v := range g.Size() {
		cols, weights := g.Row(v)
		for k, u := range cols {
			if int(u) < v {
				edges = append(edges, sparse.Entry{Row: v, Col: int(u), Value: weights[k]})
			}
		}
	}
	return edges
}

func fromEdges(t *testing.T, n int, edges []sparse.Entry) *sparse.Symmetric {
	t.Helper()
	g, err := sparse.NewSymmetric(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// sideBySide returns one graph with a component for each description.
func sideBySide(t *testing.T, descriptions ...string) *sparse.Symmetric {
	var edges []sparse.Entry
	n := 0
	for _, description := range descriptions {
		g := family(t, description, 0)
		for _, e := range edgeList(g) {
			edges = append(edges, sparse.Entry{Row: n + e.Row, Col: n + e.Col, Value: e.Value})
		}
		n += g.Size()
	}
	return fromEdges(t, n, edges)
}

// randomConnected returns a random tree with n more random edges, and weights over several orders of magnitude.
func randomConnected(t *testing.T, n int, seed uint64) *sparse.Symmetric {
	rng := rand.New(rand.NewPCG(seed, 0))
	var edges []sparse.Entry
	for v := 1; v < n; v++ {
		for range 2 {
			edges = append(edges, sparse.Entry{Row: v, Col: rng.IntN(v), Value: math.Exp(2 * rng.NormFloat64())})
		}
	}
	return fromEdges(t, n, edges)
}

func drawn(t *testing.T, g *sparse.Symmetric, opts spectral.DrawOptions) *spectral.Drawing {
	t.Helper()
	d, err := spectral.Draw(t.Context(), g, opts)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestDrawingEnergyIsTheSumOfItsEigenvalues(t *testing.T) {
	ofPath := func(k, n float64) float64 { return 2 - 2*math.Cos(math.Pi*k/n) }
	for _, c := range []struct {
		graph *sparse.Symmetric
		opts  spectral.DrawOptions
		want  float64
	}{
		{family(t, "grid:9x13", 0), spectral.DrawOptions{}, ofPath(1, 13) + ofPath(1, 9)},
		{family(t, "grid:12x12", 0), spectral.DrawOptions{}, 2 * ofPath(1, 12)},
		{family(t, "path:40", 0), spectral.DrawOptions{Vectors: []int{4, 3}}, ofPath(2, 40) + ofPath(3, 40)},
		{family(t, "dodecahedron", 0), spectral.DrawOptions{Vectors: []int{2, 3, 4}}, 3 * (3 - math.Sqrt(5))},
		{family(t, "hypercube:4", 0), spectral.DrawOptions{Normalized: true}, 2 * 2.0 / 4},
		{family(t, "star:9", 0), spectral.DrawOptions{Normalized: true}, 2},
		{sideBySide(t, "path:1", "complete:5", "path:2"), spectral.DrawOptions{}, 5 + 5 + 2},
	} {
		d := drawn(t, c.graph, c.opts)
		if !scalar.EqualWithinRel(d.Energy, c.want, 1e-8) || !scalar.EqualWithinRel(floats.Sum(d.Values), c.want, 1e-8) {
			t.Errorf("%d vertices, %+v: energy %g and eigenvalues %v, want %g", c.graph.Size(), c.opts, d.Energy, d.Values, c.want)
		}
	}
	for seed := range uint64(10) {
		d := drawn(t, randomConnected(t, 80, seed), spectral.DrawOptions{Normalized: seed%2 == 0})
		if !scalar.EqualWithinRel(d.Energy, floats.Sum(d.Values), 1e-8) {
			t.Errorf("seed %d: energy %g, but eigenvalues %v", seed, d.Energy, d.Values)
		}
	}
}

func TestSquareGridIsDrawnUpright(t *testing.T) {
	const side = 8
	d := drawn(t, family(t, "grid:8x8", 0), spectral.DrawOptions{})
	for _, axis := range d.Axes {
		if alongRow, alongColumn := axis[0]-axis[side-1], axis[0]-axis[side*(side-1)]; math.Abs(alongRow*alongColumn) > 1e-8 {
			t.Errorf("the sides of the grid advance by %g and %g along one axis", alongRow, alongColumn)
		}
	}
}

func TestDrawRefusesSenselessVectors(t *testing.T) {
	for _, vectors := range [][]int{{}, {2}, {1, 2}, {3, 3}, {0, -1}, {-1, -1}} {
		if _, err := spectral.Draw(t.Context(), family(t, "path:5", 0), spectral.DrawOptions{Vectors: vectors}); err == nil {
			t.Errorf("no error for vectors %v", vectors)
		}
	}
}

func crossings(g *sparse.Symmetric, d *spectral.Drawing) int {
	x, y := d.Axes[0], d.Axes[1]
	straddles := func(e, f sparse.Entry) bool {
		side := func(v int) float64 { return (x[e.Col]-x[e.Row])*(y[v]-y[e.Row]) - (y[e.Col]-y[e.Row])*(x[v]-x[e.Row]) }
		return side(f.Row)*side(f.Col) < -1e-12
	}
	count, edges := 0, edgeList(g)
	for i, e := range edges {
		for _, f := range edges[:i] {
			if straddles(e, f) && straddles(f, e) {
				count++
			}
		}
	}
	return count
}

func TestTutteDrawingPinnedByAFaceHasNoCrossing(t *testing.T) {
	for _, name := range []string{"dodecahedron", "buckyball"} {
		g := family(t, name, 0)
		d, err := spectral.Tutte(t.Context(), g, []int{0, 1, 2, 3, 4})
		if err != nil {
			t.Fatal(err)
		}
		if n := crossings(g, d); n != 0 {
			t.Errorf("%s has %d crossings", name, n)
		}
		for _, e := range edgeList(g) {
			if length := math.Hypot(d.Axes[0][e.Row]-d.Axes[0][e.Col], d.Axes[1][e.Row]-d.Axes[1][e.Col]); !(length > 0.01) {
				t.Errorf("%s: edge %v has length %g", name, e, length)
			}
		}
		if d, err = spectral.Tutte(t.Context(), g, []int{0, 2, 4, 1, 3}); err != nil || crossings(g, d) < 5 {
			t.Errorf("%s: the face pinned as a pentagram should cross itself (error %v)", name, err)
		}
	}
}

func TestTutteRefusesBadPins(t *testing.T) {
	for _, pinned := range [][]int{{0, 1}, {0, 1, 1}, {0, 1, 5}, {-1, 0, 1}} {
		if _, err := spectral.Tutte(t.Context(), family(t, "cycle:5", 0), pinned); err == nil {
			t.Errorf("no error for pins %v", pinned)
		}
	}
}

func TestPackedPiecesDoNotOverlap(t *testing.T) {
	g := sideBySide(t, slices.Repeat([]string{"cycle:7", "path:1", "grid:6x9", "path:2", "path:30", "star:5", "path:1"}, 4)...)
	pinned, err := spectral.Tutte(t.Context(), g, []int{0, 2, 4})
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range []*spectral.Drawing{drawn(t, g, spectral.DrawOptions{}), pinned} {
		packed := d.Packed()
		var xs, ys [28][]float64
		for v, p := range d.Piece {
			xs[p], ys[p] = append(xs[p], packed[0][v]), append(ys[p], packed[1][v])
		}
		apart := func(a, b []float64) bool { return slices.Max(a) < slices.Min(b) || slices.Max(b) < slices.Min(a) }
		for p := range xs {
			for q := range p {
				if !apart(xs[p], xs[q]) && !apart(ys[p], ys[q]) {
					t.Errorf("pieces %d and %d overlap", p, q)
				}
			}
		}
	}
}

func TestRepeatedEigenvaluesAreSpentOnKeepingVerticesApart(t *testing.T) {
	for _, name := range []string{"hypercube:4", "complete:9", "star:10", "dodecahedron"} {
		d := drawn(t, family(t, name, 0), spectral.DrawOptions{})
		x, y := d.Axes[0], d.Axes[1]
		gram := []float64{floats.Dot(x, x), floats.Dot(y, y), floats.Dot(x, y), floats.Sum(x), floats.Sum(y)}
		if !floats.EqualApprox(gram, []float64{1, 1, 0, 0, 0}, 1e-9) {
			t.Errorf("%s: the axes are not orthonormal and centred: %v", name, gram)
		}
		// Spread evenly over a disc, the vertices would be about 3.5/n apart.
		for v := range x {
			for u := range v {
				if distance := math.Hypot(x[v]-x[u], y[v]-y[u]); distance < 1/float64(len(x)) {
					t.Errorf("%s: vertices %d and %d are only %g apart", name, u, v, distance)
				}
			}
		}
	}
}

func TestDrawingByTheHighestEigenvectors(t *testing.T) {
	graphs := []*sparse.Symmetric{
		family(t, "dodecahedron", 0), family(t, "complete:160", 0), family(t, "star:160", 0), randomConnected(t, 170, 1),
	}
	for _, g := range graphs {
		spectrum, _ := denseEigen(t, denseLaplacian(g))
		for _, vectors := range [][]int{{-1, -2}, {2, -1}, {-3, 3, -2}} {
			d, energy := drawn(t, g, spectral.DrawOptions{Vectors: vectors}), 0.0
			for a, number := range vectors {
				want := spectrum[(number+g.Size()+1)%(g.Size()+1)-1]
				energy += want
				if !near(d.Values[a], want, 1e-8) || math.Abs(floats.Dot(d.Axes[a], d.Axes[(a+1)%len(vectors)])) > 1e-7 {
					t.Errorf("%d vertices, %v: axis %d has the eigenvalue %g, want %g, or is not orthogonal", g.Size(), vectors, a, d.Values[a], want)
				}
			}
			if !near(d.Energy, energy, 1e-8) {
				t.Errorf("%d vertices, %v: energy %g, want %g", g.Size(), vectors, d.Energy, energy)
			}
		}
	}
	// One edge has only the eigenvalue 2 to give, and a path of three has 3 and 1.
	if d := drawn(t, sideBySide(t, "path:1", "path:2", "path:3"), spectral.DrawOptions{Vectors: []int{-1, -2}}); !near(d.Energy, 6, 1e-12) {
		t.Errorf("small components have the energy %g, want 6", d.Energy)
	}
}
