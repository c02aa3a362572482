// Package imagefile reads a picture as the segment command does: upright, at its own depth, and with the pixels that
// hold no data transparent. It reads PNG, JPEG, GIF, BMP, TIFF, WebP and PNM files, and knows them by their content.
// HEIC, AVIF and JPEG XL files go through a converter on PATH, such as heif-convert or djxl.
//
// Of the files beside a picture it reads those of GDAL and OME, from the same folder alone.
//
// [Read] is enough for most programs. [Open] serves to read many pages, or to learn what one will cost before it is read.
// The context stops a converter; decoding, once begun, runs to its end.
package imagefile

import (
	"context"
	"image"
	"io"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// DefaultMaxPixels is the size of the largest picture that is read unless the options say otherwise.
const DefaultMaxPixels = 250_000_000

// Options say what to read from a file. The zero value reads its first page.
type Options struct {
	// Page is the slice, time point or frame to read, counted from 1. 0 means the first.
	Page int
	// Channels lists those to read, counted from 1. In a colour picture they are red, green, blue and alpha.
	// One comes as a grey picture. Empty means the colours of a colour picture, and all channels of any other.
	Channels []int
	// MaxPixels is the size above which a picture is refused, from its header, with [ErrTooLarge].
	// 0 means DefaultMaxPixels.
	MaxPixels int64
	// NoConverter refuses the formats for which another program would be run.
	NoConverter bool
}

// A Picture is one decoded page of a file.
type Picture struct {
	// Image is upright, with its origin at (0, 0). Separate channels, such as a micrograph's, keep their values for
	// package segment; to At they appear each stretched over its own range, in a colour of its own.
	Image  image.Image
	Format string // "png", "jpeg", "gif", "bmp", "tiff", "webp", "pnm", "heic", "avif" or "jxl"
	Lossy  bool   // compression may have changed the pixels
	Turned bool   // the file stores it turned or mirrored
	Pages  int    // the file's pages or frames, at least 1

	Channels int // that Options.Channels can pick from
	Unused   int // those of them that lie beside a picture's colours, and were not read for want of being picked

	Profile     []byte // the ICC profile of Image's red, green and blue, or nil. It has not been applied.
	Resolution  Resolution
	Calibration Calibration
	Place       Place
	// NegativeOf is nil unless the file stores white as its lowest value. Its own values are then this minus Image's.
	NegativeOf *float64
	Geo        *GeoTIFF // nil unless the file is a map

	// Notes tell of oddities that did not stop the reading, in words for the user.
	Notes []string
}

// Read decodes the file at path, which may be a pipe. Its errors are of the type [*Error].
func Read(ctx context.Context, path string, opts Options) (*Picture, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.Read(ctx, opts)
}

// Decode is [Read] for a file that r holds. It reads r to its end, unless the start shows that it is no picture.
func Decode(ctx context.Context, r io.Reader, opts Options) (*Picture, error) {
	f := &File{}
	if err := f.load(r); err != nil {
		return nil, f.fail(err)
	}
	return f.Read(ctx, opts)
}

// Float is the type of a [Picture]'s Image whose samples are signed, floating-point or wider than 16 bits. Pix holds
// channel c of the pixel at (x, y) at (y*Width+x)*Channels+c, with NaN where there are no data. Channels is 1 for grey and
// 3 for red, green and blue, or one more with an alpha from 0 to 1.
type Float[T float32 | float64] = raster.Float[T]

// Channels is the type of a [Picture]'s Image that has separate channels. Each of its Planes is an [*image.Gray], an
// [*image.Gray16] or a *[Float] of one channel. Its Alpha is nil if all is opaque.
type Channels = raster.Channels
