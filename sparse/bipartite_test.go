package sparse_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/sparse"
)

// roughGrid has weights spread over the given number of powers of ten.
func roughGrid(width, height int, decades float64) graph {
	g, random := lattice(width, height, 1), rand.New(rand.NewPCG(3, 0))
	for i := range g.edges {
		g.edges[i].Value = math.Pow(10, -decades*random.Float64())
	}
	return g
}

func TestGridsAreSolvedOnOneColorOfCells(t *testing.T) {
	for _, size := range [][2]int{{14, 14}, {15, 13}, {2, 101}, {67, 3}} {
		for _, decades := range []float64{0, 8, 40} {
			t.Run(fmt.Sprint(size, decades), func(t *testing.T) {
				g, opts := roughGrid(size[0], size[1], decades), sparse.EigenOptions{Order: sparse.GridOrder(size[0], size[1], 1)}
				folded := checkLowest(t, g, 6, opts, denseSpectrum(t, g, sparse.Normalized))
				opts.Laplacian = sparse.Combinatorial // which has the same factor, and does not fold
				whole, err := sparse.LowestEigenpairs(t.Context(), g.matrix(t), 2, opts)
				if err != nil {
					t.Fatal(err)
				}
				if folded.FactorEntries > whole.FactorEntries-g.n/2 {
					t.Errorf("the factor has %d entries, against %d", folded.FactorEntries, whole.FactorEntries)
				}
			})
		}
	}
}

func TestGridsThatDoNotFold(t *testing.T) {
	const side = 14
	for name, change := range map[string]func(g *graph){
		"a loop":       func(g *graph) { g.join(31, 31, 2) },
		"an odd cycle": func(g *graph) { g.join(1, side, 2) },
		"a faint edge": func(g *graph) { g.edges[9].Value = 1e-200 },
		"two pieces": func(g *graph) {
			g.edges = slices.DeleteFunc(g.edges, func(e sparse.Entry) bool { return e.Row/side == 4 && e.Col/side == 5 })
		},
		"a lone cell": func(g *graph) {
			g.edges = slices.DeleteFunc(g.edges, func(e sparse.Entry) bool { return e.Row == 0 })
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := roughGrid(side, side, 3)
			change(&g)
			checkLowest(t, g, 6, sparse.EigenOptions{Order: sparse.GridOrder(side, side, 1)}, denseSpectrum(t, g, sparse.Normalized))
		})
	}
}

// A ring of three with many short detours has only three vertices on its kept side, and then the eigenvalue 1.
func TestFoldingGivesWayNearTheMiddleOfTheSpectrum(t *testing.T) {
	const kept, detours = 3, 150
	g := graph{n: detours + kept}
	var order []int
	for i := range g.n {
		if order = append(order, i); i < detours {
			g.join(i, detours+i%kept, 1)
			g.join(i, detours+(i+1)%kept, 1)
		}
	}
	for pairs := 1; pairs <= kept+1; pairs++ {
		checkLowest(t, g, pairs, sparse.EigenOptions{Order: order}, denseSpectrum(t, g, sparse.Normalized))
	}
}

func TestCancellingAFoldedGrid(t *testing.T) {
	m := picture(60).matrix(t)
	checkCancelling(t, 100, func(ctx context.Context) error {
		_, err := sparse.LowestEigenpairs(ctx, m, 6, sparse.EigenOptions{Order: sparse.GridOrder(60, 60, 1)})
		return err
	})
}

func TestGridOrderTakesOddCellsBeforeTheirNeighbors(t *testing.T) {
	for width := 2; width < 24; width++ {
		for height := 2; height < 24; height++ {
			rank := make([]int, width*height)
			for k, cell := range sparse.GridOrder(width, height, 1) {
				rank[cell] = k
			}
			for _, e := range lattice(width, height, 1).edges {
				if odd := (e.Row%width+e.Row/width)%2 == 1; odd != (rank[e.Row] < rank[e.Col]) {
					t.Errorf("%d x %d: cells %d and %d are in the wrong order", width, height, e.Row, e.Col)
					break
				}
			}
		}
	}
}
