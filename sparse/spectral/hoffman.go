package spectral

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/coloring"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

// findBounds sets Hoffman's bounds for an adjacency matrix. The colouring so far has two colours wherever two will do.
func (c *Coloring) findBounds(ctx context.Context, g *sparse.Symmetric) error {
	const work, fewestSteps, mostSteps = 1e9, 100, 3000
	degrees := g.RowSums()
	regular := len(degrees) > 0 && slices.Min(degrees) == slices.Max(degrees)
	steps := int(min(max(work/(floats.Sum(degrees)+1), fewestSteps), mostSteps))
	for _, members := range byFallingColors(g, c.Color) {
		colors := float64(coloring.Count(pick(c.Color, members)))
		if colors <= c.LowerBound && !regular {
			break
		}
		bound := colors // exact for a lone vertex, and for a bipartite graph, whose spectrum is symmetric
		if colors > 2 {
			least, greatest, slack, err := lanczos.Extremes(ctx, len(members), steps, neighbourSums(g.Submatrix(members)))
			if err != nil {
				return err
			}
			bound = min(snapped(1+greatest/(slack-least)), colors)
		}
		c.LowerBound = max(c.LowerBound, bound)
		if regular { // then μmax = d
			c.IndependentBound += float64(len(members)) / bound
		}
	}
	c.IndependentBound = snapped(c.IndependentBound)
	return nil
}

// neighbourSums returns the product with g's adjacency matrix, for vertices renumbered so that it is quick.
func neighbourSums(g *sparse.Symmetric) func(dst, x []float64) {
	order, rank, _ := ordering.BreadthFirst(g)
	start, neighbours := make([]int, len(order)+1), []int32(nil)
	for k, v := range order {
		cols, _ := g.Row(int(v))
		for _, u := range cols {
			neighbours = append(neighbours, rank[u])
		}
		start[k+1] = len(neighbours)
	}
	return func(dst, x []float64) {
		parallel.Ranges(len(dst), 1<<12, func(lo, hi int) {
			for k := lo; k < hi; k++ {
				sum := 0.0
				for _, u := range neighbours[start[k]:start[k+1]] {
					sum += x[u]
				}
				dst[k] = sum
			}
		})
	}
}

// snapped returns the whole number that x is but for rounding errors, so that rounding a bound up or down keeps it true.
func snapped(x float64) float64 {
	if whole := math.Round(x); math.Abs(x-whole) <= 1e-10*x {
		return whole
	}
	return x
}
