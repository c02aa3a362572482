package raster

import (
	"image"
	"image/color"
	"math"
	"slices"
)

// Values is a view of a picture of more than 8 bits a sample in its own unit. It is safe for concurrent use.
type Values struct {
	Width, Height int

	deep deepReader
	kept []bool
}

// NewValues is New without the stretch. It returns nil for an 8-bit picture, for Channels, which have no common unit,
// and for what New would refuse.
func NewValues(img, roi image.Image) *Values {
	if check(img, roi) != nil {
		return nil
	}
	deep, ok := newDeepReader(img)
	if !ok {
		return nil
	}
	return &Values{img.Bounds().Dx(), img.Bounds().Dy(), deep, keptPixels(roi)}
}

// Row fills dst with row y as R, G, B and an A from 0 to 1. A pixel that is left out has A == 0.
func (v *Values) Row(dst []float64, y int) {
	v.deep.read(dst, y)
	if v.kept == nil {
		return
	}
	for x, kept := range v.kept[y*v.Width:][:v.Width] {
		if !kept {
			dst[4*x+3] = 0
		}
	}
}

// Range returns the least and the greatest value, hot and dead pixels aside.
func (v *Values) Range() (lo, hi float64) {
	_, whole := v.deep.realRange(image.Pt(v.Width, v.Height), v.kept)
	return whole.lo, whole.hi
}

// Number returns what a label image holds at (x, y), counted from its top left corner: a palette index or a grey
// value in the picture's own unit. For a colour it is NaN.
func Number(img image.Image, x, y int) float64 {
	x, y = x+img.Bounds().Min.X, y+img.Bounds().Min.Y
	var c [4]float64
	switch img := img.(type) {
	case *image.Paletted:
		return float64(img.ColorIndexAt(x, y))
	case *image.Gray:
		return float64(img.GrayAt(x, y).Y)
	case *image.Gray16:
		return float64(img.Gray16At(x, y).Y)
	case *Float[float32]:
		img.read(c[:], y*img.Width+x)
	case *Float[float64]:
		img.read(c[:], y*img.Width+x)
	case *image.NRGBA64, *image.RGBA64:
		p := color.NRGBA64Model.Convert(img.At(x, y)).(color.NRGBA64)
		c = [4]float64{float64(p.R), float64(p.G), float64(p.B)}
	default:
		p := color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
		c = [4]float64{float64(p.R), float64(p.G), float64(p.B)}
	}
	if c[0] != c[1] || c[1] != c[2] {
		return math.NaN()
	}
	return c[0]
}

// HoldsNoData reports a picture of measurements all of which are NaN.
func HoldsNoData(img image.Image) bool {
	switch img := img.(type) {
	case *Float[float32]:
		return !slices.ContainsFunc(img.Pix, func(v float32) bool { return !math.IsNaN(float64(v)) })
	case *Float[float64]:
		return !slices.ContainsFunc(img.Pix, func(v float64) bool { return !math.IsNaN(v) })
	case *Channels:
		return !slices.ContainsFunc(img.Planes, func(plane image.Image) bool { return !HoldsNoData(plane) })
	}
	return false
}
