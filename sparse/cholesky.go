package sparse

import (
	"context"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse/internal/cholesky"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

// ErrNotPositiveDefinite is wrapped by the error for a matrix that has no Cholesky factor.
var ErrNotPositiveDefinite = cholesky.ErrNotPositiveDefinite

// Cholesky is a factored positive definite matrix. As an [Operator] it is that matrix's inverse.
// It is safe for concurrent use.
type Cholesky struct {
	factor  *cholesky.Factor
	rank    []int32
	entries int
}

// NewCholesky factors m, eliminating its rows in the given order. A nil order means approximate minimum degree.
func NewCholesky(ctx context.Context, m *Symmetric, order []int) (*Cholesky, error) {
	if m == nil {
		return nil, fault.In("sparse", "the matrix is nil")
	}
	plan, err := cholesky.Analyze(ctx, m, order, ordering.Largest)
	if err != nil {
		return nil, fault.In("sparse", "%w", err)
	}
	factor, err := plan.Factor(ctx)
	if err != nil {
		return nil, fault.In("sparse", "%w", err)
	}
	return &Cholesky{factor, plan.Rank, plan.Entries()}, nil
}

// Size returns the number of rows of the matrix.
func (c *Cholesky) Size() int { return len(c.rank) }

// Entries returns the number of values in the triangular factor.
func (c *Cholesky) Entries() int { return c.entries }

// MulVec multiplies by the inverse: it stores in dst the solution of m·dst = x.
// Both have length Size, and may be the same slice.
func (c *Cholesky) MulVec(dst, x []float64) {
	work := make([]kernel.Quad, c.factor.Length())
	for i, k := range c.rank {
		work[k][0] = x[i]
	}
	_ = c.factor.Solve(context.Background(), work) // only a context can make it fail
	for i, k := range c.rank {
		dst[i] = work[k][0]
	}
}
