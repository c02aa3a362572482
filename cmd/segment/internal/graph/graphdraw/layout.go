// Package graphdraw shows a drawing of a graph as SVG, as PNG, or as a page in which it can be turned.
package graphdraw

import (
	"iter"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/sparse"
)

// Figure is what to show.
type Figure struct {
	Title   string
	Weights *sparse.Symmetric
	Name    func(v int) string
	// Axes holds two or three coordinates for each vertex, in any unit. The second points up.
	Axes [][]float64
	// Part, if not nil, colours each vertex by its entry, from 0.
	Part []int
	// Pinned vertices get a ring. A drawing with pins is not nudged, since that might make its edges cross.
	Pinned []int
	// Labels writes each vertex's name beside it.
	Labels bool
}

// Lengths on the page are in units of which the drawing's longer side has drawingSize.
const (
	drawingSize = 720.0
	pageMargin  = 24.0
)

// A point is a position on the page: to the right, down, and towards the reader.
type point [3]float64

func (p point) plus(q point) point    { return point{p[0] + q[0], p[1] + q[1], p[2] + q[2]} }
func (p point) minus(q point) point   { return point{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }
func (p point) times(f float64) point { return point{p[0] * f, p[1] * f, p[2] * f} }
func (p point) length() float64       { return math.Sqrt(p[0]*p[0] + p[1]*p[1] + p[2]*p[2]) }

// Layout is a figure placed on a page.
type Layout struct {
	Figure
	style
	at            []point
	groups        []group
	labels        []label
	width, height float64
}

// Place fits a figure to a page, and moves apart the vertices that would hide each other.
func Place(f Figure) *Layout {
	l := &Layout{Figure: f, at: make([]point, f.Weights.Size())}
	for a, axis := range f.Axes {
		for v, x := range axis {
			l.at[v][a] = x * point{1, -1, 1}[a]
		}
	}
	low, high := bounds(l.at)
	if span := high.minus(low); span != (point{}) {
		for v := range l.at {
			l.at[v] = l.at[v].minus(low).times(drawingSize / slices.Max(span[:]))
		}
	}
	l.style = chooseStyle(l)
	l.spreadGroups()
	if len(l.at) <= mostNudged && f.Pinned == nil {
		l.nudgeApart()
	}
	if f.Labels && len(f.Axes) == 2 {
		l.placeLabels()
	}
	l.fitPage()
	return l
}

// Coincident returns how many vertices shared their point with another and were spread around it.
func (l *Layout) Coincident() int {
	count := 0
	for _, h := range l.groups {
		count += h.size
	}
	return count
}

func bounds(points []point) (low, high point) {
	for i, p := range points {
		if i == 0 {
			low, high = p, p
		}
		for a := range p {
			low[a], high[a] = min(low[a], p[a]), max(high[a], p[a])
		}
	}
	return low, high
}

// fitPage sizes the page to hold everything, and moves it all within the margins.
func (l *Layout) fitPage() {
	low, high := bounds(l.at)
	corners := []point{low, high}
	for _, h := range l.groups {
		corners = append(corners, h.centre.minus(point{h.radius, h.radius}), h.centre.plus(point{h.radius, h.radius}))
	}
	for _, text := range l.labels {
		corners = append(corners, text.low, text.high)
	}
	low, high = bounds(corners)
	l.width, l.height = math.Ceil(high[0]-low[0]+2*pageMargin), math.Ceil(high[1]-low[1]+2*pageMargin)
	shift := point{l.width / 2, l.height / 2}.minus(low.plus(high).times(0.5))
	for v := range l.at {
		l.at[v] = l.at[v].plus(shift)
	}
	for i := range l.groups {
		l.groups[i].centre = l.groups[i].centre.plus(shift)
	}
	for i, text := range l.labels {
		l.labels[i].low, l.labels[i].high = text.low.plus(shift), text.high.plus(shift)
	}
}

type edge struct {
	a, b   int
	weight float64
}

// edges yields each edge once.
func (f Figure) edges() iter.Seq[edge] {
	return func(yield func(edge) bool) {
		for v := range f.Weights.Size() {
			cols, weights := f.Weights.Row(v)
			for k, u := range cols {
				if int(u) < v && !yield(edge{int(u), v, weights[k]}) {
					return
				}
			}
		}
	}
}
