package resistance

import (
	"context"
	"errors"

	"github.com/spectralseg/spectralseg/sparse/internal/approx"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// solverRowBytes is a solver's memory for each vertex.
const solverRowBytes = 5 * 32

// solver runs conjugate gradients on four sets of currents, preconditioned by an approximate factor.
type solver struct {
	laplacian approx.Laplacian
	factor    *approx.Factor
	tolerance float64 // of the residual relative to the first, in the preconditioner's norm

	currents, voltages           []kernel.Quad
	residual, direction, scratch []kernel.Quad
}

func newSolver(laplacian approx.Laplacian, factor *approx.Factor, tolerance float64) *solver {
	block := func() []kernel.Quad { return make([]kernel.Quad, len(factor.Rank)) }
	return &solver{laplacian, factor, tolerance, block(), block(), block(), block(), block()}
}

// solve sets the voltages from the currents.
func (s *solver) solve(ctx context.Context, window approx.Window) error {
	const maxSteps = 500
	clear(s.voltages)
	clear(s.direction)
	copy(s.residual, s.currents)
	var goal, before kernel.Quad
	for step := range maxSteps {
		if err := ctx.Err(); err != nil {
			return err
		}
		copy(s.scratch, s.residual)
		s.factor.SolveBlock(s.scratch, window)
		length, done := kernel.ColumnDots(s.residual, s.scratch), true
		for c := range length {
			if step == 0 {
				// A direction that the currents excite at all has about unit energy.
				goal[c] = s.tolerance * s.tolerance * max(length[c], 1)
			}
			done = done && length[c] <= goal[c]
		}
		if done {
			return nil
		}
		kernel.Multiply(s.direction, s.direction, kernel.Ratios(1, length, before, 0))
		kernel.AddProduct(s.direction, s.scratch, &kernel.Identity)
		s.laplacian.MultiplyBlock(s.scratch, s.direction)
		curvature := kernel.ColumnDots(s.direction, s.scratch)
		kernel.AddProduct(s.voltages, s.direction, kernel.Ratios(1, length, curvature, 0))
		kernel.AddProduct(s.residual, s.scratch, kernel.Ratios(-1, length, curvature, 0))
		before = length
	}
	return errors.New("conjugate gradients did not converge")
}
