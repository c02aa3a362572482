package sparse

import (
	"context"
	"errors"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/cholesky"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

const (
	// firstShift makes the Laplacian definite. Eigenvalues well above it keep their ratios when inverted, and those of
	// a picture's graph go down to about 1e-10. A far smaller shift would let the null vectors' rounding swamp the rest.
	firstShift = 1e-12
	// lastShift is about the smallest whose inverse can be squared.
	lastShift = 1e-144
)

// shiftInverted iterates with (L + shift·I)⁻¹, whose largest eigenvalues 1/(λ + shift) lie far apart unless all the
// wanted λ are below the shift. In that case it starts again with a smaller one.
func (p *pencil) shiftInverted(ctx context.Context, pairs int, order []int, budget ordering.Budget, limits LanczosOptions) (*Eigenpairs, error) {
	for shift := firstShift; ; shift *= firstShift {
		if result, err := p.withShift(ctx, shift, pairs, order, budget, limits); !errors.Is(err, lanczos.ErrClustered) {
			return result, err
		}
	}
}

func (p *pencil) withShift(ctx context.Context, shift float64, pairs int, order []int, budget ordering.Budget, limits LanczosOptions) (*Eigenpairs, error) {
	plan, err := cholesky.Analyze(ctx, p.weights, order, budget)
	if err != nil {
		return nil, err
	}
	a := p.arrange(plan.Order, plan.Rank, plan.Ends)
	problem := a.problem(pairs, limits)
	if problem.Pairs <= 0 {
		return a.eigenpairs(ctx, pairs, &lanczos.Result{})
	}
	entries := plan.Entries()
	factor, err := a.factor(ctx, plan, shift)
	if err != nil {
		return nil, err
	}
	problem.Slack = factor.Length() - problem.Size
	problem.Apply = func(dst, x lanczos.Block) error {
		a.scaleByRoot(dst, x)
		err := factor.Solve(ctx, dst[:factor.Length()])
		a.scaleByRoot(dst, dst)
		return err
	}
	problem.Allowed = func(value, _ float64) float64 { return limits.Tolerance * value }
	if shift > 2*lastShift {
		problem.Ceiling = 0.5 / shift
	} else {
		limits.Tolerance = max(limits.Tolerance, 1e-4) // eigenvalues this far below the last shift count as equal
	}
	found, err := lanczos.Largest(ctx, problem)
	if err != nil {
		return nil, err
	}
	for j, value := range found.Values {
		found.Values[j] = 1/value - shift
	}
	result, err := a.eigenpairs(ctx, pairs, found)
	if err != nil {
		return nil, err
	}
	result.FactorEntries = entries
	return result, nil
}

// factor factors D - W + shift·M.
func (a *arrangement) factor(ctx context.Context, plan *cholesky.Plan, shift float64) (*cholesky.Factor, error) {
	ground := make([]float64, len(a.null))
	for k, root := range a.null {
		ground[k] = shift * root * root
	}
	return plan.FactorLaplacian(ctx, a.scale, ground)
}

// scaleByRoot stores M^½·x in dst.
func (a *arrangement) scaleByRoot(dst, x lanczos.Block) {
	parallel.Ranges(len(x), cheapRows, func(lo, hi int) { kernel.ScaleRows(dst[lo:hi], x[lo:], a.null[lo:]) })
}
