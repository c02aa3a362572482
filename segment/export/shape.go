package export

import (
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A shape gathers what a region lacks of a segment's geometry.
type shape struct {
	mask.Region
	xx, xy, yy float64 // central moments
	// Its pixels' sides that face left or upward. As many face the other way.
	lefts, tops int
	rows        []extent // from the top of its bounds
}

// An extent is the columns from a segment's first in a row up to its end there, which is 0 if it has none.
type extent struct{ start, end int }

// measureShapes returns a shape for each label up to the highest.
func measureShapes(m *mask.Mask, regions []mask.Region) ([]*shape, error) {
	shapes := make([]*shape, regions[len(regions)-1].Label+1)
	for _, r := range regions {
		shapes[r.Label] = &shape{Region: r, rows: make([]extent, r.Bounds.Dy())}
	}
	for y := range m.Height {
		row := m.Labels[y*m.Width:][:m.Width]
		for x, end := 0, 0; x < m.Width; x = end {
			label := row[x]
			if end = runs.End(row, x); label == 0 {
				continue
			} else if int(label) >= len(shapes) || shapes[label] == nil || !image.Pt(x, y).In(shapes[label].Bounds) {
				return nil, failure("the regions are not those of the mask")
			}
			s := shapes[label]
			s.addRun(x, end, y)
			for above, at := m.Labels[max(y-1, 0)*m.Width:][:end], x; y > 0 && at < end; {
				next := runs.End(above, at)
				if above[at] == label {
					s.tops -= next - at
				}
				at = next
			}
		}
	}
	return shapes, nil
}

func (s *shape) addRun(start, end, y int) {
	n, dx, dy := float64(end-start), float64(start+end-1)/2-s.CentroidX, float64(y)-s.CentroidY
	s.xx, s.xy, s.yy = s.xx+n*(dx*dx+(n*n-1)/12), s.xy+n*dx*dy, s.yy+n*dy*dy
	s.lefts, s.tops = s.lefts+1, s.tops+end-start
	row := &s.rows[y-s.Bounds.Min.Y]
	if row.end == 0 {
		row.start = start
	}
	row.end = end
}

// size measures with pixels of the given width and height.
func (s *shape) size(width, height float64) Size {
	n := float64(s.Area)
	xx, xy, yy := s.xx*width*width/n, s.xy*width*height/n, s.yy*height*height/n
	mean, spread := (xx+yy)/2, math.Hypot((xx-yy)/2, xy)
	// The outline is the staircase with each corner cut off.
	staircase := func(w, h float64) float64 { return 2 * (float64(s.tops)*w + float64(s.lefts)*h) }
	saving := func(w, h float64) float64 { return w + h - math.Hypot(w, h) }
	return Size{
		Area:               n * width * height,
		Perimeter:          staircase(width, height) - (staircase(1, 1)-s.Perimeter)*saving(width, height)/saving(1, 1),
		EquivalentDiameter: math.Sqrt(4 * n * width * height / math.Pi),
		MajorAxis:          4 * math.Sqrt(mean+spread),
		MinorAxis:          4 * math.Sqrt(max(mean-spread, 0)),
	}
}

// convexArea counts the pixels whose centres lie in the convex hull of the midpoints of the segment's pixels' sides.
func (s *shape) convexArea() int {
	right := s.sumOfHull(func(e extent) int { return e.end - 1 })
	mirroredLeft := s.sumOfHull(func(e extent) int { return -e.start })
	return right + mirroredLeft + len(s.rows)
}

// sumOfHull adds up each row's last column within the hull, which it finds by Andrew's monotone chain, in half pixels.
func (s *shape) sumOfHull(last func(extent) int) (sum int) {
	var hull []image.Point
	for y, row := range s.rows {
		if row.end == 0 {
			continue
		}
		x := 2 * last(row)
		for _, p := range []image.Point{{x, 2*y - 1}, {x + 1, 2 * y}, {x, 2*y + 1}} {
			if n := len(hull); n > 0 && hull[n-1].Y == p.Y {
				p.X, hull = max(p.X, hull[n-1].X), hull[:n-1]
			}
			for n := len(hull); n >= 2 && columnAt(hull[n-2], p, hull[n-1].Y) >= float64(hull[n-1].X); n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
	}
	for y := range s.rows {
		for hull[1].Y < 2*y {
			hull = hull[1:]
		}
		sum += int(math.Floor(columnAt(hull[0], hull[1], 2*y) / 2))
	}
	return sum
}

// columnAt returns where the line from a to b crosses a row. It is exact where that is a whole number.
func columnAt(a, b image.Point, y int) float64 {
	return float64(a.X) + float64(b.X-a.X)*float64(y-a.Y)/float64(b.Y-a.Y)
}
