package contour

import (
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

// InputChannels is three colour channels for each quarter of a node.
const InputChannels = 12

// contrastFloor, on the scale of 0 to 255, keeps a nearly flat picture's noise from being stretched to full contrast.
const contrastFloor = 8

// Input prepares a network's input from sRGB samples (0 to 255), 2 x 2 to each node of a width x height grid.
// The picture's overall contrast is taken out, and so is its mean, which is returned in opponent colours.
// Each node has at least so many spare channels of zeros after its samples, for the caller to fill.
func Input(arena *Arena, rgb [][3]float32, width, height, spare int) (t *Tensor, mean [3]float32) {
	e := Measure(rgb)
	return e.Input(arena, rgb, image.Pt(width, height), spare), e.mean
}

// An Exposure is what takes a picture's mean and contrast out of its samples.
type Exposure struct {
	mean [3]float32
	gain float32
}

// Measure returns the exposure of the samples.
func Measure(rgb [][3]float32) Exposure {
	var mean [3]float32
	var sumL, sumU, sumV, squares float64
	for i := range rgb {
		l, u, v := opponent(&rgb[i])
		sumL, sumU, sumV = sumL+float64(l), sumU+float64(u), sumV+float64(v)
		squares += float64(l*l + u*u + v*v)
	}
	variance := squares / float64(len(rgb))
	for c, total := range [3]float64{sumL, sumU, sumV} {
		m := total / float64(len(rgb))
		mean[c], variance = float32(m), variance-m*m
	}
	return Exposure{mean, float32(2 / (math.Sqrt(max(variance, 0)) + contrastFloor))}
}

// Input is the function of that name, with this exposure in place of the samples' own.
func (e Exposure) Input(arena *Arena, rgb [][3]float32, grid image.Point, spare int) *Tensor {
	t := arena.Tensor(grid.X, grid.Y, padded(InputChannels+spare))
	parallel.Ranges(t.Height, 2*rowsPerTask, func(lo, hi int) {
		for y := 2 * lo; y < 2*hi; y++ {
			row := t.Row(y / 2)
			if spare > 0 && y%2 == 0 {
				clear(row)
			}
			e.expose(row[y%2*6:], t.Channels, rgb[y*2*grid.X:][:2*t.Width])
		}
	})
	return t
}

// expose writes a row of samples in pairs, which begin stride values apart.
func (e Exposure) expose(row []float32, stride int, rgb [][3]float32) {
	meanL, meanU, meanV, gain := e.mean[0], e.mean[1], e.mean[2], e.gain
	for x := range len(rgb) / 2 {
		pair := (*[6]float32)(row[x*stride:])
		l, u, v := opponent(&rgb[2*x])
		pair[0], pair[1], pair[2] = (l-meanL)*gain, (u-meanU)*gain, (v-meanV)*gain
		l, u, v = opponent(&rgb[2*x+1])
		pair[3], pair[4], pair[5] = (l-meanL)*gain, (u-meanU)*gain, (v-meanV)*gain
	}
}

// opponent returns brightness, red against green, and yellow against blue.
func opponent(c *[3]float32) (l, u, v float32) {
	return 0.3*c[0] + 0.59*c[1] + 0.11*c[2], c[0] - c[1], (c[0]+c[1])*0.5 - c[2]
}

// Mirrored returns a copy of rgb, in rows of the given width, flipped from left to right.
func Mirrored(rgb [][3]float32, width int) [][3]float32 {
	mirrored := slices.Clone(rgb)
	for row := range slices.Chunk(mirrored, width) {
		slices.Reverse(row)
	}
	return mirrored
}
