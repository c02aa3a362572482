package pixelgraph

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/student"
)

// Sides holds the probability that a person would draw an outline along a node's right and lower sides.
type Sides struct{ Right, Down float32 }

// narrowest is the fewest nodes across which the network can tell an outline from a speck.
const narrowest = 16

// weighByContour joins each node to its four neighbours, weakly where the network sees an outline between.
// With a model, the graph also gains hubs.
func (g *Graph) weighByContour(ctx context.Context, v view, quarters *samples, opts Options) (err error) {
	arena := contour.NewArena()
	defer arena.Close()
	var (
		net     *contour.Network
		patches contour.Patches
	)
	if opts.Model != nil {
		net, patches, err = g.describeByModel(ctx, arena, v, opts)
	} else {
		net, patches, err = g.describeByStudent(arena, quarters)
	}
	if err != nil {
		return err
	}
	quarters, margin := quarters.widened(2 * narrowest)
	nodes, _ := contour.Input(arena, quarters.rgb, quarters.width/2, quarters.height/2, 0)
	seen, err := net.Perceive(ctx, arena, nodes, image.Rect(0, 0, g.Width, g.Height).Add(margin.Div(2)), patches)
	if err != nil {
		return err
	}
	g.Contours = make([]Sides, len(g.Vertex))
	for node, c := range seen.Contours {
		g.Contours[node] = Sides{c[0], c[1]}
	}
	seen.FromModel = opts.Model != nil
	g.Subject, g.Features = seen.Subject, seen.NodeFeatures()
	g.Weights, g.Hubs, err = seen.Weights(ctx, g.Vertex)
	return err
}

// describeByStudent shows the embedded network the samples, which spares a second pass over a large picture.
func (g *Graph) describeByStudent(arena *contour.Arena, quarters *samples) (*contour.Network, contour.Patches, error) {
	s, err := student.Fitted()
	if err != nil {
		return nil, contour.Patches{}, err
	}
	grid := patchGrid(g.Bounds.Size(), student.PatchesAcross)
	return s.Contours(), s.Describe(arena, quarters.resized(grid.Mul(student.PatchSide)), grid), nil
}

// patchGrid returns the columns and rows of about side x side patches over a picture.
func patchGrid(picture image.Point, side float64) image.Point {
	// A strip is stretched across until it has this many patches, so that some are clear of its edges.
	const fewestAcross = 6
	stretch := math.Sqrt(float64(picture.X) / float64(picture.Y))
	stretch = min(max(stretch, fewestAcross/side), side/fewestAcross)
	return image.Pt(int(math.Round(side*stretch)), int(math.Round(side/stretch)))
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
