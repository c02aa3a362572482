package boundary

import (
	"image"
	"slices"
)

// A Polygon lists vertices in half pixels.
type Polygon []image.Point

// A side is one of a pixel's, with the segment on its right hand.
type side struct{ from, step image.Point }

func (s side) midpoint() image.Point { return s.from.Mul(2).Add(s.step) }

// Polygons returns for each label wanted a polygon for each of its pieces, which holds just the centres of the piece's
// pixels. The formats of data sets have no holes, so a slit of no width joins each to the boundary above it.
func (g Grid) Polygons(wanted func(label int) bool) map[int][]Polygon {
	pieces, holes := map[int][][]side{}, map[side][]side{} // a hole by the side at which its slit ends
	g.Each(wanted, func(label int, points []image.Point) {
		ring, top := make([]side, len(points)), 0
		for i, p := range points {
			if ring[i] = (side{p, points[(i+1)%len(points)].Sub(p)}); ring[i].step.Y == 0 && p.Y < ring[top].from.Y {
				top = i
			}
		}
		if ring[top].step != west {
			pieces[label] = append(pieces[label], ring)
			return
		}
		end := ring[top].from.Add(west)
		for g.Label(end.X, end.Y-1) == label {
			end.Y--
		}
		holes[side{end, east}] = slices.Concat(ring[top:], ring[:top])
	})
	polygons := map[int][]Polygon{}
	for label, rings := range pieces {
		for _, ring := range rings {
			polygon := appendRing(nil, ring, holes)
			polygons[label] = append(polygons[label], polygon[:len(polygon)-1])
		}
	}
	return polygons
}

// appendRing goes once around, back to its start, and on the way into each hole that hangs from it.
func appendRing(p Polygon, ring []side, holes map[side][]side) Polygon {
	ring = append(ring, ring[0])
	p = append(p, ring[0].midpoint())
	start := 0
	for i, s := range ring[:len(ring)-1] {
		if s.step != east || holes[s] == nil {
			continue
		}
		p = append(appendRing(appendSimplified(p, ring[start:i+1]), holes[s], holes), s.midpoint())
		start = i
	}
	return appendSimplified(p, ring[start:])
}

// appendSimplified adds few of a path's midpoints, but not its first. Each line goes as far as it can while it passes
// between the two pixels of every side.
func appendSimplified(p Polygon, path []side) Polygon {
	// In tenths of a pixel. The clearance from their centres allows for the rounding of whoever fills the polygon.
	const leeway = 3
	cross := func(a, b image.Point) int64 { return int64(a.X)*int64(b.Y) - int64(a.Y)*int64(b.X) }
	for len(path) > 1 {
		var left, right image.Point // bound the directions that are still open
		last := 1
		for i := 1; i < len(path) && cross(left, right) >= 0; i++ {
			to := path[i].midpoint().Sub(path[0].midpoint()).Mul(5)
			if cross(left, to) >= 0 && cross(to, right) >= 0 {
				last = i
			}
			across := image.Pt(-path[i].step.Y, path[i].step.X).Mul(leeway)
			if cross(to.Sub(across), to.Add(across)) <= 0 { // The path has turned back.
				break
			}
			if cross(left, to.Sub(across)) >= 0 {
				left = to.Sub(across)
			}
			if cross(to.Add(across), right) >= 0 {
				right = to.Add(across)
			}
		}
		p, path = append(p, path[last].midpoint()), path[last:]
	}
	return p
}

// Join makes one polygon of several, by bridges of no width from each to the next.
func Join(pieces []Polygon) (joined Polygon) {
	var back Polygon
	from := pieces[len(pieces)-1][0]
	for _, piece := range pieces {
		distance := func(p image.Point) int { return max(p.X-from.X, from.X-p.X) + max(p.Y-from.Y, from.Y-p.Y) }
		from = slices.MinFunc(piece, func(a, b image.Point) int { return distance(a) - distance(b) })
		first := slices.Index(piece, from)
		joined, back = append(append(joined, piece[first:]...), piece[:first+1]...), append(back, from)
	}
	slices.Reverse(back)
	joined = append(joined, back[1:]...)
	return joined[:len(joined)-1]
}
