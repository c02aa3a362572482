package sparse

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/hugepage"
)

// GridOrder returns an elimination order for a graph on the cells y*width+x of a grid, whose edges span at most the
// Euclidean distance reach. Reach 1 means four neighbours.
//
// The order is a nested dissection: two halves, then the band that separates them. The bands run diagonally. Between four
// neighbours a diagonal cut of n cells walls in twice the area that a straight one does, which halves the factor.
func GridOrder(width, height, reach int) []int {
	if width <= 0 || height <= 0 {
		return []int{}
	}
	// An edge changes x+y or x-y by at most reach·√2.
	band := int(math.Sqrt2 * float64(min(max(reach, 1), width+height)))
	d := dissection{width, height, band, hugepage.Make[int](width * height)[:0]}
	d.split(interval{0, width + height - 2}, interval{1 - height, width - 1})
	return d.order
}

// dissection works in the turned coordinates u = x+y and v = x-y, where the cells are the points with u+v even.
type dissection struct {
	width, height int
	band          int
	order         []int
}

// interval includes both ends.
type interval struct{ lo, hi int }

// split orders the cells within u and v.
func (d *dissection) split(u, v interval) {
	right, bottom := 2*(d.width-1), 2*(d.height-1)
	u = interval{max(u.lo, -v.hi, v.lo), min(u.hi, right-v.lo, bottom+v.hi)}
	v = interval{max(v.lo, -u.hi, u.lo-bottom), min(v.hi, right-u.lo, u.hi)}
	switch du, dv := u.hi-u.lo, v.hi-v.lo; {
	case du < 0 || dv < 0:
	case max(du, dv) <= d.band:
		d.list(u, v)
	case du >= dv:
		cut := d.middle(u)
		d.split(interval{u.lo, cut.lo - 1}, v)
		d.split(interval{cut.hi + 1, u.hi}, v)
		d.list(cut, v)
	default:
		cut := d.middle(v)
		d.split(u, interval{v.lo, cut.lo - 1})
		d.split(u, interval{cut.hi + 1, v.hi})
		d.list(u, cut)
	}
}

// middle returns the band that halves an interval. Bands one cell wide all lie on even diagonals, so that they meet
// in cells and enclose the odd cells singly.
func (d *dissection) middle(in interval) interval {
	lo := in.lo + (in.hi-in.lo+1-d.band)/2
	if d.band == 1 {
		lo += lo & 1
	}
	return interval{lo, lo + d.band - 1}
}

// list appends the cells within u and v.
func (d *dissection) list(u, v interval) {
	for sum := u.lo; sum <= u.hi; sum++ {
		first := max((sum+v.lo+1)>>1, sum-d.height+1, 0)
		last := min((sum+v.hi)>>1, sum, d.width-1)
		for x := first; x <= last; x++ {
			d.order = append(d.order, (sum-x)*d.width+x)
		}
	}
}
