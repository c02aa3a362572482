package raster

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"
)

// Float is a picture of measurements in any unit: signed, floating-point or wider than 16 bits.
type Float[T float32 | float64] struct {
	// Pix holds channel c of the pixel at (x, y) at (y*Width+x)*Channels+c. NaN marks a pixel left out.
	Pix           []T
	Width, Height int
	// Channels is 1 for grey and 3 for red, green and blue, or one more with an alpha that runs from 0 to 1.
	Channels int
}

// ColorModel implements image.Image.
func (f *Float[T]) ColorModel() color.Model { return color.NRGBA64Model }

// Bounds implements image.Image.
func (f *Float[T]) Bounds() image.Rectangle { return image.Rect(0, 0, f.Width, f.Height) }

// At implements image.Image. It shows the values from 0 to 1; Stretch finds a better range.
func (f *Float[T]) At(x, y int) color.Color {
	if !image.Pt(x, y).In(f.Bounds()) {
		return color.NRGBA64{}
	}
	var c [4]float64
	f.read(c[:], y*f.Width+x)
	level := func(v float64) uint16 { return uint16(min(max(v, 0), 1)*0xffff + 0.5) }
	return color.NRGBA64{R: level(c[0]), G: level(c[1]), B: level(c[2]), A: level(c[3])}
}

// read fills dst with R, G, B, A pixels, starting at the given one in reading order.
func (f *Float[T]) read(dst []float64, first int) {
	src := f.Pix[first*f.Channels:]
	for ; len(dst) >= 4; dst, src = dst[4:], src[f.Channels:] {
		r, g, b, a := src[0], src[0], src[0], T(1)
		if f.Channels >= 3 {
			g, b = src[1], src[2]
		}
		if f.Channels%2 == 0 {
			a = min(max(src[f.Channels-1], 0), 1)
		}
		dst[0], dst[1], dst[2], dst[3] = float64(r), float64(g), float64(b), float64(a)
		if math.IsNaN(dst[0]) || math.IsNaN(dst[1]) || math.IsNaN(dst[2]) || math.IsNaN(dst[3]) {
			clear(dst[:4])
		}
	}
}

func (f *Float[T]) reader() deepReader {
	return deepReader{
		read:   func(dst []float64, y int) { f.read(dst, y*f.Width) },
		gray:   f.Channels < 3,
		whites: []float64{1, 0xff, 0xfff, 0xffff, 0xffffffff},
	}
}

// A deepReader reads a picture of more than 8 bits a sample without losing any.
type deepReader struct {
	read   func(dst []float64, y int) // row y as R, G, B in the picture's own unit and A from 0 to 1
	gray   bool
	whites []float64 // the values that by custom may stand for white
}

// newDeepReader reports false for an 8-bit picture.
func newDeepReader(img image.Image) (deepReader, bool) {
	d := deepReader{whites: []float64{0xff, 0xfff, 0xffff}}
	switch m := img.(type) {
	case *Float[float32]:
		return m.reader(), true
	case *Float[float64]:
		return m.reader(), true
	case *image.Paletted:
		return d, false
	case *image.Gray16:
		d.gray = true
		d.read = func(dst []float64, y int) { readGray16(dst, m.Pix[y*m.Stride:]) }
	case *image.NRGBA64:
		d.read = func(dst []float64, y int) { readColor16(dst, m.Pix[y*m.Stride:], false) }
	case *image.RGBA64:
		d.read = func(dst []float64, y int) { readColor16(dst, m.Pix[y*m.Stride:], true) }
	default:
		model := img.ColorModel()
		d.gray = model == color.Gray16Model
		d.read = func(dst []float64, y int) { readAny16(dst, img, y) }
		return d, d.gray || model == color.RGBA64Model || model == color.NRGBA64Model
	}
	return d, true
}

func readGray16(dst []float64, src []uint8) {
	for ; len(dst) >= 4; dst, src = dst[4:], src[2:] {
		v := float64(binary.BigEndian.Uint16(src))
		dst[0], dst[1], dst[2], dst[3] = v, v, v, 1
	}
}

func readColor16(dst []float64, src []uint8, premultiplied bool) {
	for ; len(dst) >= 4; dst, src = dst[4:], src[8:] {
		dst[3] = float64(binary.BigEndian.Uint16(src[6:])) / 0xffff
		for c := range 3 {
			dst[c] = float64(binary.BigEndian.Uint16(src[2*c:]))
			if premultiplied && dst[3] > 0 && dst[3] < 1 {
				dst[c] /= dst[3]
			}
		}
	}
}

func readAny16(dst []float64, img image.Image, y int) {
	origin := img.Bounds().Min
	for x := range len(dst) / 4 {
		c := color.NRGBA64Model.Convert(img.At(origin.X+x, origin.Y+y)).(color.NRGBA64)
		copy(dst[4*x:], []float64{float64(c.R), float64(c.G), float64(c.B), float64(c.A) / 0xffff})
	}
}
