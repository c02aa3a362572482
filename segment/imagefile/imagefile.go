// Package imagefile reads a picture as the segment command does: upright, at its own depth, and with the pixels that
// hold no data transparent. It reads PNG, JPEG, GIF, BMP, TIFF, WebP and PNM files, and knows them by their content.
//
// [Read] is enough for most programs. [Open] tells what reading will cost before it is done.
package imagefile

import (
	"context"
	"image"
	"io"
)

// DefaultMaxPixels is the size of the largest picture that is read unless the options say otherwise.
const DefaultMaxPixels = 250_000_000

// Options say what to read from a file. The zero value reads its first page.
type Options struct {
	// MaxPixels is the size above which a picture is refused, from its header, with [ErrTooLarge].
	// 0 means DefaultMaxPixels.
	MaxPixels int64
}

// A Picture is one decoded page of a file.
type Picture struct {
	// Image is upright, with its origin at (0, 0).
	Image  image.Image
	Format string // "png", "jpeg", "gif", "bmp", "tiff", "webp" or "pnm"
	Lossy  bool   // compression has changed the pixels
	Pages  int    // the file's pages or frames, at least 1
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
