package pixelgraph

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/affinity"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/instance"
)

// instanceBytes is the memory that a segmentation into instances takes for each node.
const instanceBytes = 220

// instanceGraph has the instance network divide the view into pieces.
func (v view) instanceGraph(ctx context.Context, opts Options) (*Graph, error) {
	picture, err := v.forInstances(ctx)
	if err != nil {
		return nil, err
	}
	search := instance.Search{Diameter: opts.Diameter, Reserve: func(grid image.Point) error {
		if err := memory.Claim(ctx, int64(grid.X)*int64(grid.Y)*instanceBytes); err != nil {
			return fault.In("pixelgraph", "counting on %d x %d nodes %w; set a smaller size", grid.X, grid.Y, err)
		}
		return nil
	}}
	if opts.Size != 0 {
		search.Grid = v.grid(opts.Size)
	}
	found, err := picture.Find(ctx, search)
	if err != nil {
		return nil, err
	}
	g := &Graph{Width: found.Width, Height: found.Height, Bounds: v.bounds, Field: &Field{Diameter: found.Diameter, Cramped: found.Cramped}}
	if err := g.sample(ctx, v); err != nil {
		return nil, err
	}
	pieces := found.Pieces(g.Colors, func(node int) bool { return g.Vertex[node] >= 0 })
	g.Contours, g.Subject, g.Field.Piece = make([]Sides, len(g.Vertex)), make([]float32, len(g.Vertex)), make([]int32, 0, len(g.Vertex))
	for node, mark := range found.Nodes {
		if g.Contours[node], g.Subject[node] = (Sides{mark.Right, mark.Down}), min(mark.Instance+mark.Line, 1); g.Vertex[node] >= 0 {
			g.Field.Piece = append(g.Field.Piece, pieces.Of[node])
		}
	}
	for _, role := range pieces.Roles {
		g.Field.Roles = append(g.Field.Roles, Role(role))
	}
	g.Weights, err = affinity.Lattice(ctx, g.Width, g.Vertex, g.sideWeights(pieces.Of))
	return g, err
}

// forInstances returns the view as the instance network reads it: with the exposure of some of its rows at full
// resolution, since shrinking would take the contrast out of small instances.
func (v view) forInstances(ctx context.Context) (instance.Picture, error) {
	const mostRows, mostColumns = 256, 2048
	size := v.bounds.Size()
	rows := samples{}
	for i, count := 0, min(size.Y, mostRows); i < count; i++ {
		y, width := lattice.Under(i, count, size.Y), min(size.X, mostColumns)
		row, err := v.shrinkWindow(ctx, image.Pt(width, size.Y), image.Rect(0, y, width, y+1))
		if err != nil {
			return instance.Picture{}, err
		}
		rows.rgb, rows.share = append(rows.rgb, row.rgb...), append(rows.share, row.share...)
	}
	background := rows.median()
	rows.fillLeftOut(background)
	return instance.Picture{Size: size, Exposure: contour.Measure(rows.rgb), Samples: func(ctx context.Context, grid image.Point, window image.Rectangle) ([][3]float32, error) {
		s, err := v.shrinkWindow(ctx, grid.Mul(2), image.Rectangle{window.Min.Mul(2), window.Max.Mul(2)})
		s.fillLeftOut(background)
		return s.rgb, err
	}}, nil
}

// sample fills Vertex and Colors, a band at a time, since the samples of a fine grid would take more than the graph.
func (g *Graph) sample(ctx context.Context, v view) error {
	const band = 128
	g.Vertex, g.Colors = make([]int32, 0, g.Width*g.Height), make([][3]float32, 0, g.Width*g.Height)
	for top := 0; top < g.Height; top += band {
		s, err := v.shrinkWindow(ctx, image.Pt(2*g.Width, 2*g.Height), image.Rect(0, 2*top, 2*g.Width, 2*min(top+band, g.Height)))
		if err != nil {
			return err
		}
		vertex, colors := s.nodes()
		g.Vertex, g.Colors = append(g.Vertex, vertex...), append(g.Colors, colors...)
	}
	numberVertices(g.Vertex)
	return nil
}

// sideWeights parts the pieces. Within one, contours and colours still guide markers and further cuts.
func (g *Graph) sideWeights(piece []int32) [][2]float64 {
	const contourScale, colorScale, weakest = 0.1, 4, 1e-3
	weights := make([][2]float64, len(piece))
	parallel.Ranges(len(weights), 4096, func(lo, hi int) {
		for node := lo; node < hi; node++ {
			outlines := [2]float32{g.Contours[node].Right, g.Contours[node].Down}
			for side, beyond := range [2]int{node + 1, node + g.Width} {
				if weights[node][side] = affinity.Floor; beyond < len(weights) && piece[node] == piece[beyond] {
					difference := math.Sqrt(float64(cielab.SquaredDistance(g.Colors[node], g.Colors[beyond])))
					weights[node][side] = max(math.Exp(-float64(outlines[side])/contourScale-difference/colorScale), weakest)
				}
			}
		}
	})
	return weights
}
