package pixelgraph

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/raster"
)

// A view is the part of a picture that a graph covers.
type view struct {
	picture *raster.Picture
	bounds  image.Rectangle
	gray    bool
}

func newView(img image.Image, opts Options) (view, error) {
	if err := opts.Check(); err != nil {
		return view{}, err
	}
	picture, err := raster.New(img, opts.ROI)
	if err != nil {
		return view{}, fault.In("pixelgraph", "%w", err)
	}
	v := view{picture, picture.KeptBounds(), opts.Gray}
	if v.bounds.Empty() {
		return v, ErrNoPixels
	}
	return v, nil
}

// samples shrinks the view to 2 x 2 samples for each node of a grid.
func (v view) samples(ctx context.Context, grid image.Point) (*samples, error) {
	return v.shrink(ctx, grid.Mul(2))
}

// grid returns the columns and rows of nodes for an Options.Size.
func (v view) grid(size int) image.Point {
	return image.Pt(Options{Size: size}.Grid(v.bounds.Dx(), v.bounds.Dy()))
}

// nodeSide returns the side of a grid's nodes, in pixels.
func (v view) nodeSide(grid image.Point) float64 {
	return math.Sqrt(float64(v.bounds.Dx()) * float64(v.bounds.Dy()) / float64(grid.X*grid.Y))
}
