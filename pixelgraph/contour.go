package pixelgraph

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/contour"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// Sides holds the chance that a person would draw an outline along a cell's right and lower sides.
type Sides struct{ Right, Down float32 }

// contourScale is the chance of an outline at which a weight falls to 1/e.
const contourScale = 0.04

// narrowest is the fewest cells across which the network can tell an outline from a speck.
const narrowest = 16

// weighByContour sets w = exp(-c / contourScale) for neighbours with the contour c between them: the
// intervening contour of Leung and Malik, "Contour Continuity in Region Based Image Segmentation" (1998).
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
	weights := make([][2]float64, len(g.Vertex)) // to the right and down
	parallel.Ranges(g.Height, 16, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for x := range g.Width {
				cell, odds := y*g.Width+x, logits.From(margin.X/2+x, margin.Y/2+y)
				right, down := contour.Sigmoid(odds[0]), contour.Sigmoid(odds[1])
				g.Contours[cell], weights[cell] = Sides{right, down}, [2]float64{contourWeight(right), contourWeight(down)}
			}
		}
	})
	offsets := []image.Point{{Y: -1}, {X: -1}, {X: 1}, {Y: 1}}
	return g.connect(offsets, func(first, _, offset int) float64 { return weights[first][offsets[offset].Y&1] })
}

func contourWeight(strength float32) float64 {
	return math.Exp(-float64(strength)/contourScale) + weightFloor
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
