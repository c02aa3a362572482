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

// weighByContour sets w = exp(-c / contourScale) for neighbours with the contour c between them: the
// intervening contour of Leung and Malik, "Contour Continuity in Region Based Image Segmentation" (1998).
func (g *Graph) weighByContour(ctx context.Context, quarters *samples) error {
	net, err := contour.Fitted()
	if err != nil {
		return err
	}
	var arena contour.Arena
	logits, err := net.Logits(ctx, &arena, contour.Input(&arena, quarters.rgb, g.Width, g.Height))
	if err != nil {
		return err
	}
	g.Contours = make([]Sides, len(g.Vertex))
	weights := make([][2]float64, len(g.Vertex)) // to the right and down
	parallel.Ranges(g.Height, 16, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for x := range g.Width {
				cell, odds := y*g.Width+x, logits.From(x, y)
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
