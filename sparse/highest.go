package sparse

import (
	"context"
	"errors"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse/internal/cholesky"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

// HighestEigenpairs returns the highest eigenpairs of a graph's Laplacian, descending, with every copy of a repeated
// eigenvalue. A graph with fewer vertices than pairs gives them all. The weights must not be negative.
//
// Their vectors give neighbours values far apart. A normalized eigenvalue is 2 once for each bipartite component.
func HighestEigenpairs(ctx context.Context, weights *Symmetric, pairs int, opts EigenOptions) (*Eigenpairs, error) {
	result, err := highestEigenpairs(ctx, weights, pairs, opts)
	if err != nil {
		return nil, fault.In("sparse", "%w", err)
	}
	return result, nil
}

// topSearch is a search for the highest eigenpairs of a pencil.
type topSearch struct {
	*arrangement            // of the vectors found; no null vectors are known at this end, so it lists no components
	laplacian    *Symmetric // in the pencil's unit and the order of the weights
	pairs        int
	limits       LanczosOptions
	products     int // of the attempts so far
	entries      int // of the factor that found the pairs
}

func highestEigenpairs(ctx context.Context, weights *Symmetric, pairs int, opts EigenOptions) (*Eigenpairs, error) {
	limits, err := opts.resolve(weights, pairs)
	if err != nil {
		return nil, err
	}
	n := weights.Size()
	p, err := newPencil(ctx, weights, opts.Laplacian, n)
	if err != nil {
		return nil, err
	}
	if opts.Order != nil {
		if _, err := cholesky.Invert(opts.Order, n); err != nil {
			return nil, err
		}
	}
	if n == 0 {
		return &Eigenpairs{}, nil
	}
	order := identityOrder(n)
	s := &topSearch{arrangement: &arrangement{pencil: p, order: order, rank: order}, pairs: min(pairs, n), limits: limits}
	if s.laplacian, err = p.matrix(ctx, order, order, 1, 0); err != nil {
		return nil, err
	}
	found, err := s.find(ctx, opts.Order)
	if err != nil {
		return nil, err
	}
	found.Products += s.products
	result, err := s.eigenpairs(ctx, s.pairs, found)
	if err != nil {
		return nil, err
	}
	result.FactorEntries = s.entries
	return result, nil
}

// find chooses the method from a rough look at the top of the spectrum.
func (s *topSearch) find(ctx context.Context, order []int) (*lanczos.Result, error) {
	const smallSize, rowsPerPair, roughness = 300, 12, 0.005
	problem := lanczos.Problem{
		Size: s.laplacian.Size(), Pairs: s.pairs, Allowed: s.limits.allowed, Cost: 1, MaxProducts: s.limits.MaxProducts,
		Apply: func(dst, x lanczos.Block) error { return s.laplacian.multiply(ctx, dst, x) },
	}
	if problem.Size <= max(smallSize, rowsPerPair*s.pairs) {
		return lanczos.Largest(ctx, problem)
	}
	loose := problem
	loose.Allowed = func(_, norm float64) float64 { return roughness * norm }
	rough, err := lanczos.Largest(ctx, loose)
	if err != nil {
		return nil, err
	}
	s.products = rough.Products
	// Ritz values are never above the eigenvalues of the same rank.
	first, last := slices.Max(rough.Values), slices.Min(rough.Values)
	if last <= first/2 { // the highest lie far apart, which suits Lanczos as it is and no shift or polynomial
		return lanczos.Largest(ctx, problem)
	}
	found, err := s.preconditioned(ctx, order, first, last)
	if !errors.Is(err, ErrNoConvergence) {
		return found, err
	}
	return s.filtered(ctx, problem, first, last)
}

// filtered iterates with a polynomial that damps the spectrum from zero to nearly the last wanted value.
func (s *topSearch) filtered(ctx context.Context, problem lanczos.Problem, first, last float64) (*lanczos.Result, error) {
	s.order, s.rank, _ = ordering.BreadthFirst(s.weights)
	f, err := s.chebyshev(ctx, -1, -0.999*last, 0, -1.005*first) // the lowest end of -L
	if err != nil {
		return nil, err
	}
	problem.Apply, problem.Cost = func(dst, x lanczos.Block) error { return f.apply(ctx, dst, x) }, f.degree
	problem.Allowed = func(value, norm float64) float64 {
		// The polynomial's slope from here to any other eigenvalue is at least (value - 1) / eigenvalue.
		return max(s.limits.Tolerance*(value-1), finest*norm)
	}
	found, err := lanczos.Largest(ctx, problem)
	if err != nil {
		return nil, err
	}
	for j, value := range found.Values {
		found.Values[j] = -f.invert(value)
	}
	return found, nil
}
