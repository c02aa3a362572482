package svgoverlay

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// A boundary passes half a pixel from the centres on either side. These limits, in pixels, keep nearly all of those
// on their own side of the curve.
const (
	maxShift  = 0.35 // in ironing out the steps of the grid
	tolerance = 0.25 // in dropping vertices, and again in rounding those that are left
	clearance = 0.06 // of a strict curve from a centre, which allows for writing in tenths
)

// A smoother turns arcs of the pixel grid into curves.
type smoother struct {
	strict bool // Every pixel's centre stays on its side, for more vertices and a less even line.
}

// newSmoother is strict if boundaries are so dense, as in thresholded noise, that slight slips would add up to 1%.
func newSmoother(m *mask.Mask) smoother {
	const denseSteps = 0.1 // for each pixel
	steps := 0
	for i := m.Width; i < len(m.Labels); i++ {
		if m.Labels[i] != m.Labels[i-1] {
			steps++
		}
		if m.Labels[i] != m.Labels[i-m.Width] {
			steps++
		}
	}
	return smoother{strict: float64(steps) > denseSteps*float64(len(m.Labels))}
}

const (
	blurSigma, blurRadius = 2.0, 5 // steps along the boundary
	// cornerSide is the least length of two straight sides whose meeting is a true corner and no step of the grid.
	cornerSide = 5
	// speckSteps is the longest ring that keeps its pixels' shape, since smoothing would leave little of it.
	speckSteps = 10
)

// A vertex is a corner of an outline.
type vertex struct {
	r2.Vec
	room float64 // how far from it the curve may pass; 0 keeps it sharp
}

// A crossing is where an outline passes between the centres of two pixels.
type crossing struct {
	vertex
	left, right r2.Vec
}

func vec(p image.Point) r2.Vec { return r2.Vec{X: float64(p.X), Y: float64(p.Y)} }

// turns returns the indices of an arc's ends, and of the points where it changes direction.
func turns(arc []image.Point) []int {
	at := []int{0}
	for i := 1; i < len(arc)-1; i++ {
		if arc[i].Sub(arc[i-1]) != arc[i+1].Sub(arc[i]) {
			at = append(at, i)
		}
	}
	return append(at, len(arc)-1)
}

func exact(arc []image.Point) (vertices []vertex) {
	for _, i := range turns(arc) {
		vertices = append(vertices, vertex{Vec: vec(arc[i])})
	}
	return vertices
}

// smooth returns few vertices for an arc of unit steps. Its corners stay, and so do its ends, unless it is a ring:
// one that ends at the turn where it starts, and meets no other.
func (s smoother) smooth(arc []image.Point, ring bool) (vertices []vertex) {
	steps, at := len(arc)-1, turns(arc)
	if ring && steps <= speckSteps {
		return exact(arc)
	}
	var corners []int
	for i := 1; i < len(at)-1; i++ {
		if min(at[i]-at[i-1], at[i+1]-at[i]) >= cornerSide {
			corners = append(corners, at[i])
		}
	}
	if ring && min(at[1], steps-at[len(at)-2]) < cornerSide {
		if corners != nil {
			return s.smooth(startingAt(arc[:steps], corners[0]), false)
		}
		points := s.blurred(arc, true)
		return append(s.simplify(nil, append(points, points[0])), points[0].vertex)
	}
	start := 0
	for _, end := range append(corners, steps) {
		from, to := crossing{vertex: vertex{Vec: vec(arc[start])}}, crossing{vertex: vertex{Vec: vec(arc[end])}}
		vertices, start = s.simplify(vertices, append(append([]crossing{from}, s.blurred(arc[start:end+1], false)...), to)), end
	}
	return append(vertices, vertex{Vec: vec(arc[steps])})
}

// blurred returns the middle of each step, moved across the step toward a Gaussian mean of those around it.
func (s smoother) blurred(arc []image.Point, ring bool) []crossing {
	n := len(arc) - 1
	middle := func(i int) r2.Vec { i = (i + n) % n; return r2.Scale(0.5, vec(arc[i].Add(arc[i+1]))) }
	points := make([]crossing, n)
	for i := range points {
		radius := blurRadius
		if !ring {
			radius = min(radius, i, n-1-i)
		}
		var sum r2.Vec
		var total float64
		for d := -radius; d <= radius; d++ {
			weight := blurWeights[max(d, -d)]
			sum, total = r2.Add(sum, r2.Scale(weight, r2.Sub(middle(i+d), middle(i)))), total+weight
		}
		step := vec(arc[i+1].Sub(arc[i]))
		across := r2.Vec{X: -step.Y, Y: step.X}
		at := func(shift float64) r2.Vec { return r2.Add(middle(i), r2.Scale(shift, across)) }
		// No smooth line lies over half a pixel from its steps. A mean that does is that of a detail, which must stay.
		pull := r2.Dot(sum, across) / total
		shift := min(math.Abs(pull), maxShift, max(2*(0.65-math.Abs(pull)), 0))
		points[i] = crossing{vertex{at(math.Copysign(shift, pull)), tolerance}, at(-0.5), at(0.5)}
		if s.strict {
			points[i].room = min(tolerance, (0.5-shift)/math.Sqrt2-clearance)
		}
	}
	return points
}

var blurWeights = func() (weights [blurRadius + 1]float64) {
	for d := range weights {
		weights[d] = math.Exp(-float64(d*d) / (2 * blurSigma * blurSigma))
	}
	return weights
}()

// simplify appends the points that Douglas and Peucker's method keeps, all but the last.
func (s smoother) simplify(kept []vertex, points []crossing) []vertex {
	const longest = 2048 // The method is quadratic at worst, so longer lines are halved first.
	first, last := points[0].Vec, points[len(points)-1].Vec
	split, worst := 0, tolerance
	if len(points) > longest {
		split = len(points) / 2
	} else {
		along := r2.Unit(r2.Sub(last, first))
		for i := 1; i < len(points)-1; i++ {
			p := points[i]
			d := distanceToSegment(p.Vec, first, last)
			if s.strict && min(r2.Cross(r2.Sub(p.left, first), along), r2.Cross(along, r2.Sub(p.right, first))) < 2*clearance {
				d += tolerance
			}
			if d > worst {
				split, worst = i, d
			}
		}
	}
	if split == 0 {
		return append(kept, points[0].vertex)
	}
	return s.simplify(s.simplify(kept, points[:split+1]), points[split:])
}

func distanceToSegment(p, from, to r2.Vec) float64 {
	along, offset := r2.Sub(to, from), r2.Sub(p, from)
	if length := r2.Norm2(along); length > 0 {
		offset = r2.Sub(offset, r2.Scale(min(max(r2.Dot(offset, along)/length, 0), 1), along))
	}
	return math.Sqrt(r2.Norm2(offset))
}

// rounding returns where the parabola that rounds a vertex leaves one side and joins the next. It takes up to half of
// each, so that gentle bends run into one another.
func rounding(before r2.Vec, v vertex, after r2.Vec) (in, out r2.Vec) {
	back, on := r2.Sub(before, v.Vec), r2.Sub(after, v.Vec)
	if v.room == 0 || back == (r2.Vec{}) || on == (r2.Vec{}) {
		return v.Vec, v.Vec
	}
	// A parabola that starts at this reach passes the vertex with just the room it has.
	reach := 4 * v.room / r2.Norm(r2.Add(r2.Unit(back), r2.Unit(on)))
	toward := func(side r2.Vec) r2.Vec { return r2.Add(v.Vec, r2.Scale(min(0.5, reach/r2.Norm(side)), side)) }
	return toward(back), toward(on)
}
