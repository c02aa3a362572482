// Package scene draws pictures whose true regions are known, for tests and for fitting.
package scene

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Shape is a flat patch of colour. Its coordinates are in units of the picture's height.
type Shape struct {
	Contains func(x, y float64) bool
	Color    color.NRGBA
}

// A Scene is a background with shapes painted over it in order.
type Scene struct {
	Background color.NRGBA
	Shapes     []Shape
	Noise      float64 // standard deviation of each channel, on the scale of 0 to 255
}

// Draw returns the picture and its labels: 1 for the background, i+2 for shape i.
func (s Scene) Draw(width, height int, seed uint64) (*image.NRGBA, *mask.Mask) {
	rng := rand.New(rand.NewPCG(seed, 0))
	img, truth := image.NewNRGBA(image.Rect(0, 0, width, height)), mask.New(width, height)
	for i := range truth.Labels {
		x, y := (float64(i%width)+0.5)/float64(height), (float64(i/width)+0.5)/float64(height)
		label, c := 1, s.Background
		for j, shape := range s.Shapes {
			if shape.Contains(x, y) {
				label, c = j+2, shape.Color
			}
		}
		truth.Labels[i] = uint16(label)
		paint(img.Pix[4*i:], c, s.Noise, rng)
	}
	return img, truth
}

func paint(pixel []uint8, c color.NRGBA, noise float64, rng *rand.Rand) {
	for channel, v := range [3]uint8{c.R, c.G, c.B} {
		pixel[channel] = uint8(min(max(float64(v)+noise*rng.NormFloat64()+0.5, 0), 255))
	}
	pixel[3] = c.A
}

// Ellipse has its centre at (cx, cy) and half-axes a and b, turned by angle.
func Ellipse(cx, cy, a, b, angle float64) func(x, y float64) bool {
	sin, cos := math.Sincos(angle)
	return func(x, y float64) bool {
		u, v := ((x-cx)*cos+(y-cy)*sin)/a, ((y-cy)*cos-(x-cx)*sin)/b
		return u*u+v*v < 1
	}
}

// Box has its centre at (cx, cy) and half-sides a and b, turned by angle.
func Box(cx, cy, a, b, angle float64) func(x, y float64) bool {
	sin, cos := math.Sincos(angle)
	return func(x, y float64) bool {
		return math.Abs((x-cx)*cos+(y-cy)*sin) < a && math.Abs((y-cy)*cos-(x-cx)*sin) < b
	}
}

// Shore is the side, below for angle 0, of a line through (cx, cy) that ripples with the given amplitude and period.
func Shore(cx, cy, angle, amplitude, period float64) func(x, y float64) bool {
	sin, cos := math.Sincos(angle)
	return func(x, y float64) bool {
		along, across := (x-cx)*cos+(y-cy)*sin, (y-cy)*cos-(x-cx)*sin
		return across > amplitude*math.Sin(2*math.Pi*along/period)
	}
}

// FourRegions is a disc, a tilted box and a rippled shore on a plain sky, for a picture of 4:3 or wider.
func FourRegions(noise float64) Scene {
	return Scene{
		Background: color.NRGBA{R: 90, G: 130, B: 190, A: 255},
		Shapes: []Shape{
			{Shore(0.7, 0.78, -0.15, 0.04, 0.6), color.NRGBA{R: 80, G: 170, B: 90, A: 255}},
			{Ellipse(0.33, 0.33, 0.2, 0.2, 0), color.NRGBA{R: 235, G: 205, B: 90, A: 255}},
			{Box(0.95, 0.3, 0.2, 0.13, 0.35), color.NRGBA{R: 130, G: 45, B: 50, A: 255}},
		},
		Noise: noise,
	}
}
