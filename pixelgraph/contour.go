package pixelgraph

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/contour"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// Sides holds the chance that a person would draw an outline along a cell's right and lower sides.
type Sides struct {
	Right, Down float32
	All         [4][2]float32
}

var ContourScale, Mix = 0.05, float32(0)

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
	weights := make([][2]float64, len(g.Vertex))
	parallel.Ranges(g.Height, 16, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for x := range g.Width {
				z, sides := logits.From(x, y), &g.Contours[y*g.Width+x]
				for s := range 4 {
					sides.All[s] = [2]float32{contour.Sigmoid(z[4*s]), contour.Sigmoid(z[4*s+1])}
				}
				sides.Right, sides.Down = sides.All[0][0]*(1-Mix)+Mix*sides.All[1][0], sides.All[0][1]*(1-Mix)+Mix*sides.All[1][1]
				weights[y*g.Width+x] = [2]float64{contourWeight(sides.Right), contourWeight(sides.Down)}
			}
		}
	})
	return g.connect([]image.Point{{Y: -1}, {X: -1}, {X: 1}, {Y: 1}}, func(a, _, offset int) float64 {
		return weights[a][[4]int{1, 0, 0, 1}[offset]]
	})
}

func contourWeight(strength float32) float64 {
	return math.Exp(-float64(strength)/ContourScale) + weightFloor
}
