package sparse

import (
	"context"
	"errors"

	"github.com/spectralseg/spectralseg/sparse/internal/approx"
	"github.com/spectralseg/spectralseg/sparse/internal/cholesky"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
	"github.com/spectralseg/spectralseg/sparse/internal/lobpcg"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

// leastGap is the least distance from a shift down to the highest eigenvalue, relative to it.
const leastGap = 1e-10

// A preconditioner replaces x by about (shift - L)⁻¹·x.
type preconditioner func(x lanczos.Block) error

// preconditioned finds the highest pairs by LOBPCG, given lower bounds on the first and the last of them.
// It returns [ErrNoConvergence] if there is no preconditioner that helps.
func (s *topSearch) preconditioned(ctx context.Context, order []int, first, last float64) (*lanczos.Result, error) {
	const nearBound = 0.975
	budget, bound := ordering.Largest, s.normBound()*(1+leastGap)
	if order == nil {
		budget = ordering.Worthwhile(s.weights)
		budget.Links = ordering.FewLinks
	}
	plan, err := cholesky.Analyze(ctx, s.weights, order, budget)
	switch {
	case err == nil:
		return s.withFactor(ctx, plan, first, bound)
	case !errors.Is(err, ordering.ErrTooLarge) || order != nil:
		return nil, err
	case last < nearBound*bound:
		return nil, ErrNoConvergence
	}
	precondition, err := s.coverPreconditioner(ctx, bound)
	if err != nil {
		return nil, err
	}
	return s.iterate(ctx, func(*lobpcg.Solver) (preconditioner, error) { return precondition, nil })
}

// iterate runs rounds of steps. Before each it asks for a preconditioner.
func (s *topSearch) iterate(ctx context.Context, choose func(*lobpcg.Solver) (preconditioner, error)) (*lanczos.Result, error) {
	const rounds, steps = 30, 4
	solver := lobpcg.New(s.laplacian.Size(), s.pairs, func(dst, x lanczos.Block) error { return s.laplacian.multiply(ctx, dst, x) })
	defer func() { s.products += solver.Products }()
	for round := 0; round < rounds && s.products+solver.Products < s.limits.MaxProducts; round++ {
		precondition, err := choose(solver)
		if err != nil {
			return nil, err
		}
		converged, err := solver.Iterate(ctx, steps, precondition, func(value float64) float64 { return s.limits.allowed(value, 2) })
		if errors.Is(err, lobpcg.ErrBreakdown) {
			break
		} else if err != nil {
			return nil, err
		}
		if converged {
			vectors, spare := solver.Vectors()
			return &lanczos.Result{Values: solver.Values[:s.pairs], Vectors: vectors, Spare: spare}, nil
		}
	}
	return nil, ErrNoConvergence
}

// withFactor preconditions by exact factors. The nearer the shift is to an eigenvalue, the better it parts close ones,
// so it follows the first Ritz value that has not converged. The factorization fails if it has gone too far down.
func (s *topSearch) withFactor(ctx context.Context, plan *cholesky.Plan, first, bound float64) (*lanczos.Result, error) {
	const firstGap, worthFactoring = 0.02, 8
	order, entries := make([]int, len(plan.Order)), plan.Entries()
	for k, i := range plan.Order {
		order[k] = int(i)
	}
	var precondition preconditioner
	shift, above := bound, 0 // so many eigenvalues may lie above the shift
	found, err := s.iterate(ctx, func(solver *lobpcg.Solver) (_ preconditioner, err error) {
		gap := firstGap * first
		if values := solver.Values; values != nil {
			first, above = values[solver.Converged], max(above, solver.Converged)
			gap = max(first-values[len(values)-1], (shift-first)/100, leastGap*first)
			if worthFactoring*gap > shift-first {
				return precondition, nil
			}
		}
		for safe := shift; ; gap *= 4 {
			shift, precondition = min(first+gap, safe), nil
			precondition, err = s.factorShifted(ctx, order, shift, above)
			if shift == safe || !errors.Is(err, ErrNotPositiveDefinite) {
				return precondition, err
			}
		}
	})
	if err == nil {
		s.entries = entries
	}
	return found, err
}

func (s *topSearch) factorShifted(ctx context.Context, order []int, shift float64, above int) (preconditioner, error) {
	plan, err := cholesky.Analyze(ctx, s.laplacian, order, ordering.Largest)
	if err != nil {
		return nil, err
	}
	factor, err := plan.FactorShifted(ctx, shift, above)
	if err != nil {
		return nil, err
	}
	work, rank := make([]kernel.Quad, factor.Length()), plan.Rank
	return func(x lanczos.Block) error { return factor.SolveRanked(ctx, x, rank, work) }, nil
}

// coverPreconditioner needs no exact factor, but a shift of at least the norm bound. Then shift·M - D + W is diagonally
// dominant, and acts as the Laplacian of the graph's bipartite double cover does on the vectors (x, -x), with what is
// left of each diagonal as an edge to one more vertex. This is Gremban's reduction.
func (s *topSearch) coverPreconditioner(ctx context.Context, shift float64) (preconditioner, error) {
	n := int32(s.weights.Size())
	cover := edges.Graph{Size: 2*int(n) + 1, Edges: make([]edges.Edge, 0, len(s.weights.cols)+2*int(n))}
	for u := range n {
		cols, values := s.weights.Row(int(u))
		for p, v := range cols {
			if weight := s.scale * values[p]; v != u && weight > 0 {
				cover.Edges = append(cover.Edges, edges.Edge{U: u, V: n + v, Weight: weight})
			}
		}
		left := shift*s.root[u]*s.root[u] - 2*s.degree[u]
		cover.Edges = append(cover.Edges, edges.Edge{U: u, V: 2 * n, Weight: left}, edges.Edge{U: n + u, V: 2 * n, Weight: left})
	}
	factor, err := approx.New(ctx, cover, 0)
	if err != nil {
		return nil, err
	}
	work := make([]kernel.Quad, len(factor.Rank))
	return func(x lanczos.Block) error {
		work[factor.Rank[2*n]] = kernel.Quad{}
		for i, root := range s.root {
			own, mirror := &work[factor.Rank[i]], &work[factor.Rank[int(n)+i]]
			for c, v := range &x[i] {
				own[c], mirror[c] = root*v, -root*v
			}
		}
		factor.SolveBlock(work, approx.Everything)
		for i, root := range s.root {
			own, mirror := &work[factor.Rank[i]], &work[factor.Rank[int(n)+i]]
			for c := range own {
				x[i][c] = root * (own[c] - mirror[c])
			}
		}
		return ctx.Err()
	}, nil
}
