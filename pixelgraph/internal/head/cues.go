package head

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

// A cue compares a patch with others, or says where it lies. Unlike the features themselves, it means the same for
// a cat as for a car, so it carries over to things that the head was never shown.
type cue struct {
	name  string
	value func(d *directions, patch image.Point) float32
}

var (
	nearest = []image.Point{{0, -1}, {-1, 0}, {1, 0}, {0, 1}}
	further = []image.Point{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}, {0, -2}, {-2, 0}, {2, 0}, {0, 2}}
)

var cues = func() (all []cue) {
	for tap, block := range Taps {
		compare := func(name string, other func(d *directions, patch image.Point) []float32) {
			all = append(all, cue{fmt.Sprintf("cosine%d:%s", block, name), func(d *directions, patch image.Point) float32 {
				return 3*kernel.Dot(d.of(tap, patch), other(d, patch)) - 1.5
			}})
		}
		offsets, last := nearest, tap == len(Taps)-1
		if last {
			offsets = slices.Concat(nearest, further)
		}
		for _, offset := range offsets {
			compare(fmt.Sprintf("%+d%+d", offset.X, offset.Y), func(d *directions, p image.Point) []float32 { return d.of(tap, p.Add(offset)) })
		}
		compare("mean", func(d *directions, _ image.Point) []float32 { return d.mean[tap] })
		compare("rim", func(d *directions, _ image.Point) []float32 { return d.rimMean[tap] })
		if last {
			compare("class", func(d *directions, _ image.Point) []float32 { return d.class })
			compare("closest-rim", func(d *directions, p image.Point) []float32 { return d.closestOnRim(tap, p) })
		}
	}
	x := func(d *directions, p image.Point) float32 { return float32(2*p.X+1)/float32(d.size.X) - 1 }
	y := func(d *directions, p image.Point) float32 { return float32(2*p.Y+1)/float32(d.size.Y) - 1 }
	return append(all, cue{"x", x}, cue{"y", y},
		cue{"radius", func(d *directions, p image.Point) float32 { return x(d, p)*x(d, p) + y(d, p)*y(d, p) }},
		cue{"one", func(*directions, image.Point) float32 { return 1 }})
}()

// directions holds a picture's features as unit vectors, for each tap.
type directions struct {
	size          image.Point
	patches       [len(Taps)][]float32
	mean, rimMean [len(Taps)][]float32
	class         []float32
	rim           []image.Point
}

func newDirections(patches *contour.Tensor, class []float32) *directions {
	d := &directions{size: image.Pt(patches.Width, patches.Height), class: feature.Normalize(slices.Clone(class))}
	inside := image.Rect(1, 1, max(d.size.X-1, 1), max(d.size.Y-1, 1))
	for y := range d.size.Y {
		for x := range d.size.X {
			if p := image.Pt(x, y); !p.In(inside) {
				d.rim = append(d.rim, p)
			}
		}
	}
	parallel.For(len(Taps), func(tap int) {
		mean, rimMean := make([]float32, TokenWidth), make([]float32, TokenWidth)
		d.patches[tap] = make([]float32, d.size.X*d.size.Y*TokenWidth)
		for y := range d.size.Y {
			for x := range d.size.X {
				v, unit := tapOf(patches, x, y, tap), d.of(tap, image.Pt(x, y))
				kernel.Blend(unit, v, v, float32(1/max(math.Sqrt(float64(kernel.Dot(v, v))), 1e-12)), 0)
				kernel.Blend(mean, mean, unit, 1, 1)
			}
		}
		for _, p := range d.rim {
			kernel.Blend(rimMean, rimMean, d.of(tap, p), 1, 1)
		}
		d.mean[tap], d.rimMean[tap] = feature.Normalize(mean), feature.Normalize(rimMean)
	})
	return d
}

// of returns a patch's vector, or beyond the picture that of the nearest patch.
func (d *directions) of(tap int, p image.Point) []float32 {
	x, y := min(max(p.X, 0), d.size.X-1), min(max(p.Y, 0), d.size.Y-1)
	return d.patches[tap][(y*d.size.X+x)*TokenWidth:][:TokenWidth]
}

func (d *directions) closestOnRim(tap int, p image.Point) []float32 {
	own, closest, highest := d.of(tap, p), d.of(tap, d.rim[0]), float32(-1)
	for _, q := range d.rim {
		if cosine := kernel.Dot(own, d.of(tap, q)); cosine > highest {
			closest, highest = d.of(tap, q), cosine
		}
	}
	return closest
}
