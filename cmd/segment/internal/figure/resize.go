package figure

import (
	"image"
	"image/color"
	"slices"

	"github.com/disintegration/imaging"
)

// Within returns size, shrunk in proportion if need be so that neither side is longer than limit.
func Within(size image.Point, limit int) image.Point {
	longer := max(size.X, size.Y)
	if longer <= limit {
		return size
	}
	return image.Pt(max(1, (size.X*limit+longer/2)/longer), max(1, (size.Y*limit+longer/2)/longer))
}

// Resize shrinks smoothly, so that thin outlines fade evenly instead of breaking up, and enlarges in blocks, so that
// a small picture's pixels can be seen.
func Resize(img image.Image, size image.Point) *image.NRGBA {
	filter := imaging.Linear
	if size.X > img.Bounds().Dx() {
		filter = imaging.NearestNeighbor
	}
	if paletted, ok := img.(*image.Paletted); ok {
		img = withFullPalette(paletted)
	}
	return imaging.Resize(img, size.X, size.Y, filter)
}

// withFullPalette guards against an index past the palette's end, at which imaging panics out of reach of any recover.
func withFullPalette(img *image.Paletted) *image.Paletted {
	full := *img
	full.Palette = slices.Concat(img.Palette, slices.Repeat(color.Palette{color.Black}, max(0, 256-len(img.Palette))))
	return &full
}
