package segment

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// isSilhouette reports whether the kept pixels are one plain shape, of which only the outline says where to cut.
func isSilhouette(g *pixelgraph.Graph) bool {
	const plainSpread = 2.5 // in CIE L*a*b* units: about what the eye can just tell apart
	var colors colorSum
	for cell, v := range g.Vertex {
		if v >= 0 {
			colors.add(g.Colors[cell])
		}
	}
	if colors.count == len(g.Vertex) {
		return false
	}
	mean, squares := colors.mean(), 0.0
	for cell, v := range g.Vertex {
		if v >= 0 {
			squares += float64(cielab.SquaredDistance(g.Colors[cell], mean))
		}
	}
	return squares < plainSpread*plainSpread*float64(colors.count)
}

// partSilhouette cuts at the shape's necks. All edges weigh the same, since any contours are those of noise.
func (c *cut) partSilhouette(ctx context.Context) ([]int, error) {
	g := c.Graph
	weights, err := affinity.Lattice(ctx, g.Width, g.Vertex, slices.Repeat([][2]float64{{1, 1}}, len(g.Vertex)))
	if err != nil {
		return nil, err
	}
	whole := &piece{vertices: firstIntegers(c.cells()), weights: weights, order: g.Order()[:c.cells()]}
	if err := c.search(ctx, whole); err != nil {
		return nil, err
	}
	pieces, err := c.split(ctx, []*piece{whole}, c.opts.count(), math.MaxFloat64)
	labels := make([]int, c.cells())
	number(labels, pieces)
	return labels, err
}
