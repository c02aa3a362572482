package sparse

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
)

// Operator is a symmetric linear map. A [Symmetric] is one, and so is a [Cholesky], which stands for an inverse.
type Operator interface {
	// Size returns the length of the vectors.
	Size() int
	// MulVec stores the image of x in dst.
	MulVec(dst, x []float64)
}

// LanczosOptions tune [Lanczos]. The zero value works.
type LanczosOptions struct {
	// Tolerance bounds each pair's residual, relative to its eigenvalue. Zero means 1e-8.
	// No residual is asked to be less than rounding allows: about 1e-14 of the operator's norm.
	Tolerance float64
	// MaxProducts is the number of products after which to give up. Zero means 100,000.
	MaxProducts int
}

// finest is the smallest relative residual that rounding lets an iteration reach.
const finest = 1e-14

// resolve checks a request and fills in the defaults.
func (o LanczosOptions) resolve(pairs int) (LanczosOptions, error) {
	switch {
	case pairs < 1:
		return o, fmt.Errorf("the number of eigenpairs must be at least 1, not %d", pairs)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return o, fmt.Errorf("the tolerance must be from 0 to below 1, not %v", o.Tolerance)
	case o.MaxProducts < 0:
		return o, fmt.Errorf("the limit on products must not be negative, but is %d", o.MaxProducts)
	}
	return LanczosOptions{max(cmp.Or(o.Tolerance, 1e-8), finest), cmp.Or(o.MaxProducts, 100_000)}, nil
}

func (o LanczosOptions) allowed(value, norm float64) float64 {
	return max(o.Tolerance*math.Abs(value), finest*norm)
}

// Lanczos returns the largest eigenpairs of op, descending, with every copy of a repeated eigenvalue.
// An operator with fewer rows than pairs gives them all.
//
// For the smallest eigenvalues λ of a positive definite matrix, pass its [Cholesky] factor: the values are then 1/λ.
func Lanczos(ctx context.Context, op Operator, pairs int, opts LanczosOptions) (*Eigenpairs, error) {
	if op == nil {
		return nil, fault.In("sparse", "the operator is nil")
	}
	opts, err := opts.resolve(pairs)
	if err != nil {
		return nil, fault.In("sparse", "%w", err)
	}
	n := op.Size()
	if n == 0 {
		return &Eigenpairs{}, nil
	}
	found, err := lanczos.Largest(ctx, lanczos.Problem{
		Size: n, Apply: blockProduct(ctx, op), Pairs: min(pairs, n), Allowed: opts.allowed, Cost: 1, MaxProducts: opts.MaxProducts,
	})
	if err != nil {
		return nil, fault.In("sparse", "%w", err)
	}
	e := &Eigenpairs{Values: found.Values, Products: found.Products}
	ones, product := slices.Repeat([]float64{1}, n), make([]float64, n)
	for _, block := range found.Vectors {
		copy(found.Spare, block)
		e.Vectors = append(e.Vectors, columns(kernel.Floats(block), found.Spare, ones)...)
	}
	e.Vectors = e.Vectors[:len(e.Values)]
	for j, v := range e.Vectors {
		if err := ctx.Err(); err != nil {
			return nil, fault.In("sparse", "%w", err)
		}
		op.MulVec(product, v)
		floats.AddScaled(product, -e.Values[j], v)
		e.Residuals = append(e.Residuals, floats.Norm(product, 2))
	}
	return e, nil
}

// blockProduct applies op to each column of a block.
func blockProduct(ctx context.Context, op Operator) func(dst, x lanczos.Block) error {
	in, out := make([]float64, op.Size()), make([]float64, op.Size())
	return func(dst, x lanczos.Block) error {
		for c := range len(kernel.Quad{}) {
			if err := ctx.Err(); err != nil {
				return err
			}
			for i := range x {
				in[i] = x[i][c]
			}
			op.MulVec(out, in)
			for i, v := range out {
				dst[i][c] = v
			}
		}
		return nil
	}
}
