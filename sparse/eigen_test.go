package sparse_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/sparse"
)

var combinatorial = sparse.EigenOptions{Laplacian: sparse.Combinatorial}

// waves returns 2 - 2cos(turn·k/n) for each k below n: a path's spectrum for π, a cycle's for 2π.
func waves(n int, turn float64) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = math.Pow(2*math.Sin(turn*float64(k)/float64(2*n)), 2)
	}
	return values
}

func sums(a, b []float64) (values []float64) {
	for _, x := range a {
		for _, y := range b {
			values = append(values, x+y)
		}
	}
	return values
}

func copies(value float64, count int) []float64 { return slices.Repeat([]float64{value}, count) }

// checkPairs compares the values with the lowest of want, and checks that the vectors are orthonormal eigenvectors of a.
func checkPairs(t *testing.T, a sparse.Operator, got *sparse.Eigenpairs, want []float64, norm, rounding float64) {
	t.Helper()
	if len(got.Values) != len(want) || len(got.Vectors) != len(want) || len(got.Residuals) != len(want) {
		t.Fatalf("got %d values and %d vectors, want %d", len(got.Values), len(got.Vectors), len(want))
	}
	rest := make([]float64, a.Size())
	for j, v := range got.Vectors {
		if !(math.Abs(got.Values[j]-want[j]) <= 1e-7*math.Abs(want[j])+rounding*norm) {
			t.Fatalf("value %d is %v, want %v, in a matrix of norm %g", j, got.Values[j], want[j], norm)
		}
		a.MulVec(rest, v)
		floats.AddScaled(rest, -got.Values[j], v)
		if r := floats.Norm(rest, 2); !(r <= 1e-6*norm && math.Abs(r-got.Residuals[j]) <= 1e-12*norm) {
			t.Fatalf("pair %d has residual %g, reported as %g", j, r, got.Residuals[j])
		}
		for i, u := range got.Vectors[:j+1] {
			if dot := floats.Dot(u, v); !(i == j && math.Abs(dot-1) < 1e-10 || i < j && math.Abs(dot) < 1e-10) {
				t.Fatalf("vectors %d and %d have dot product %g", i, j, dot)
			}
		}
	}
}

func checkLowest(t *testing.T, g graph, pairs int, opts sparse.EigenOptions, spectrum []float64) *sparse.Eigenpairs {
	t.Helper()
	return checkEnd(t, sparse.LowestEigenpairs, g, opts, pairs, slices.Sorted(slices.Values(spectrum)), 1e-14)
}

type eigensolver func(context.Context, *sparse.Symmetric, int, sparse.EigenOptions) (*sparse.Eigenpairs, error)

// checkEnd requires the solver to find the first pairs of the spectrum. rounding is the share of the norm that
// any value may be off by.
func checkEnd(t *testing.T, solve eigensolver, g graph, opts sparse.EigenOptions, pairs int, spectrum []float64, rounding float64) *sparse.Eigenpairs {
	t.Helper()
	weights := g.matrix(t)
	got, err := solve(t.Context(), weights, pairs, opts)
	if err != nil {
		t.Fatal(err)
	}
	laplacian, err := weights.Laplacian(opts.Laplacian)
	if err != nil {
		t.Fatal(err)
	}
	norm := 2.0
	if opts.Laplacian == sparse.Combinatorial {
		norm *= slices.Max(weights.RowSums())
	}
	checkPairs(t, laplacian, got, spectrum[:min(pairs, g.n)], norm, rounding)
	return got
}

func TestClosedForms(t *testing.T) {
	tree := graph{n: 6}
	for _, e := range [][2]int{{1, 2}, {2, 3}, {3, 4}, {3, 5}, {2, 6}} {
		tree.join(e[0]-1, e[1]-1, 1)
	}
	cube, cubeSpectrum := path(2), []float64{0, 2}
	for range 7 {
		cube, cubeSpectrum = product(cube, path(2)), sums(cubeSpectrum, []float64{0, 2})
	}
	ring := func(n int) []float64 { return waves(n, 2*math.Pi) }
	normalized := sparse.EigenOptions{}
	for _, c := range []struct {
		name     string
		graph    graph
		pairs    int
		opts     sparse.EigenOptions
		spectrum []float64
	}{
		{"one vertex", path(1), 3, normalized, []float64{0}},
		{"one edge", path(2), 5, normalized, []float64{0, 2}},
		{"path", path(50), 8, combinatorial, waves(50, math.Pi)},
		{"whole path", path(23), 99, combinatorial, waves(23, math.Pi)},
		{"long path", path(50_000), 4, combinatorial, waves(50_000, math.Pi)},
		{"one-row grid", path(500), 6, sparse.EigenOptions{Laplacian: sparse.Combinatorial, Order: sparse.GridOrder(500, 1, 1)}, waves(500, math.Pi)},
		{"cycle", cycle(20), 5, combinatorial, ring(20)},
		{"complete", complete(200), 12, combinatorial, append(copies(200, 199), 0)},
		{"complete, normalized", complete(9), 9, normalized, append(copies(9.0/8, 8), 0)},
		{"bipartite", bipartite(30, 12), 35, combinatorial, slices.Concat([]float64{0, 42}, copies(12, 29), copies(30, 11))},
		{"star", bipartite(1, 10), 11, combinatorial, append(copies(1, 9), 0, 11)},
		{"large star", bipartite(1, 20_000), 7, normalized, append(copies(1, 9), 0)},
		{"torus", product(cycle(60), cycle(60)), 21, combinatorial, sums(ring(60), ring(60))},
		{"torus, many pairs", product(cycle(24), cycle(24)), 120, combinatorial, sums(ring(24), ring(24))},
		{"hypercube", cube, 45, combinatorial, cubeSpectrum},
		{"two islands", islands(cycle(30), path(40)), 9, combinatorial, append(ring(30), waves(40, math.Pi)...)},
		{"equal islands", islands(slices.Repeat([]graph{path(40)}, 11)...), 30, combinatorial, slices.Repeat(waves(40, math.Pi), 11)},
		{"many islands", islands(slices.Repeat([]graph{path(2), path(1)}, 2000)...), 6, normalized, copies(0, 6)},
		{"isolated vertices", islands(path(1), path(3), path(1)), 5, normalized, []float64{0, 0, 0, 1, 2}},
		{"no edges", graph{n: 4}, 4, combinatorial, copies(0, 4)},
		{"tree", tree, 6, combinatorial, []float64{0, (5 - math.Sqrt(17)) / 2, 1, 1, 3, (5 + math.Sqrt(17)) / 2}},
	} {
		t.Run(c.name, func(t *testing.T) { checkLowest(t, c.graph, c.pairs, c.opts, c.spectrum) })
	}
}

// denseSpectrum builds the Laplacian from its definition and gives it to gonum.
func denseSpectrum(t *testing.T, g graph, kind sparse.Laplacian) []float64 {
	l, degree := mat.NewSymDense(g.n, nil), make([]float64, g.n)
	for _, e := range g.edges {
		degree[e.Row] += e.Value
		if e.Row != e.Col {
			degree[e.Col] += e.Value
			l.SetSym(e.Row, e.Col, l.At(e.Row, e.Col)-e.Value)
			l.SetSym(e.Row, e.Row, l.At(e.Row, e.Row)+e.Value)
			l.SetSym(e.Col, e.Col, l.At(e.Col, e.Col)+e.Value)
		}
	}
	for i := range g.n {
		for j := range i + 1 {
			if kind == sparse.Normalized && l.At(i, j) != 0 {
				l.SetSym(i, j, l.At(i, j)/math.Sqrt(degree[i])/math.Sqrt(degree[j]))
			}
		}
	}
	var dense mat.EigenSym
	if !dense.Factorize(l, false) {
		t.Fatal("the dense solver failed")
	}
	return dense.Values(nil)
}

func TestRandomGraphsMatchDenseSolver(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 1 + random.IntN([]int{12, 40, 150}[seed%3])
		g := randomGraph(random, n, random.IntN(4*n), []float64{0, 1, 8, 30, 100}[seed%5])
		pairs, kind := 1+random.IntN(min(n+2, 40)), sparse.Laplacian(seed%2)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			checkLowest(t, g, pairs, sparse.EigenOptions{Laplacian: kind}, denseSpectrum(t, g, kind))
		})
	}
}

func TestPictureMatchesDenseSolver(t *testing.T) {
	g := picture(20)
	checkLowest(t, g, 17, sparse.EigenOptions{Order: sparse.GridOrder(20, 20, 1)}, denseSpectrum(t, g, sparse.Normalized))
}

func TestScaleOfWeightsDoesNotMatter(t *testing.T) {
	for _, scale := range []float64{1e-300, 1e-150, 1e150, 1e300} {
		g, spectrum := cycle(30), waves(30, 2*math.Pi)
		for i := range g.edges {
			g.edges[i].Value = scale
		}
		floats.Scale(0.5, spectrum)
		checkLowest(t, g, 7, sparse.EigenOptions{}, spectrum)
		floats.Scale(2*scale, spectrum)
		checkLowest(t, g, 7, combinatorial, spectrum)
	}
}

// An edge 1e20 times heavier than the rest welds its ends. With it in the middle, the path 0-1=2-3 has the eigenvalue 1.
func TestHeavyEdgeDoesNotHideLightOnes(t *testing.T) {
	g := path(4)
	g.edges[1].Value = 1e20
	got, err := sparse.LowestEigenpairs(t.Context(), g.matrix(t), 2, combinatorial)
	if err != nil || !floats.EqualApprox(got.Values, []float64{0, 1}, 1e-12) {
		t.Errorf("got %v, %v", got, err)
	}
}

// Pairs of vertices hang together by faint edges, so the low eigenvalues are those of a path of pairs, far below any
// fixed shift.
func TestFaintEigenvaluesKeepTheirDigits(t *testing.T) {
	for _, faint := range []float64{1e-12, 1e-15} {
		g := path(1000)
		for i := 1; i < len(g.edges); i += 2 {
			g.edges[i].Value = faint
		}
		got := checkLowest(t, g, 9, sparse.EigenOptions{}, copies(0, 9))
		for j, wave := range waves(500, math.Pi)[:9] {
			if want := wave * faint / 2; math.Abs(got.Values[j]-want) > 1e-6*want {
				t.Errorf("value %d is %g, want %g", j, got.Values[j], want)
			}
		}
	}
}

func TestWildWeightsConverge(t *testing.T) {
	for _, decades := range []float64{30, 300} {
		random, g := rand.New(rand.NewPCG(5, 5)), product(path(40), path(40))
		for i := range g.edges {
			g.edges[i].Value = math.Pow(10, -decades*random.Float64())
		}
		checkLowest(t, g, 9, sparse.EigenOptions{}, copies(0, 9))
		checkLowest(t, g, 9, combinatorial, copies(0, 9))
	}
}

func TestLargeFactorIsAvoided(t *testing.T) {
	cube := path(2)
	for range 13 {
		cube = product(cube, path(2))
	}
	got := checkLowest(t, islands(path(1), cube), 18, combinatorial, slices.Concat([]float64{0, 0, 4, 4}, copies(2, 14)))
	if got.FactorEntries != 0 {
		t.Errorf("the hypercube was factored, with %d entries", got.FactorEntries)
	}
}

func TestSameBitsOnAnyNumberOfThreads(t *testing.T) {
	weights, opts := picture(120).matrix(t), sparse.EigenOptions{Order: sparse.GridOrder(120, 120, 1)}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var first *sparse.Eigenpairs
	for _, threads := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(threads)
		got, err := sparse.LowestEigenpairs(t.Context(), weights, 9, opts)
		if err != nil {
			t.Fatal(err)
		}
		if first == nil {
			first = got
		} else if !reflect.DeepEqual(first, got) {
			t.Errorf("%d threads give other bits than one", threads)
		}
	}
}

func TestEigenErrors(t *testing.T) {
	negative, spread := path(3), path(3)
	negative.edges[0].Value = -1
	spread.edges[0].Value, spread.edges[1].Value = 1e-300, 1e300
	for want, c := range map[string]struct {
		graph graph
		pairs int
		opts  sparse.EigenOptions
	}{
		"at least 1":          {path(3), 0, sparse.EigenOptions{}},
		"too many":            {path(5000), 5000, sparse.EigenOptions{}},
		"negative":            {negative, 2, sparse.EigenOptions{}},
		"orders of magnitude": {spread, 2, sparse.EigenOptions{}},
		"unknown Laplacian":   {path(3), 2, sparse.EigenOptions{Laplacian: 2}},
		"tolerance":           {path(3), 2, sparse.EigenOptions{Tolerance: math.NaN()}},
		"2 rows of 3":         {path(3), 2, sparse.EigenOptions{Order: []int{0, 1}}},
		"each row once":       {path(3), 2, sparse.EigenOptions{Order: []int{0, 1, 1}}},
	} {
		_, err := sparse.LowestEigenpairs(t.Context(), c.graph.matrix(t), c.pairs, c.opts)
		if err == nil || !strings.HasPrefix(err.Error(), "sparse: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
}

func TestLaplacianNames(t *testing.T) {
	if got := fmt.Sprint(sparse.Normalized, sparse.Combinatorial, sparse.Laplacian(7)); got != "normalized combinatorial Laplacian(7)" {
		t.Errorf("got %q", got)
	}
}

func BenchmarkPicture(b *testing.B) {
	for _, side := range []int{100, 200, 500} {
		b.Run(fmt.Sprint(side), func(b *testing.B) {
			weights := picture(side).matrix(b)
			for b.Loop() {
				benchmarkLowest(b, weights, 17, sparse.EigenOptions{Order: sparse.GridOrder(side, side, 1), Tolerance: 1e-6})
			}
		})
	}
}

func BenchmarkRandomGraph(b *testing.B) {
	weights := islands(randomGraph(rand.New(rand.NewPCG(1, 1)), 100_000, 500_000, 0)).matrix(b)
	_, components := weights.Components()
	for b.Loop() {
		benchmarkLowest(b, weights, components+5, sparse.EigenOptions{})
	}
}

func benchmarkLowest(b *testing.B, weights *sparse.Symmetric, pairs int, opts sparse.EigenOptions) {
	got, err := sparse.LowestEigenpairs(b.Context(), weights, pairs, opts)
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(got.Products), "products")
	b.ReportMetric(float64(got.FactorEntries), "entries")
}
