package sparse

import (
	"context"
	"errors"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

// ErrNoConvergence is wrapped by the error for eigenpairs that were not found within the products allowed.
var ErrNoConvergence = lanczos.ErrNoConvergence

// EigenOptions tune [LowestEigenpairs] and [HighestEigenpairs]. The zero value works.
type EigenOptions struct {
	// Laplacian is Normalized by default.
	Laplacian Laplacian
	// Order is the order in which to eliminate the vertices, such as a [GridOrder].
	// Nil means minimum degree, or no factoring at all where the factor would be too large to pay.
	Order []int
	// Tolerance bounds each pair's residual, relative to its eigenvalue, in the operator that is iterated.
	// The relative error of an eigenvalue is at most this, and as a rule near its square. Zero means 1e-8.
	Tolerance float64
	// MaxProducts is the number of products or solves after which to give up. Zero means 100,000.
	MaxProducts int
}

// resolve checks a request and fills in the default limits.
func (o EigenOptions) resolve(weights *Symmetric, pairs int) (LanczosOptions, error) {
	if weights == nil {
		return LanczosOptions{}, errors.New("the matrix is nil")
	}
	return LanczosOptions{o.Tolerance, o.MaxProducts}.resolve(pairs)
}

// Eigenpairs are eigenvalues with their vectors and evidence.
type Eigenpairs struct {
	Values []float64
	// Vectors are orthonormal. Each has the sign that makes its entry of largest magnitude positive.
	Vectors [][]float64
	// Residuals holds the Euclidean norm of A·v - λ·v for each pair.
	Residuals []float64
	// Products counts the vectors that were multiplied by the matrix, or solved with its factor.
	Products int
	// FactorEntries is the size of the Cholesky factor, or zero if none was used.
	FactorEntries int
}

// LowestEigenpairs returns the lowest eigenpairs of a graph's Laplacian, ascending, with every copy of a repeated
// eigenvalue. A graph with fewer vertices than pairs gives them all. The weights must not be negative.
//
// Each connected component has one eigenvalue that is exactly zero, with a vector that is zero elsewhere.
// These come first, the component with most vertices leading.
func LowestEigenpairs(ctx context.Context, weights *Symmetric, pairs int, opts EigenOptions) (*Eigenpairs, error) {
	result, err := lowestEigenpairs(ctx, weights, pairs, opts)
	if err != nil {
		return nil, fault.In("sparse", "%w", err)
	}
	return result, nil
}

func lowestEigenpairs(ctx context.Context, weights *Symmetric, pairs int, opts EigenOptions) (*Eigenpairs, error) {
	limits, err := opts.resolve(weights, pairs)
	if err != nil {
		return nil, err
	}
	pairs = min(pairs, weights.Size())
	if result, err := foldedEigenpairs(ctx, weights, pairs, opts, limits); result != nil || err != nil {
		return result, err
	}
	return unfoldedEigenpairs(ctx, weights, pairs, opts, limits)
}

func unfoldedEigenpairs(ctx context.Context, weights *Symmetric, pairs int, opts EigenOptions, limits LanczosOptions) (*Eigenpairs, error) {
	p, err := newPencil(ctx, weights, opts.Laplacian, pairs)
	if err != nil {
		return nil, err
	}
	budget := ordering.Largest
	if opts.Order == nil {
		budget = ordering.Worthwhile(weights)
	}
	result, err := p.shiftInverted(ctx, pairs, opts.Order, budget, limits)
	if opts.Order != nil || !errors.Is(err, ordering.ErrTooLarge) {
		return result, err
	}
	result, err = p.filtered(ctx, pairs, limits)
	if errors.Is(err, ErrNoConvergence) {
		// The rare graph that is both hard to factor and ill conditioned.
		if result, retry := p.shiftInverted(ctx, pairs, nil, ordering.LastResort, limits); !errors.Is(retry, ordering.ErrTooLarge) {
			return result, retry
		}
	}
	return result, err
}
