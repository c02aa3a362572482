package svgoverlay

import (
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// outside is the label of what lies beyond the picture.
const outside = -1

// A tracer follows boundaries along the pixel grid, whose point (x, y) is the top left corner of pixel (x, y).
type tracer struct {
	*mask.Mask
	smoother
	traced []bool // for each pixel, whether its top side has been followed
}

// eachOutline calls use for every closed boundary of the segments wanted. It runs clockwise around a piece and
// anticlockwise around a hole.
func eachOutline(m *mask.Mask, wanted func(label int) bool, use func(label int, outline []vertex)) {
	t := tracer{m, newSmoother(m), make([]bool, len(m.Labels))}
	for i, label := range m.Labels {
		if label != 0 && (i < m.Width || m.Labels[i-m.Width] != label) && !t.traced[i] && wanted(int(label)) {
			use(int(label), t.outline(t.follow(image.Pt(i%m.Width, i/m.Width))))
		}
	}
}

func (t tracer) label(x, y int) int {
	if x < 0 || y < 0 || x >= t.Width || y >= t.Height {
		return outside
	}
	return int(t.Labels[y*t.Width+x])
}

// sides returns the labels on either hand of a step from a point.
func (t tracer) sides(from, step image.Point) (left, right int) {
	beside := func(dx, dy int) int { return t.label(from.X+(step.X+dx-1)/2, from.Y+(step.Y+dy-1)/2) }
	return beside(step.Y, -step.X), beside(-step.Y, step.X)
}

// follow returns the points of the boundary that starts along the top of a pixel, which stays on the right hand.
func (t tracer) follow(start image.Point) (points []image.Point) {
	east, label := image.Pt(1, 0), t.label(start.X, start.Y)
	for at, step := start, east; points == nil || at != start || step != east; {
		if points = append(points, at); step == east {
			t.traced[at.Y*t.Width+at.X] = true
		}
		at = at.Add(step)
		if left, right := t.sides(at, step); right != label {
			step = image.Pt(-step.Y, step.X)
		} else if left == label {
			step = image.Pt(step.Y, -step.X)
		}
	}
	return points
}

// isJunction reports whether more than two boundaries meet at a point.
func (t tracer) isJunction(p image.Point) bool {
	around := [4]int{t.label(p.X-1, p.Y-1), t.label(p.X, p.Y-1), t.label(p.X, p.Y), t.label(p.X-1, p.Y)}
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
	switch left, right := t.sides(arc[0], arc[1].Sub(arc[0])); {
	case left == outside:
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
