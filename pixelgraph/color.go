package pixelgraph

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/affinity"
	"github.com/spectralseg/spectralseg/sparse"
)

// weighByColor sets w = exp(-|F(i) - F(j)|² / σ²) * exp(-|X(i) - X(j)|² / radius²) for nodes at most radius apart,
// with F the colour and X the position: Shi and Malik, "Normalized Cuts and Image Segmentation" (2000).
func (g *Graph) weighByColor(ctx context.Context, radius int, sigma float64) error {
	if sigma == 0 {
		sigma = g.fitSigma()
	}
	var offsets []image.Point
	var nearness []float64
	for y := -radius; y <= radius; y++ {
		for x := -radius; x <= radius; x++ {
			if d := x*x + y*y; d > 0 && d <= radius*radius {
				offsets = append(offsets, image.Pt(x, y))
				nearness = append(nearness, math.Exp(-float64(d)/float64(radius*radius)))
			}
		}
	}
	g.reach = radius
	return g.connect(ctx, offsets, func(a, b, offset int) float64 {
		difference := float64(cielab.SquaredDistance(g.Colors[a], g.Colors[b]))
		return math.Exp(-difference/sigma/sigma)*nearness[offset] + affinity.Floor
	})
}

// connect joins each vertex to those at the given offsets, which must be in reading order and come in
// opposite pairs. weight gets the two nodes, the lower index first, and the offset's position.
func (g *Graph) connect(ctx context.Context, offsets []image.Point, weight func(a, b, offset int) float64) error {
	start := make([]int, 1, len(g.Vertex)+1)
	cols, values := make([]int32, 0, len(offsets)*len(g.Vertex)), make([]float64, 0, len(offsets)*len(g.Vertex))
	grid := image.Rect(0, 0, g.Width, g.Height)
	for node, v := range g.Vertex {
		if v < 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		at := image.Pt(node%g.Width, node/g.Width)
		for i, offset := range offsets {
			if other := node + offset.Y*g.Width + offset.X; at.Add(offset).In(grid) && g.Vertex[other] >= 0 {
				cols, values = append(cols, g.Vertex[other]), append(values, weight(min(node, other), max(node, other), i))
			}
		}
		start = append(start, len(cols))
	}
	var err error
	g.Weights, err = sparse.NewSymmetricCSRContext(ctx, start, cols, values)
	return err
}

// fitSigma returns the root mean square difference between neighbouring nodes, which most of them stay well below,
// or 1, about the least that can be seen, if that is more.
func (g *Graph) fitSigma() float64 {
	sum, pairs := 0.0, 0
	add := func(a, b int) {
		if g.Vertex[a] >= 0 && g.Vertex[b] >= 0 {
			sum += float64(cielab.SquaredDistance(g.Colors[a], g.Colors[b]))
			pairs++
		}
	}
	for node := range g.Vertex {
		if node%g.Width > 0 {
			add(node-1, node)
		}
		if node >= g.Width {
			add(node-g.Width, node)
		}
	}
	return max(math.Sqrt(sum/float64(max(pairs, 1))), 1)
}
