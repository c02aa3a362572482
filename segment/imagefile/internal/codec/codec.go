// Package codec holds what the readers of the picture formats share.
//
// A reader reports a file that ends too soon with io.ErrUnexpectedEOF and a valid one that it cannot read with
// Unsupported. Any other error says what is damaged.
package codec

import "image"

// A Document is a file seen as a list of pages: frames, slices or time points.
type Document struct {
	Pages int
	// Page returns a new header for the page of the given index, from 0.
	Page func(index int) (*Header, error)
}

// Header is what is known of a page before its pixels are decoded. Finding it out takes little time and memory.
type Header struct {
	Width, Height int   // as stored, before turning
	BytesPerPixel int64 // the most memory that Decode takes
	Orientation   int   // as in EXIF, 1 to 8; anything else means upright
	Lossy         bool
	Notes         []string // Decode may add to them

	// Channels is the number there are to pick from. Unless Pick is set they are grey, or red, green and blue,
	// and then an alpha if that makes their number even.
	Channels int
	Unused   int // of those, by Decode
	// Pick makes Decode give the channels listed, from 0. It is nil if the format has no way of its own.
	Pick func(channels []int)

	Profile     []byte // ICC
	Resolution  Resolution
	Calibration Calibration
	Place       Place
	NegativeOf  *float64 // Decode sets it
	Geo         *GeoTIFF
	XMP         []byte // or anything that holds it

	// Decode returns the page, Width by Height with its origin at (0, 0). It can be called once.
	Decode func() (image.Image, error)
}

// MaxProfile bounds the bytes of a colour profile. The largest in use have a few million.
const MaxProfile = 1 << 23

// GeoTIFF is the public type of that name, for the decoders, which cannot import it.
type GeoTIFF struct {
	PixelScale, Tiepoints, Transformation []float64
	RPC                                   []float64
	KeyDirectory                          []uint16
	DoubleParams                          []float64
	ASCIIParams                           string
}

// Unsupported names a valid feature of a format that is not implemented, such as "arithmetic coding".
type Unsupported string

func (u Unsupported) Error() string { return string(u) + " is not supported" }

// UnsupportedOnMap is Unsupported in a file of GDAL's, whose position a plain conversion would lose.
type UnsupportedOnMap struct{ Unsupported }

func (u UnsupportedOnMap) Unwrap() error { return u.Unsupported }
