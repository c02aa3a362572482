// Package matte cuts a picture's foreground out, with soft edges and without the old background's colour in them.
//
// Near the outline a pixel is taken for a mixture, I = αF + (1-α)B. Its alpha comes from one sparse linear system, that of
// the matting Laplacian.
package matte

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// ErrNoForeground reports a picture in which nothing stands out, such as a landscape or a texture.
var ErrNoForeground = fault.In("matte", "no foreground was found")

// Options say what the foreground is. The zero value has the embedded network find it.
type Options struct {
	// Model, if not nil, finds it much better.
	Model *pixelgraph.Model
	// Outline, if not nil, is a picture of the same size that is black or transparent at the background. It is taken at
	// its word, except along its edge.
	Outline image.Image
	// Trimap, if not nil, overrules both. It is a picture of the same size that is black at the background, white at the
	// foreground, and grey or transparent where alpha is to be found.
	Trimap image.Image
}

// Cutout returns the foreground of img at full size and 8 bits a sample. Where alpha is 0 the colour is black, so that
// the result holds nothing of the background. A picture's own transparency is kept.
func Cutout(ctx context.Context, img image.Image, opts Options) (*image.NRGBA, error) {
	out, err := cutout(ctx, img, opts)
	if err != nil {
		return nil, fault.In("matte", "%w", err)
	}
	return out, nil
}

func cutout(ctx context.Context, img image.Image, opts Options) (*image.NRGBA, error) {
	full, err := raster.New(img, nil)
	if err != nil {
		return nil, err
	}
	var (
		p    *picture
		t    trimap
		user []uint8 // the user's trimap at full size
	)
	if opts.Trimap != nil {
		if user, err = readTrimap(full, opts.Trimap); err != nil {
			return nil, err
		}
		p = shrink(full, reduction(full, count(user, unknown)))
		t.kinds = p.shrinkTrimap(user, full.Width)
	} else {
		p = shrink(full, reduction(full, 0))
		inside, err := p.foreground(ctx, full, opts)
		if err != nil {
			return nil, err
		}
		t = p.band(inside)
	}
	alpha, err := p.solve(ctx, t)
	if err != nil {
		return nil, err
	}
	return p.compose(ctx, full, alpha, user)
}

// Memory returns roughly the most bytes that Cutout needs for a picture of the given size, the picture itself aside.
func Memory(width, height int) int64 {
	const fullBytes, workingBytes = 8, 100
	pixels := int64(width) * int64(height)
	return fullBytes*pixels + workingBytes*min(pixels, mostPixels) + unknownBytes*min(pixels/3, mostUnknowns)
}
