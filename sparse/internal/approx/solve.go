package approx

import (
	"math"

	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// A Window is a range of pivots. A solve within it moves only the groups of vertices that are tied to the rest about
// that strongly. Groups that are tied far more weakly would have voltages so large as to round away all the others.
type Window struct{ Least, Most float64 }

// Everything is the window of all pivots.
var Everything = Window{0, math.Inf(1)}

// Holds reports whether a pivot is in the window. Zero never is.
func (w Window) Holds(pivot float64) bool { return pivot > w.Least && pivot <= w.Most }

func (w Window) inverse(pivot float64) float64 {
	if w.Holds(pivot) {
		return 1 / pivot
	}
	return 0
}

// LeastPivot returns the least pivot that is not zero. The graph must have an edge.
func (f *Factor) LeastPivot() float64 {
	least := math.Inf(1)
	for _, pivot := range f.Pivots {
		if pivot > 0 {
			least = min(least, pivot)
		}
	}
	return least
}

// Solve replaces currents by approximate voltages, which are zero at the last vertex of each component.
//
// A voltage is found as a difference from the heaviest neighbour's. The ends of a very heavy edge therefore get the
// same bits, where a rounding error would look like a large current.
func (f *Factor) Solve(x []float64, w Window) {
	for k, pivot := range f.Pivots {
		heaviest, others := f.column(k)
		current, rest := x[k], x[k]
		for _, s := range others {
			part := float64(s.fraction) * current
			x[s.row] += part
			rest -= part
		}
		x[heaviest] += rest
		x[k] = current * w.inverse(pivot)
	}
	for k := len(f.Pivots) - 1; k >= 0; k-- {
		heaviest, others := f.column(k)
		base, rise := x[heaviest], x[k]
		for _, s := range others {
			rise += float64(s.fraction) * (x[s.row] - base)
		}
		x[k] = base + rise
	}
}

// SolveBlock is [Factor.Solve] for four vectors.
func (f *Factor) SolveBlock(x []kernel.Quad, w Window) {
	for k, pivot := range f.Pivots {
		heaviest, others := f.column(k)
		f.fetch(x, k, kernel.Lookahead)
		own, rest := &x[k], 1.0
		c0, c1, c2, c3 := own[0], own[1], own[2], own[3]
		for _, s := range others {
			p, y := float64(s.fraction), &x[s.row]
			y[0], y[1], y[2], y[3], rest = y[0]+p*c0, y[1]+p*c1, y[2]+p*c2, y[3]+p*c3, rest-p
		}
		y, inverse := &x[heaviest], w.inverse(pivot)
		y[0], y[1], y[2], y[3] = y[0]+rest*c0, y[1]+rest*c1, y[2]+rest*c2, y[3]+rest*c3
		own[0], own[1], own[2], own[3] = inverse*c0, inverse*c1, inverse*c2, inverse*c3
	}
	for k := len(f.Pivots) - 1; k >= 0; k-- {
		heaviest, others := f.column(k)
		f.fetch(x, k, -kernel.Lookahead)
		own, base := &x[k], &x[heaviest]
		b0, b1, b2, b3 := base[0], base[1], base[2], base[3]
		r0, r1, r2, r3 := own[0], own[1], own[2], own[3]
		for _, s := range others {
			p, y := float64(s.fraction), &x[s.row]
			r0, r1, r2, r3 = r0+p*(y[0]-b0), r1+p*(y[1]-b1), r2+p*(y[2]-b2), r3+p*(y[3]-b3)
		}
		own[0], own[1], own[2], own[3] = b0+r0, b1+r1, b2+r2, b3+r3
	}
}

func (f *Factor) column(k int) (heaviest int32, others []share) {
	return f.shares[f.start[k]].row, f.shares[f.start[k]+1 : f.start[k+1]]
}

// fetch prefetches the rows of x for as many shares as column k has, that far from them.
func (f *Factor) fetch(x []kernel.Quad, k, distance int) {
	if lo, hi := f.start[k]+distance, f.start[k+1]+distance; lo >= 0 && hi <= len(f.shares) {
		for _, s := range f.shares[lo:hi] {
			kernel.Prefetch(&x[s.row])
		}
	}
}
