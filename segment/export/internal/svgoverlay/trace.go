package svgoverlay

import (
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/segment/export/internal/boundary"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A tracer smooths the boundaries of a mask.
type tracer struct {
	boundary.Grid
	smoother
}

// eachOutline calls use for every closed boundary of the segments wanted.
func eachOutline(m *mask.Mask, wanted func(label int) bool, use func(label int, outline []vertex)) {
	t := tracer{boundary.Grid{Mask: m}, newSmoother(m)}
	t.Each(wanted, func(label int, points []image.Point) { use(label, t.outline(points)) })
}

// isJunction reports whether more than two boundaries meet at a point.
func (t tracer) isJunction(p image.Point) bool {
	around := [4]int{t.Label(p.X-1, p.Y-1), t.Label(p.X, p.Y-1), t.Label(p.X, p.Y), t.Label(p.X-1, p.Y)}
	boundaries := 0
	for i, label := range around {
		if label != around[(i+1)%4] {
			boundaries++
		}
	}
	return boundaries > 2
}

// outline smooths a closed boundary, arc by arc between its junctions.
func (t tracer) outline(points []image.Point) (outline []vertex) {
	first := slices.IndexFunc(points, t.isJunction)
	if first < 0 {
		first = slices.Index(points, slices.MinFunc(points, func(a, b image.Point) int { return (a.Y-b.Y)*(t.Width+1) + a.X - b.X }))
		return t.shared(startingAt(points, first), true)
	}
	points = startingAt(points, first)
	for start, i := 0, 1; i < len(points); i++ {
		if t.isJunction(points[i]) {
			outline, start = append(outline, t.shared(points[start:i+1], false)...), i
		}
	}
	return outline
}

// startingAt returns a closed boundary from one of its points and back to it.
func startingAt(points []image.Point, first int) []image.Point {
	return slices.Concat(points[first:], points[:first+1])
}

// shared smooths an arc between two segments in the same direction for both, so that their paths meet exactly.
// It leaves out the last vertex, with which the next arc starts.
func (t tracer) shared(arc []image.Point, ring bool) []vertex {
	var vertices []vertex
	switch left, right := t.Sides(arc[0], arc[1].Sub(arc[0])); {
	case left == boundary.Outside:
		vertices = exact(arc)
	case left < right:
		vertices = t.smooth(arc, ring)
	default:
		back := slices.Clone(arc)
		slices.Reverse(back)
		vertices = t.smooth(back, ring)
		slices.Reverse(vertices)
	}
	return vertices[:len(vertices)-1]
}
