package pixelgraph

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

// Sides holds the chance that a person would draw an outline along a cell's right and lower sides.
type Sides struct{ Right, Down float32 }

// narrowest is the fewest cells across which the network can tell an outline from a speck.
const narrowest = 16

// weighByContour joins each cell to its four neighbours, weakly where the network sees an outline between.
func (g *Graph) weighByContour(ctx context.Context, quarters *samples) error {
	net, err := contour.Fitted()
	if err != nil {
		return err
	}
	var arena contour.Arena
	quarters, margin := quarters.widened(2 * narrowest)
	logits, err := net.Logits(ctx, &arena, contour.Input(&arena, quarters.rgb, quarters.width/2, quarters.height/2))
	if err != nil {
		return err
	}
	g.Contours = make([]Sides, len(g.Vertex))
	seen := affinity.Evidence{Width: g.Width, Height: g.Height, Contours: make([][2]float32, len(g.Vertex))}
	parallel.Ranges(g.Height, 16, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for x := range g.Width {
				cell, odds := y*g.Width+x, logits.From(margin.X/2+x, margin.Y/2+y)
				right, down := logistic.Sigmoid(odds[0]), logistic.Sigmoid(odds[1])
				g.Contours[cell], seen.Contours[cell] = Sides{right, down}, [2]float32{right, down}
			}
		}
	})
	g.Weights, err = seen.Weights(g.Vertex)
	return err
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
