// Package raster reads any image.Image as rows of 8-bit pixels, straight from the decoder's own planes.
package raster

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"reflect"
	"sync"
)

// Picture is a read-only view of an image with its origin at (0, 0). It is safe for concurrent use.
// It is an image itself, so that one stage can hand it to another without its being stretched or scanned again.
type Picture struct {
	Width, Height int

	read   rowReader
	kept   []bool // per pixel, from the region of interest; nil keeps all
	opaque func() bool
}

// New returns a view of img, leaving out the pixels that are black or transparent in roi, which may be nil.
// A picture of more than 8 bits a sample is stretched first; see Stretch.
func New(img, roi image.Image) (*Picture, error) {
	if err := check(img, roi); err != nil {
		return nil, err
	}
	if p, ok := img.(*Picture); ok && isNil(roi) {
		return p, nil
	}
	p := &Picture{Width: img.Bounds().Dx(), Height: img.Bounds().Dy(), kept: keptPixels(roi)}
	img = stretch(img, p.kept)
	p.read = newRowReader(img)
	p.opaque = sync.OnceValue(func() bool {
		if known, ok := img.(interface{ Opaque() bool }); ok && p.kept == nil {
			return known.Opaque()
		}
		return p.scanOpaque()
	})
	return p, nil
}

func check(img, roi image.Image) error {
	if isNil(img) {
		return errors.New("no picture was given")
	}
	if img.Bounds().Empty() {
		return errors.New("the picture has no pixels")
	}
	if size := img.Bounds().Size(); !isNil(roi) && roi.Bounds().Size() != size {
		return fmt.Errorf("the region of interest is %d x %d pixels but the picture is %d x %d",
			roi.Bounds().Dx(), roi.Bounds().Dy(), size.X, size.Y)
	}
	return nil
}

// isNil also recognizes a nil pointer stored in the interface.
func isNil(img image.Image) bool {
	v := reflect.ValueOf(img)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// Row fills dst with len(dst)/4 pixels, starting at (x, y), as R, G, B, A, not premultiplied.
// A pixel that is left out has A == 0, and its colour means nothing.
func (p *Picture) Row(dst []uint8, x, y int) {
	n := len(dst) / 4
	if n == 0 {
		return
	}
	p.read(dst[:4*n], x, y)
	if p.kept == nil {
		return
	}
	for i, kept := range p.kept[y*p.Width+x:][:n] {
		if !kept {
			dst[4*i+3] = 0
		}
	}
}

// ColorModel implements image.Image.
func (p *Picture) ColorModel() color.Model { return color.NRGBAModel }

// Bounds implements image.Image.
func (p *Picture) Bounds() image.Rectangle { return image.Rect(0, 0, p.Width, p.Height) }

// At implements image.Image.
func (p *Picture) At(x, y int) color.Color {
	var c [4]uint8
	if image.Pt(x, y).In(p.Bounds()) {
		p.Row(c[:], x, y)
	}
	return color.NRGBA{R: c[0], G: c[1], B: c[2], A: c[3]}
}

// Opaque reports whether every pixel has A == 255. Only the first call looks at the pixels.
func (p *Picture) Opaque() bool { return p.opaque() }

func (p *Picture) scanOpaque() bool {
	row := make([]uint8, 4*p.Width)
	for y := range p.Height {
		p.Row(row, 0, y)
		for i := 3; i < len(row); i += 4 {
			if row[i] != 255 {
				return false
			}
		}
	}
	return true
}

// Luma returns the brightness of a colour by the weights of ITU-R BT.601, as JPEG and OpenCV do.
func Luma(r, g, b uint8) uint8 {
	return uint8((19595*uint32(r) + 38470*uint32(g) + 7471*uint32(b) + 1<<15) >> 16)
}

// keptPixels tells for each pixel of roi whether it is neither black nor transparent. It is nil for a nil roi.
func keptPixels(roi image.Image) []bool {
	if isNil(roi) {
		return nil
	}
	width, height := roi.Bounds().Dx(), roi.Bounds().Dy()
	if deep, ok := newDeepReader(roi); ok {
		return nonBlack(width, height, deep.read)
	}
	read := newRowReader(roi)
	return nonBlack(width, height, func(dst []uint8, y int) { read(dst, 0, y) })
}

func nonBlack[T uint8 | float64](width, height int, read func(dst []T, y int)) []bool {
	kept := make([]bool, width*height)
	row := make([]T, 4*width)
	for y := range height {
		read(row, y)
		for x := range width {
			c := row[4*x:][:4]
			kept[y*width+x] = c[3] != 0 && (c[0] != 0 || c[1] != 0 || c[2] != 0)
		}
	}
	return kept
}
