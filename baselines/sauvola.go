package baselines

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/baselines/internal/sauvola"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Sauvola parts dark print from its paper under uneven light, by a threshold that follows the mean and the deviation
// of the brightness around each pixel (Sauvola and Pietikäinen, 2000). The window follows the width of the print's
// strokes, and dark areas wider than it are filled. There are at most two segments, whatever K says.
func Sauvola(ctx context.Context, img image.Image, opts Options) (*Result, error) {
	return run(opts, func() (*Result, error) {
		if opts.Markers != nil {
			return nil, errMarkers
		}
		picture, err := raster.New(img, opts.ROI)
		if err != nil {
			return nil, err
		}
		return findPrint(ctx, picture, opts.K)
	})
}

func findPrint(ctx context.Context, picture *raster.Picture, k int) (*Result, error) {
	box := picture.KeptBounds()
	if box.Empty() {
		return nil, pixelgraph.ErrNoPixels
	}
	m := mask.New(picture.Width, picture.Height)
	readBrightness(ctx, picture, m.Labels)
	page := sauvola.Page{Levels: m.Labels[box.Min.Y*m.Width+box.Min.X:], Stride: m.Width, Width: box.Dx(), Height: box.Dy()}
	ink, err := page.Ink(ctx)
	if err != nil {
		return nil, err
	}
	for i, level := range m.Labels {
		m.Labels[i] = 1 - level/leftOut
	}
	for y := 0; y < page.Height && k != 1; y++ {
		labels := page.Levels[y*page.Stride:]
		for x, isInk := range ink[y*page.Width:][:page.Width] {
			if isInk {
				labels[x] = 2
			}
		}
	}
	m.SortByArea()
	got, why := m.Segments(), "a local threshold parts only print from paper"
	if got == 1 {
		why = "nothing stands out as print on paper"
	}
	return &Result{Mask: m, Notes: shortfall(got, k, why)}, nil
}
