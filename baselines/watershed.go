package baselines

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/baselines/internal/watershed"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Watershed floods the picture's colour gradient from markers (Meyer, 1991). Floods that meet on a plateau share it
// by distance, and no pixel is left as a dam.
//
// Without opts.Markers it finds its own: the basins of a reduced copy are merged, the least distinct first, until K
// are left or, with K = 0, until all are distinct enough. The inside of each is a marker.
func Watershed(ctx context.Context, img image.Image, opts Options) (*Result, error) {
	return run(opts, func() (*Result, error) {
		picture, err := raster.New(img, opts.ROI)
		if err != nil {
			return nil, err
		}
		return flood(ctx, picture, opts)
	})
}

func flood(ctx context.Context, picture *raster.Picture, opts Options) (*Result, error) {
	if err := checkMarkers(opts.Markers, picture); err != nil {
		return nil, err
	}
	terrain, err := watershed.NewTerrain(ctx, picture, opts.Gray)
	if err != nil {
		return nil, err
	}
	if terrain.Empty() {
		return nil, pixelgraph.ErrNoPixels
	}
	if opts.Markers != nil {
		return floodMarkers(ctx, terrain, opts.Markers)
	}
	detail := 0.5
	if opts.Detail != nil {
		detail = *opts.Detail
	}
	m, err := terrain.Segment(ctx, min(opts.K, math.MaxUint16), detail, watershed.Fitted)
	if err != nil {
		return nil, err
	}
	m.SortByArea()
	got, why := m.Segments(), "the picture's gradient has no more basins"
	if got == math.MaxUint16 {
		why = "a mask holds no more labels"
	}
	return &Result{Mask: m, Notes: shortfall(got, opts.K, why)}, nil
}

func checkMarkers(markers *mask.Mask, picture *raster.Picture) error {
	switch {
	case markers == nil:
	case markers.Width != picture.Width || markers.Height != picture.Height:
		return fmt.Errorf("the markers are %d x %d pixels, but the picture is %d x %d",
			markers.Width, markers.Height, picture.Width, picture.Height)
	case len(markers.Labels) != markers.Width*markers.Height:
		return fmt.Errorf("the markers have %d labels for %d x %d pixels", len(markers.Labels), markers.Width, markers.Height)
	case markers.Segments() < 2:
		return errors.New("the markers need at least two labels")
	}
	return nil
}

func floodMarkers(ctx context.Context, terrain *watershed.Terrain, markers *mask.Mask) (*Result, error) {
	m, err := terrain.Flood(ctx, markers)
	if err != nil {
		return nil, err
	}
	got := m.Segments()
	if got == 0 {
		return nil, errors.New("every marker lies on pixels that are left out")
	}
	return &Result{Mask: m, Notes: shortfall(got, markers.Segments(), "the other markers lie on pixels that are left out")}, nil
}
