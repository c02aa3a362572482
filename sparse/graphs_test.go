package sparse_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
)

// graph collects edges for a test.
type graph struct {
	n     int
	edges []sparse.Entry
}

func (g *graph) join(i, j int, weight float64) {
	g.edges = append(g.edges, sparse.Entry{Row: i, Col: j, Value: weight})
}

func (g graph) matrix(t testing.TB) *sparse.Symmetric {
	t.Helper()
	m, err := sparse.NewSymmetric(g.n, g.edges)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func path(n int) graph {
	g := graph{n: n}
	for i := 1; i < n; i++ {
		g.join(i-1, i, 1)
	}
	return g
}

func cycle(n int) graph {
	g := path(n)
	g.join(0, n-1, 1)
	return g
}

func complete(n int) graph {
	g := graph{n: n}
	for i := range n {
		for j := range i {
			g.join(i, j, 1)
		}
	}
	return g
}

func bipartite(a, b int) graph {
	g := graph{n: a + b}
	for i := range a {
		for j := range b {
			g.join(i, a+j, 1)
		}
	}
	return g
}

// product returns the Cartesian product, whose combinatorial eigenvalues are the sums of its factors'.
func product(a, b graph) graph {
	g := graph{n: a.n * b.n}
	for _, e := range a.edges {
		for j := range b.n {
			g.join(e.Row*b.n+j, e.Col*b.n+j, e.Value)
		}
	}
	for _, e := range b.edges {
		for i := range a.n {
			g.join(i*b.n+e.Row, i*b.n+e.Col, e.Value)
		}
	}
	return g
}

func islands(parts ...graph) graph {
	var g graph
	for _, part := range parts {
		for _, e := range part.edges {
			g.join(g.n+e.Row, g.n+e.Col, e.Value)
		}
		g.n += part.n
	}
	return g
}

// randomGraph has loops and repeated edges, and weights spread over the given number of powers of ten.
func randomGraph(random *rand.Rand, n, edges int, decades float64) graph {
	g := graph{n: n}
	for range edges {
		g.join(random.IntN(n), random.IntN(n), math.Pow(10, -decades*random.Float64()))
	}
	return g
}

// picture is a grid whose weights fall along the outlines of random discs, like those of a photograph.
func picture(side int) graph {
	random := rand.New(rand.NewPCG(7, 7))
	contour := make([]float64, side*side)
	for range 40 {
		cx, cy, radius, strength := random.Float64(), random.Float64(), 0.03+0.25*random.Float64(), 0.35*random.Float64()
		for i := range contour {
			away := (math.Hypot(float64(i%side)/float64(side)-cx, float64(i/side)/float64(side)-cy) - radius) * float64(side) / 3
			contour[i] = max(contour[i], strength/(1+away*away))
		}
	}
	g := product(path(side), path(side))
	for i, e := range g.edges {
		g.edges[i].Value = math.Exp(-(max(contour[e.Row], contour[e.Col])+0.04*random.Float64())/0.022) + 1e-8
	}
	return g
}
