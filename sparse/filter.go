package sparse

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
)

// filtered finds the pairs without a factor. Keeping the basis orthogonal costs several products a step, so it
// iterates with a polynomial in L that does several products' work in one step. A rough first run places the polynomial.
func (p *pencil) filtered(ctx context.Context, pairs int, limits LanczosOptions) (*Eigenpairs, error) {
	a := p.arrange(byComponent(p.weights))
	problem := a.problem(pairs, limits)
	if problem.Pairs <= 0 {
		return a.eigenpairs(ctx, pairs, &lanczos.Result{})
	}
	negated, err := p.matrix(ctx, a.order, a.rank, -1)
	if err != nil {
		return nil, err
	}
	problem.Apply = func(dst, x lanczos.Block) error { return negated.multiply(ctx, dst, x) }
	problem.Allowed = func(value, norm float64) float64 { return max(0.1*math.Abs(value), 0.01*norm) }
	rough, err := lanczos.Largest(ctx, problem)
	if err != nil {
		return nil, err
	}
	// The k-th Ritz value is never below the k-th eigenvalue.
	lo := -1.02 * slices.Min(rough.Values)
	f := newChebyshev(negated, lo, max(p.normBound(), 2*lo), 0)
	problem.Apply, problem.Cost = func(dst, x lanczos.Block) error { return f.apply(ctx, dst, x) }, f.degree
	problem.Allowed = func(value, norm float64) float64 {
		// The polynomial's slope from here to any other eigenvalue is at least this.
		slope := (value - 1) / (f.centre + f.radius)
		return max(limits.Tolerance*f.invert(value)*slope, finest*norm)
	}
	found, err := lanczos.Largest(ctx, problem)
	if err != nil {
		return nil, err
	}
	for j, value := range found.Values {
		found.Values[j] = f.invert(value)
	}
	found.Products += rough.Products
	return a.eigenpairs(ctx, pairs, found)
}

// normBound returns a bound on the eigenvalues, in the pencil's unit.
func (p *pencil) normBound() float64 {
	bound := 0.0
	for i, d := range p.degree {
		bound = max(bound, 2*d/(p.root[i]*p.root[i]))
	}
	return bound
}

// byComponent returns an order in which each component is one run, its inverse, and where the runs end.
func byComponent(m *Symmetric) (order, rank []int32, ends []int) {
	component, count := m.Components()
	order, rank, ends = identityOrder(m.Size()), make([]int32, m.Size()), make([]int, count)
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(component[a], component[b]) })
	for k, i := range order {
		rank[i], ends[component[i]] = int32(k), k+1
	}
	return order, rank, ends
}

// chebyshev is the operator T((centre - L)/radius) for a Chebyshev polynomial T. It maps the eigenvalues within the radius
// of the centre to between -1 and 1, and those below to above 1, in reverse order.
type chebyshev struct {
	negated        *Symmetric // -L
	centre, radius float64
	degree         int
	work           [2]lanczos.Block
}

// newChebyshev fits a polynomial to the unwanted eigenvalues, from lo to hi. The wanted ones lie from floor up to lo.
func newChebyshev(negated *Symmetric, lo, hi, floor float64) *chebyshev {
	// A polynomial that grows much beyond e^growth by the time it reaches the floor wastes products.
	const growth, maxDegree = 7, 32
	f := &chebyshev{negated: negated, centre: (hi + lo) / 2, radius: (hi - lo) / 2}
	f.degree = int(min(growth/math.Acosh(max(1, (f.centre-floor)/f.radius)), maxDegree))
	for i := range f.work {
		f.work[i] = hugepage.Make[kernel.Quad](negated.Size())
	}
	return f
}

// invert returns the eigenvalue of L that the polynomial maps to value.
func (f *chebyshev) invert(value float64) float64 {
	return f.centre - f.radius*math.Cosh(math.Acosh(max(value, 1))/float64(f.degree))
}

// multiply stores m·x in dst.
func (m *Symmetric) multiply(ctx context.Context, dst, x lanczos.Block) error {
	parallel.Ranges(len(dst), sparseRows, func(lo, hi int) {
		if ctx.Err() == nil {
			kernel.SparseProduct(dst[lo:hi], m.start[lo:], m.cols, m.values, x)
		}
	})
	return ctx.Err()
}

// apply follows the recurrence T₁ = t, Tₖ₊₁ = 2t·Tₖ - Tₖ₋₁.
func (f *chebyshev) apply(ctx context.Context, dst, x lanczos.Block) error {
	m, buffers := f.negated, [3]lanczos.Block{dst, f.work[0], f.work[1]}
	previous, current, twice, older := x, x, 1.0, 0.0
	for left := f.degree - 1; left >= 0; left-- {
		next := buffers[left%3]
		product, own, before := diagonal(twice/f.radius), diagonal(twice*f.centre/f.radius), diagonal(older)
		parallel.Ranges(len(next), sparseRows, func(lo, hi int) {
			if ctx.Err() != nil {
				return
			}
			kernel.SparseProduct(next[lo:hi], m.start[lo:], m.cols, m.values, current)
			kernel.Multiply(next[lo:hi], next[lo:], product)
			kernel.AddProduct(next[lo:hi], current[lo:], own)
			kernel.AddProduct(next[lo:hi], previous[lo:], before)
		})
		if err := ctx.Err(); err != nil {
			return err
		}
		previous, current, twice, older = current, next, 2, -1
	}
	return nil
}

func diagonal(v float64) *kernel.Square { return &kernel.Square{{v}, {1: v}, {2: v}, {3: v}} }
