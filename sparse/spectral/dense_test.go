package spectral_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/internal/unionfind"
	"github.com/spectralseg/spectralseg/sparse"
)

// forAssortedGraphs runs a test on tiny, disconnected, dense and weighted graphs. The random ones have loops, and
// weights spread over each of the given numbers of powers of ten.
func forAssortedGraphs(t *testing.T, decades []float64, test func(t *testing.T, g *sparse.Symmetric)) {
	for _, descriptions := range [][]string{
		{"path:1"}, {"path:1", "path:1"}, {"path:2"}, {"cycle:3"}, {"star:6"}, {"complete:40"}, {"grid:7x9"}, {"barbell:9"},
		{"mycielski:5"}, {"buckyball"}, {"path:1", "complete:7", "path:2", "torus:3x5", "path:1"},
	} {
		t.Run(fmt.Sprint(descriptions), func(t *testing.T) { test(t, sideBySide(t, descriptions...)) })
	}
	for seed := range 12 * len(decades) {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		n, spread := 3+random.IntN(70), decades[seed%len(decades)]
		entries := make([]sparse.Entry, n/2+random.IntN(6*n))
		for i := range entries {
			entries[i] = sparse.Entry{Row: random.IntN(n), Col: random.IntN(n), Value: math.Pow(10, spread*(random.Float64()-0.5))}
		}
		t.Run(fmt.Sprintf("seed %d, %g decades", seed, spread), func(t *testing.T) { test(t, fromEdges(t, n, entries)) })
	}
}

func weightOf(g *sparse.Symmetric, u, v int) float64 {
	cols, values := g.Row(u)
	if p, found := slices.BinarySearch(cols, int32(v)); found {
		return values[p]
	}
	return 0
}

func denseLaplacian(g *sparse.Symmetric) *mat.SymDense {
	l := mat.NewSymDense(g.Size(), nil)
	for _, e := range edgeList(g) {
		l.SetSym(e.Row, e.Col, -e.Value)
		l.SetSym(e.Row, e.Row, l.At(e.Row, e.Row)+e.Value)
		l.SetSym(e.Col, e.Col, l.At(e.Col, e.Col)+e.Value)
	}
	return l
}

func denseEigen(t *testing.T, m mat.Symmetric) (values []float64, vectors *mat.Dense) {
	t.Helper()
	var eigen mat.EigenSym
	if !eigen.Factorize(m, true) {
		t.Fatal("the dense solver failed")
	}
	vectors = new(mat.Dense)
	eigen.VectorsTo(vectors)
	return eigen.Values(nil), vectors
}

// heaviestForest is Kruskal's algorithm.
func heaviestForest(g *sparse.Symmetric) []sparse.Entry {
	edges, trees := edgeList(g), unionfind.New(g.Size())
	slices.SortFunc(edges, func(a, b sparse.Entry) int { return cmp.Compare(b.Value, a.Value) })
	return slices.DeleteFunc(edges, func(e sparse.Entry) bool { return !trees.Union(e.Row, e.Col) })
}

// forestBasis has a vector for each edge of the heaviest spanning forest: 1/√weight on one side of it, and 0 on the
// other. They span all but the null space, and the Laplacian is well conditioned in them whatever the weights are.
type forestBasis [][]float64

func newForestBasis(g *sparse.Symmetric) (basis forestBasis) {
	forest := heaviestForest(g)
	for _, cut := range forest {
		sides, vector := unionfind.New(g.Size()), make([]float64, g.Size())
		for _, e := range forest {
			if e != cut {
				sides.Union(e.Row, e.Col)
			}
		}
		for v := range vector {
			if sides.Find(v) == sides.Find(cut.Row) {
				vector[v] = 1 / math.Sqrt(cut.Value)
			}
		}
		basis = append(basis, vector)
	}
	return basis
}

// across returns the difference of each vector between two vertices.
func (b forestBasis) across(u, v int) *mat.VecDense {
	differences := mat.NewVecDense(len(b), nil)
	for j, vector := range b {
		differences.SetVec(j, vector[u]-vector[v])
	}
	return differences
}

func (b forestBasis) laplacian(g *sparse.Symmetric) *mat.SymDense {
	l := mat.NewSymDense(len(b), nil)
	for _, e := range edgeList(g) {
		l.SymRankOne(l, e.Value, b.across(e.Row, e.Col))
	}
	return l
}

func (b forestBasis) factor(t *testing.T, g *sparse.Symmetric) *mat.Cholesky {
	t.Helper()
	var factor mat.Cholesky
	if !factor.Factorize(b.laplacian(g)) {
		t.Fatal("the dense factorization failed")
	}
	return &factor
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

// checkSpanning requires h to have only edges of g, and the same components.
func checkSpanning(t *testing.T, g, h *sparse.Symmetric) {
	t.Helper()
	want, _ := g.Components()
	if got, _ := h.Components(); !slices.Equal(got, want) {
		t.Fatalf("the components are %v, want %v", got, want)
	}
	for _, e := range edgeList(h) {
		if weightOf(g, e.Row, e.Col) == 0 || e.Value <= 0 {
			t.Fatalf("the edge %v is not the graph's", e)
		}
	}
}
