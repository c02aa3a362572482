package circuit

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

const (
	tolerance = 1e-13 // of a residual, relative to the first
	maxSteps  = 10_000
)

var errNoConvergence = errors.New("conjugate gradients did not converge")

// iterate is solve by conjugate gradients on all four columns at once, preconditioned by the degrees.
// It leaves x as it was if it fails.
func (c *Network) iterate(ctx context.Context, x []kernel.Quad) error {
	a, err := c.balance(ctx)
	if err != nil {
		return err
	}
	n := len(x)
	residual, solution, product := make([]kernel.Quad, n), make([]kernel.Quad, n), make([]kernel.Quad, n)
	kernel.ScaleRows(residual, x, a.scale)
	unit := normalize(residual)
	direction, length := slices.Clone(residual), kernel.ColumnDots(residual, residual)
	for range maxSteps {
		if slices.Max(length[:]) <= tolerance*tolerance {
			kernel.ScaleRows(x, solution, a.scale)
			kernel.Multiply(x, x, unit)
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		parallel.Ranges(n, 4096, func(lo, hi int) {
			kernel.SparseProduct(product[lo:hi], a.start[lo:], a.cols, a.values, direction)
		})
		curvature := kernel.ColumnDots(direction, product)
		kernel.AddProduct(solution, direction, kernel.Ratios(1, length, curvature, tolerance*tolerance))
		kernel.AddProduct(residual, product, kernel.Ratios(-1, length, curvature, tolerance*tolerance))
		before := length
		length = kernel.ColumnDots(residual, residual)
		kernel.Multiply(direction, direction, kernel.Ratios(1, length, before, tolerance*tolerance))
		kernel.AddProduct(direction, residual, &kernel.Identity)
	}
	return errNoConvergence
}

// balanced is the network's matrix with each row and column times its scale, which makes the diagonal 1.
type balanced struct {
	start         []int
	cols          []int32
	values, scale []float64
}

func (c *Network) balance(ctx context.Context) (*balanced, error) {
	a, meter := &balanced{start: []int{0}}, poll.New(ctx)
	for _, i := range c.free {
		a.scale = append(a.scale, 1/math.Sqrt(c.scaled.Degree[i]))
	}
	for i := range c.free {
		a.cols, a.values = append(a.cols, int32(i)), append(a.values, 1)
		cols, values := c.inner.Row(i)
		if err := meter.Spend(len(cols)); err != nil {
			return nil, err
		}
		for p, j := range cols {
			if int(j) != i {
				a.cols, a.values = append(a.cols, j), append(a.values, -c.scaled.Scale*values[p]*a.scale[i]*a.scale[j])
			}
		}
		a.start = append(a.start, len(a.cols))
	}
	return a, nil
}

// normalize gives each column of x that is not zero length 1, and returns the diagonal matrix that undoes this.
func normalize(x []kernel.Quad) *kernel.Square {
	var undo, apply kernel.Square
	for c, squared := range kernel.ColumnDots(x, x) {
		if squared > 0 {
			undo[c][c], apply[c][c] = math.Sqrt(squared), 1/math.Sqrt(squared)
		}
	}
	kernel.Multiply(x, x, &apply)
	return &undo
}
