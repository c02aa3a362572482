// Package codec holds what the readers of the picture formats share.
//
// A reader reports a file that ends too soon with io.ErrUnexpectedEOF and a valid one that it cannot read with
// Unsupported. Any other error says what is damaged.
package codec

import "image"

// Header is what is known of a file before its pixels are decoded. Finding it out takes little time and memory.
type Header struct {
	Width, Height int   // as stored, before turning
	BytesPerPixel int64 // the most memory that Decode takes
	Orientation   int   // as in EXIF, 1 to 8; anything else means upright
	Frames        int   // pages or frames, if there is more than one
	Lossy         bool
	Notes         []string // Decode may add to them

	// Decode returns the first page or frame, Width by Height with its origin at (0, 0).
	Decode func() (image.Image, error)
}

// Unsupported names a valid feature of a format that is not implemented, such as "arithmetic coding".
type Unsupported string

func (u Unsupported) Error() string { return string(u) + " is not supported" }
