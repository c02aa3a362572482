package sparse_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/sparse"
)

// definite makes g diagonally dominant, with entries of both signs.
func definite(g graph) graph {
	d := graph{n: g.n}
	for k, e := range g.edges {
		d.join(e.Row, e.Col, e.Value*float64(1-k%2*2))
		d.join(e.Row, e.Row, e.Value)
		d.join(e.Col, e.Col, e.Value)
	}
	for i := range g.n {
		d.join(i, i, 1)
	}
	return d
}

// checkSolve factors definite(g), checks a solve with a known answer, and returns the factor's size.
func checkSolve(t *testing.T, g graph, order []int) int {
	t.Helper()
	m := definite(g).matrix(t)
	factor, err := sparse.NewCholesky(t.Context(), m, order)
	if err != nil {
		t.Fatal(err)
	}
	want, x := make([]float64, g.n), make([]float64, g.n)
	for i := range want {
		want[i] = math.Sin(float64(i))
	}
	m.MulVec(x, want)
	factor.MulVec(x, x)
	if !floats.EqualApprox(x, want, 1e-10) {
		t.Fatalf("the solution is off by %g", floats.Distance(x, want, math.Inf(1)))
	}
	return factor.Entries()
}

func TestCholeskySolvesInAnyOrder(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 2))
		n := random.IntN([]int{10, 100, 1200}[seed%3])
		g := randomGraph(random, n, n*random.IntN(9)/2, 2)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			checkSolve(t, g, nil)
			checkSolve(t, g, random.Perm(n))
		})
	}
}

func TestMinimumDegreeLeavesTreesWithoutFill(t *testing.T) {
	random, tree := rand.New(rand.NewPCG(3, 3)), graph{n: 30_000}
	for i := 1; i < tree.n; i++ {
		tree.join(i, random.IntN(i), 1)
	}
	for name, g := range map[string]graph{"random tree": tree, "star": bipartite(1, 29_999), "path": path(30_000)} {
		if got := checkSolve(t, g, nil); got != 2*g.n-1 {
			t.Errorf("%s: %d entries, want %d", name, got, 2*g.n-1)
		}
	}
}

// lattice joins the cells that are at most reach apart.
func lattice(width, height, reach int) graph {
	g := graph{n: width * height}
	for i := range g.n {
		for dy := range reach + 1 {
			for dx := -reach; dx <= reach; dx++ {
				x, y := i%width+dx, i/width+dy
				if j := y*width + x; j > i && x >= 0 && x < width && y < height && dx*dx+dy*dy <= reach*reach {
					g.join(i, j, 1)
				}
			}
		}
	}
	return g
}

func TestGridOrderListsEachCellOnce(t *testing.T) {
	for size := range 20 * 20 {
		width, height := size%20, size/20
		for _, reach := range []int{0, 1, 2, 3, 7, math.MaxInt} {
			order := slices.Sorted(slices.Values(sparse.GridOrder(width, height, reach)))
			if len(order) != width*height || len(slices.Compact(order)) != len(order) || len(order) > 0 && (order[0] != 0 || order[len(order)-1] != len(order)-1) {
				t.Fatalf("%d×%d, reach %d: got %v", width, height, reach, order)
			}
		}
	}
}

func TestGridOrderBeatsMinimumDegree(t *testing.T) {
	for _, c := range [][3]int{{120, 80, 1}, {61, 97, 1}, {70, 60, 2}, {100, 70, 3}} {
		g := lattice(c[0], c[1], c[2])
		if dissected, greedy := checkSolve(t, g, sparse.GridOrder(c[0], c[1], c[2])), checkSolve(t, g, nil); dissected > greedy {
			t.Errorf("width, height and reach %v: %d entries by dissection, %d by minimum degree", c, dissected, greedy)
		}
	}
}

func TestIndefiniteMatrixIsRefused(t *testing.T) {
	for _, g := range []graph{{2, []sparse.Entry{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}, {Row: 0, Col: 1, Value: 2}}}, {n: 1}} {
		if _, err := sparse.NewCholesky(t.Context(), g.matrix(t), nil); !errors.Is(err, sparse.ErrNotPositiveDefinite) {
			t.Errorf("%v: got %v", g, err)
		}
	}
}
