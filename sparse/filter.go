package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

// filtered finds the pairs without a factor. Keeping the basis orthogonal costs several products a step, so it
// iterates with a polynomial in L that does several products' work in one step. A rough first run places the polynomial.
func (p *pencil) filtered(ctx context.Context, pairs int, limits LanczosOptions) (*Eigenpairs, error) {
	a := p.arrange(ordering.BreadthFirst(p.weights))
	problem := a.problem(pairs, limits)
	if problem.Pairs <= 0 {
		return a.eigenpairs(ctx, pairs, &lanczos.Result{})
	}
	negated, err := p.matrix(ctx, a.order, a.rank, -1, 0)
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
	f, err := a.chebyshev(ctx, 1, lo, max(p.normBound(), 2*lo), 0)
	if err != nil {
		return nil, err
	}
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

// multiply stores m·x in dst.
func (m *Symmetric) multiply(ctx context.Context, dst, x lanczos.Block) error {
	parallel.Ranges(len(dst), sparseRows, func(lo, hi int) {
		if ctx.Err() == nil {
			kernel.SparseProduct(dst[lo:hi], m.start[lo:], m.cols, m.values, x)
		}
	})
	return ctx.Err()
}
