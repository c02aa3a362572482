// Package resistance finds the effective resistance of every edge of a graph.
package resistance

import (
	"context"

	"github.com/spectralseg/spectralseg/sparse/internal/cholesky"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

// affordable is a factor that takes a few seconds and 320 MB, such as a dense one of 3,000 rows.
var affordable = ordering.Budget{Entries: 4e7, Flops: 1e10, Links: ordering.FewLinks}

// Exact returns the resistances of g, which lists the edges of weights times scale.
// It gives up with [ordering.ErrTooLarge] if the factor is not affordable.
func Exact(ctx context.Context, weights ordering.Matrix, g edges.Graph, scale float64) ([]float64, error) {
	plan, err := cholesky.Analyze(ctx, weights, nil, affordable)
	if err != nil {
		return nil, err
	}
	found, err := plan.Resistances(ctx, scale)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(g.Edges))
	for i, e := range g.Edges {
		values[i] = min(found.Between(e.U, e.V), 1/e.Weight)
	}
	return values, ctx.Err()
}
