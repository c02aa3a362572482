package edits

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const mostStrokePoints = 4096

// A Stroke is the path of a round brush. Its unit is the pixel, whose centre is at (x + ½, y + ½).
type Stroke struct {
	Points [][2]float64 `json:"points"`
	Radius float64      `json:"radius"`
}

// Check refuses a stroke that no hand could have drawn on a picture of that size.
func (s Stroke) Check(width, height int) error {
	const farthest = 1e7
	switch {
	case len(s.Points) == 0 || len(s.Points) > mostStrokePoints:
		return fmt.Errorf("a stroke has from 1 to %d points, not %d", mostStrokePoints, len(s.Points))
	case !(s.Radius > 0 && s.Radius <= float64(max(width, height))):
		return fmt.Errorf("the brush's radius is %g, not above 0 and within the picture's size", s.Radius)
	case slices.ContainsFunc(s.Points, func(p [2]float64) bool { return !(math.Hypot(p[0], p[1]) < farthest) }):
		return errors.New("the stroke lies far outside the picture")
	}
	return nil
}

// Area returns label 1 at the pixels whose centres the brush covers, and 0 elsewhere. The thinnest brush still
// leaves an unbroken line.
func (s Stroke) Area(width, height int) Map {
	radius, points := max(s.Radius, 0.5), slices.Clone(s.Points)
	if radius < 1 {
		for i, p := range points {
			points[i] = [2]float64{math.Floor(p[0]) + 0.5, math.Floor(p[1]) + 0.5}
		}
	}
	spans := make([][]span, height)
	for i, to := range points {
		from := points[max(i-1, 0)]
		top, bottom := pixelsBetween(min(from[1], to[1])-radius, max(from[1], to[1])+radius, height)
		for y := top; y < bottom; y++ {
			left, right := sweep(from, to, radius, float64(y)+0.5)
			start, end := pixelsBetween(left, right, width)
			spans[y] = addSpan(spans[y], span{start, end})
		}
	}
	area := Blank(width, height)
	for y, spans := range spans {
		if len(spans) == 0 {
			continue
		}
		slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })
		var row Row
		for _, s := range spans {
			row = row.Extend(s.start, 0).Extend(s.end, 1)
		}
		area[y] = row.Extend(width, 0)
	}
	return area
}

type span struct{ start, end int }

func addSpan(spans []span, s span) []span {
	if s.start >= s.end {
		return spans
	}
	if n := len(spans) - 1; n >= 0 && s.start <= spans[n].end && spans[n].start <= s.end {
		spans[n] = span{min(s.start, spans[n].start), max(s.end, spans[n].end)}
		return spans
	}
	return append(spans, s)
}

// pixelsBetween returns the range of the n pixels of a line whose centres lie from low to high.
func pixelsBetween(low, high float64, n int) (start, end int) {
	clamp := func(v float64) int { return int(min(max(v, 0), float64(n))) }
	return clamp(math.Ceil(low - 0.5)), clamp(math.Floor(high + 0.5))
}

// sweep returns the interval of the line at height y that a disc covers on its way from a to b. The shape is convex,
// so its ends lie on the two discs or on the two tangents between them.
func sweep(a, b [2]float64, radius, y float64) (left, right float64) {
	left, right = math.Inf(1), math.Inf(-1)
	for _, centre := range [2][2]float64{a, b} {
		if square := radius*radius - (y-centre[1])*(y-centre[1]); square >= 0 {
			left, right = min(left, centre[0]-math.Sqrt(square)), max(right, centre[0]+math.Sqrt(square))
		}
	}
	dx, dy := b[0]-a[0], b[1]-a[1]
	if dy == 0 {
		return left, right
	}
	scale := radius / math.Hypot(dx, dy)
	for _, side := range [2]float64{-scale, scale} {
		if t := (y - a[1] - side*dx) / dy; t >= 0 && t <= 1 {
			x := a[0] - side*dy + t*dx
			left, right = min(left, x), max(right, x)
		}
	}
	return left, right
}
