package codec

import (
	"encoding/binary"
	"image"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// Sample is a type that holds one channel of one pixel.
type Sample interface {
	uint8 | uint16 | float32 | float64
}

// Samples is a picture on its way from a file to an image.Image.
type Samples[T Sample] struct {
	Pix           []T // row after row, with each pixel's channels together
	Width, Height int
	// Channels is, by the time Image is called, 1 for grey and 3 for red, green and blue, or one more with alpha.
	Channels int
	// White is the value of a channel at full strength, and of an opaque alpha.
	White T
}

// NewSamples returns a picture of zeros.
func NewSamples[T Sample](width, height, channels int, white T) Samples[T] {
	return Samples[T]{make([]T, width*height*channels), width, height, channels, white}
}

// Row returns the samples of row y.
func (s Samples[T]) Row(y int) []T { return s.Pix[y*s.Width*s.Channels:][:s.Width*s.Channels] }

// Image returns the picture, and may take over Pix. Bytes are scaled so that White becomes 255.
// Deeper colours keep their values.
func (s Samples[T]) Image() image.Image {
	switch s := any(s).(type) {
	case Samples[uint8]:
		return image8(s)
	case Samples[uint16]:
		return image16(s)
	case Samples[float32]:
		return imageFloat(s)
	}
	return imageFloat(any(s).(Samples[float64]))
}

func image8(s Samples[uint8]) image.Image {
	if white := int(s.White); white != 255 {
		var scaled [256]uint8
		for v := range scaled {
			scaled[v] = uint8(min(255, (v*255+white/2)/white))
		}
		for i, v := range s.Pix {
			s.Pix[i] = scaled[v]
		}
	}
	bounds := image.Rect(0, 0, s.Width, s.Height)
	switch s.Channels {
	case 1:
		return &image.Gray{Pix: s.Pix, Stride: s.Width, Rect: bounds}
	case 4:
		return &image.NRGBA{Pix: s.Pix, Stride: 4 * s.Width, Rect: bounds}
	}
	out := image.NewNRGBA(bounds)
	for i := range s.Width * s.Height {
		p := out.Pix[4*i:][:4]
		p[0], p[1], p[2], p[3] = rgba(s.Pix[i*s.Channels:][:s.Channels], 255)
	}
	return out
}

func image16(s Samples[uint16]) image.Image {
	bounds := image.Rect(0, 0, s.Width, s.Height)
	if s.Channels == 1 {
		out := image.NewGray16(bounds)
		for i, v := range s.Pix {
			binary.BigEndian.PutUint16(out.Pix[2*i:], v)
		}
		return out
	}
	out := image.NewNRGBA64(bounds)
	for i := range s.Width * s.Height {
		r, g, b, a := rgba(s.Pix[i*s.Channels:][:s.Channels], s.White)
		alpha := uint32(min(a, s.White)) * 0xffff / uint32(s.White)
		binary.BigEndian.PutUint64(out.Pix[8*i:], uint64(r)<<48|uint64(g)<<32|uint64(b)<<16|uint64(alpha))
	}
	return out
}

func imageFloat[T float32 | float64](s Samples[T]) image.Image {
	if s.Channels%2 == 0 {
		for i := s.Channels - 1; i < len(s.Pix); i += s.Channels {
			s.Pix[i] /= s.White
		}
	}
	return &raster.Float[T]{Pix: s.Pix, Width: s.Width, Height: s.Height, Channels: s.Channels}
}

// rgba spreads a pixel of two to four channels over four.
func rgba[T uint8 | uint16](p []T, opaque T) (r, g, b, a T) {
	switch len(p) {
	case 2:
		return p[0], p[0], p[0], p[1]
	case 3:
		return p[0], p[1], p[2], opaque
	}
	return p[0], p[1], p[2], p[3]
}
