package pixelgraph

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/head"
)

// Sides holds the chance that a person would draw an outline along a cell's right and lower sides.
type Sides struct{ Right, Down float32 }

// narrowest is the fewest cells across which the network can tell an outline from a speck.
const narrowest = 16

// weighByContour joins each cell to its four neighbours, weakly where a network sees an outline between.
// With a model, that network also knows objects, and the graph gains hubs.
func (g *Graph) weighByContour(ctx context.Context, picture *raster.Picture, quarters *samples, opts Options) (err error) {
	var arena contour.Arena
	quarters, margin := quarters.widened(2 * narrowest)
	cells := contour.Input(&arena, quarters.rgb, quarters.width/2, quarters.height/2)
	window := image.Rect(0, 0, g.Width, g.Height).Add(margin.Div(2))
	var seen *affinity.Evidence
	if opts.Model != nil {
		seen, err = g.seeObjects(ctx, &arena, head.Input{Cells: cells, Window: window}, picture, opts)
	} else {
		seen, err = seeContours(ctx, &arena, cells, window)
	}
	if err != nil {
		return err
	}
	g.Contours = make([]Sides, len(g.Vertex))
	for cell, c := range seen.Contours {
		g.Contours[cell] = Sides{c[0], c[1]}
	}
	g.Subject, g.Features, g.Patches = seen.Subject, seen.CellFeatures(), len(seen.Features)
	g.Weights, g.Hubs, err = seen.Weights(ctx, g.Vertex)
	return err
}

func seeContours(ctx context.Context, arena *contour.Arena, cells *contour.Tensor, window image.Rectangle) (*affinity.Evidence, error) {
	net, err := contour.Fitted()
	if err != nil {
		return nil, err
	}
	logits, err := net.Logits(ctx, arena, cells)
	if err != nil {
		return nil, err
	}
	return contour.Evidence(logits, window), nil
}

// widened repeats the outermost samples of a thin picture until it has at least the given side.
// margin is how many were added at the left and top, an even number.
func (s *samples) widened(side int) (wide *samples, margin image.Point) {
	if min(s.width, s.height) >= side {
		return s, margin
	}
	wide = &samples{width: max(s.width, side), height: max(s.height, side)}
	margin = image.Pt(wide.width-s.width, wide.height-s.height).Div(4).Mul(2)
	for y := range wide.height {
		row := s.rgb[min(max(y-margin.Y, 0), s.height-1)*s.width:]
		for x := range wide.width {
			wide.rgb = append(wide.rgb, row[min(max(x-margin.X, 0), s.width-1)])
		}
	}
	return wide, margin
}
