package sparse

import (
	"context"

	"github.com/spectralseg/spectralseg/internal/cholesky"
	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/lanczos"
	"github.com/spectralseg/spectralseg/internal/ordering"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// shift makes the Laplacian definite. Eigenvalues well above it keep their ratios when inverted, and those of a
// picture's graph go down to about 1e-10.
const shift = 1e-12

// shiftInverted iterates with (L + shift·I)⁻¹, whose largest eigenvalues 1/(λ + shift) lie far apart.
func (p *pencil) shiftInverted(ctx context.Context, pairs int, order []int, budget ordering.Budget, limits LanczosOptions) (*Eigenpairs, error) {
	plan, err := cholesky.Analyze(ctx, p.weights, order, budget)
	if err != nil {
		return nil, err
	}
	a := p.arrange(plan.Order, plan.Rank, plan.Ends)
	problem := a.problem(pairs, limits)
	if problem.Pairs <= 0 {
		return a.eigenpairs(pairs, &lanczos.Result{}), nil
	}
	entries := plan.Entries()
	factor, err := a.factor(ctx, plan)
	if err != nil {
		return nil, err
	}
	problem.Slack = factor.Length() - problem.Size
	problem.Apply = func(dst, x lanczos.Block) {
		a.scaleByRoot(dst, x)
		factor.Solve(dst[:factor.Length()])
		a.scaleByRoot(dst, dst)
	}
	problem.Allowed = func(value, _ float64) float64 {
		const resolution = 1e-18 // eigenvalues of L closer than this need not be told apart
		return value * max(limits.Tolerance, resolution*value)
	}
	found, err := lanczos.Largest(ctx, problem)
	if err != nil {
		return nil, err
	}
	for j, value := range found.Values {
		found.Values[j] = 1/value - shift
	}
	result := a.eigenpairs(pairs, found)
	result.FactorEntries = entries
	return result, nil
}

// factor factors D - W + shift·M.
func (a *arrangement) factor(ctx context.Context, plan *cholesky.Plan) (*cholesky.Factor, error) {
	ground := hugepage.Make[float64](len(a.null))
	for k, root := range a.null {
		ground[k] = shift * root * root
	}
	return plan.FactorLaplacian(ctx, a.scale, ground)
}

// scaleByRoot stores M^½·x in dst.
func (a *arrangement) scaleByRoot(dst, x lanczos.Block) {
	parallel.Ranges(len(x), cheapRows, func(lo, hi int) { kernel.ScaleRows(dst[lo:hi], x[lo:], a.null[lo:]) })
}
