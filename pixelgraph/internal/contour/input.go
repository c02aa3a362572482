package contour

import (
	"image"
	"math"
)

// InputChannels is three colour channels for each quarter of a cell.
const InputChannels = 12

// Spans are the distances, in cells, at which the network compares cells. The long ones forgive an outline
// that is slightly misplaced, so they measure its strength; the shortest says where it is.
var Spans = [...]int{1, 3, 7, 15}

// Directions are those in which the network compares cells. The diagonals only guide the fitting.
var Directions = [...]image.Point{{X: 1}, {Y: 1}, {X: 1, Y: 1}, {X: -1, Y: 1}}

// Pair returns the offsets of two cells that lie span steps apart, evenly around the step from a cell to its
// neighbour in the given direction.
func Pair(span int, direction image.Point) (from, to image.Point) {
	return direction.Mul(-(span / 2)), direction.Mul(span/2 + 1)
}

// contrastFloor, on the scale of 0 to 255, keeps a nearly flat picture's noise from being stretched to full contrast.
const contrastFloor = 8

// Input prepares the network's input from sRGB samples (0 to 255), 2 x 2 to each cell of a width x height grid.
// The picture's mean colour and overall contrast are taken out.
func Input(arena *Arena, rgb [][3]float32, width, height int) *Tensor {
	var sum [3]float64
	var squares float64
	for _, sample := range rgb {
		l, u, v := opponent(sample)
		sum[0], sum[1], sum[2] = sum[0]+float64(l), sum[1]+float64(u), sum[2]+float64(v)
		squares += float64(l*l + u*u + v*v)
	}
	var mean [3]float32
	variance := squares / float64(len(rgb))
	for c, total := range sum {
		m := total / float64(len(rgb))
		mean[c], variance = float32(m), variance-m*m
	}
	gain := float32(2 / (math.Sqrt(max(variance, 0)) + contrastFloor))

	t := arena.Tensor(width, height, InputChannels)
	for y := range 2 * height {
		row := t.Row(y / 2)[y%2*6:]
		for x, sample := range rgb[y*2*width:][:2*width] {
			l, u, v := opponent(sample)
			*(*[3]float32)(row[x/2*InputChannels+x%2*3:]) = [3]float32{(l - mean[0]) * gain, (u - mean[1]) * gain, (v - mean[2]) * gain}
		}
	}
	return t
}

// opponent returns brightness, red against green, and yellow against blue.
func opponent(c [3]float32) (l, u, v float32) {
	return 0.3*c[0] + 0.59*c[1] + 0.11*c[2], c[0] - c[1], (c[0]+c[1])*0.5 - c[2]
}
