package sparse

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
)

// chebyshev is the operator T(t) for a Chebyshev polynomial T and t = (centre - A)/radius. It maps the eigenvalues of A
// within the radius of the centre to between -1 and 1, and those below to above 1, in reverse order.
type chebyshev struct {
	twice          *Symmetric // 2t
	centre, radius float64
	degree         int
	work           lanczos.Block
}

// chebyshev fits a polynomial in A = sign·L to its unwanted eigenvalues, from lo to hi. The wanted lie from floor up to lo.
func (a *arrangement) chebyshev(ctx context.Context, sign, lo, hi, floor float64) (f *chebyshev, err error) {
	// A polynomial that grows much beyond e^growth by the time it reaches the floor wastes products.
	const growth, maxDegree = 7, 32
	f = &chebyshev{centre: (hi + lo) / 2, radius: (hi - lo) / 2, work: make([]kernel.Quad, len(a.order))}
	f.degree = int(min(growth/math.Acosh(max(1, (f.centre-floor)/f.radius)), maxDegree))
	f.twice, err = a.matrix(ctx, a.order, a.rank, -2*sign/f.radius, 2*f.centre/f.radius)
	return f, err
}

// invert returns the eigenvalue of A that the polynomial maps to value.
func (f *chebyshev) invert(value float64) float64 {
	return f.centre - f.radius*math.Cosh(math.Acosh(max(value, 1))/float64(f.degree))
}

// apply follows the recurrence T₁ = t, Tₖ₊₁ = 2t·Tₖ - Tₖ₋₁. Each term overwrites the last but one.
func (f *chebyshev) apply(ctx context.Context, dst, x lanczos.Block) error {
	m, current := f.twice, x
	for k := 1; k <= f.degree && ctx.Err() == nil; k++ {
		next := [2]lanczos.Block{dst, f.work}[(f.degree-k)%2]
		parallel.Ranges(len(next), sparseRows, func(lo, hi int) {
			switch rows := next[lo:hi]; {
			case ctx.Err() != nil:
			case k == 1:
				kernel.SparseProduct(rows, m.start[lo:], m.cols, m.values, x)
				floats.Scale(0.5, kernel.Floats(rows))
			default:
				if k == 2 {
					copy(rows, x[lo:])
				}
				kernel.SparseProductLess(rows, m.start[lo:], m.cols, m.values, current)
			}
		})
		current = next
	}
	return ctx.Err()
}
