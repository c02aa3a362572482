// Package boundary follows the outlines of segments along the pixel grid, whose point (x, y) is the top left corner of
// pixel (x, y).
package boundary

import (
	"image"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// Outside is the label of what lies beyond the picture.
const Outside = -1

var east, west = image.Pt(1, 0), image.Pt(-1, 0)

// A Grid is a mask whose boundaries are wanted.
type Grid struct{ *mask.Mask }

// Label returns that of a pixel, which may be Outside.
func (g Grid) Label(x, y int) int {
	if x < 0 || y < 0 || x >= g.Width || y >= g.Height {
		return Outside
	}
	return int(g.Labels[y*g.Width+x])
}

// Sides returns the labels on either hand of a step from a point.
func (g Grid) Sides(from, step image.Point) (left, right int) {
	beside := func(dx, dy int) int { return g.Label(from.X+(step.X+dx-1)/2, from.Y+(step.Y+dy-1)/2) }
	return beside(step.Y, -step.X), beside(-step.Y, step.X)
}

// Each calls use with the points of every closed boundary of the segments wanted. It runs clockwise around a piece and
// anticlockwise around a hole, and starts along the top of a pixel.
func (g Grid) Each(wanted func(label int) bool, use func(label int, points []image.Point)) {
	traced := make([]bool, len(g.Labels)) // whether a pixel's top side has been followed
	for i, label := range g.Labels {
		if label != 0 && (i < g.Width || g.Labels[i-g.Width] != label) && !traced[i] && wanted(int(label)) {
			use(int(label), g.follow(image.Pt(i%g.Width, i/g.Width), traced))
		}
	}
}

// follow keeps the segment on its right hand.
func (g Grid) follow(start image.Point, traced []bool) (points []image.Point) {
	label := g.Label(start.X, start.Y)
	for at, step := start, east; points == nil || at != start || step != east; {
		if points = append(points, at); step == east {
			traced[at.Y*g.Width+at.X] = true
		}
		at = at.Add(step)
		if left, right := g.Sides(at, step); right != label {
			step = image.Pt(-step.Y, step.X)
		} else if left == label {
			step = image.Pt(step.Y, -step.X)
		}
	}
	return points
}
