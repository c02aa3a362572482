package sparse

// GridOrder returns an elimination order for a graph on the cells y*width+x of a grid, whose edges span at most the
// Euclidean distance reach. Reach 1 means four neighbours.
//
// The order is a nested dissection: two halves, then the band that separates them. Up to reach 2 the bands run
// diagonally. They then take fewer cells for their length, which makes the factor about a third smaller.
func GridOrder(width, height, reach int) []int {
	if width <= 0 || height <= 0 {
		return []int{}
	}
	band := min(max(reach, 1), width+height)
	d := dissection{width: width, height: height, band: band, turned: band <= 2, order: make([]int, width*height)[:0]}
	if d.turned {
		d.split(interval{0, width + height - 2}, interval{1 - height, width - 1})
	} else {
		d.split(interval{0, height - 1}, interval{0, width - 1})
	}
	return d.order
}

// dissection works in the coordinates u = y and v = x or, if turned, u = x+y and v = x-y.
type dissection struct {
	width, height int
	band          int // the most that an edge changes u or v
	turned        bool
	order         []int
}

// interval includes both ends.
type interval struct{ lo, hi int }

// split orders the cells within u and v.
func (d *dissection) split(u, v interval) {
	if d.turned { // drop the diagonals that lie outside the grid
		right, bottom := 2*(d.width-1), 2*(d.height-1)
		u = interval{max(u.lo, -v.hi, v.lo), min(u.hi, right-v.lo, bottom+v.hi)}
		v = interval{max(v.lo, -u.hi, u.lo-bottom), min(v.hi, right-u.lo, u.hi)}
	}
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
	for line := u.lo; line <= u.hi; line++ {
		first, last, step := v.lo, v.hi, 1
		if d.turned {
			first, last = max((line+v.lo+1)>>1, line-d.height+1, 0), min((line+v.hi)>>1, line, d.width-1)
			step = 1 - d.width
		}
		for x := first; x <= last; x++ {
			d.order = append(d.order, line*d.width+x*step)
		}
	}
}
