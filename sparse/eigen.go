package sparse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cholesky"
	"github.com/spectralseg/spectralseg/internal/lanczos"
	"github.com/spectralseg/spectralseg/internal/ordering"
)

// ErrNoConvergence is wrapped by the error for eigenpairs that were not found within the products allowed.
var ErrNoConvergence = lanczos.ErrNoConvergence

// EigenOptions tune [LowestEigenpairs]. The zero value works.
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
		return nil, fmt.Errorf("sparse: %w", err)
	}
	return result, nil
}

func lowestEigenpairs(ctx context.Context, weights *Symmetric, pairs int, opts EigenOptions) (*Eigenpairs, error) {
	if weights == nil {
		return nil, errors.New("the matrix is nil")
	}
	limits, err := LanczosOptions{opts.Tolerance, opts.MaxProducts}.resolve(pairs)
	if err != nil {
		return nil, err
	}
	pairs = min(pairs, weights.Size())
	p, err := newPencil(weights, opts.Laplacian, pairs)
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
	result, err = p.plain(ctx, pairs, limits)
	if errors.Is(err, ErrNoConvergence) {
		// The rare graph that is both hard to factor and ill conditioned.
		if result, retry := p.shiftInverted(ctx, pairs, nil, ordering.LastResort, limits); !errors.Is(retry, ordering.ErrTooLarge) {
			return result, retry
		}
	}
	return result, err
}

// shift makes the Laplacian definite. Eigenvalues well above it keep their ratios when inverted, and those of a
// picture's graph go down to about 1e-10.
const shift = 1e-12

// shiftInverted iterates with (L + shift·I)⁻¹, whose largest eigenvalues 1/(λ + shift) lie far apart.
func (p *pencil) shiftInverted(ctx context.Context, pairs int, order []int, budget ordering.Budget, limits LanczosOptions) (*Eigenpairs, error) {
	plan, err := cholesky.Analyze(ctx, p.weights, order, budget)
	if err != nil {
		return nil, err
	}
	s := p.arrange(plan.Order, plan.Rank, plan.Ends)
	problem := s.problem(pairs, limits)
	if problem.Pairs <= 0 {
		return s.eigenpairs(pairs, &lanczos.Result{}), nil
	}
	entries := plan.Entries()
	if problem.Apply, err = s.inverse(ctx, plan); err != nil {
		return nil, err
	}
	problem.Allowed = func(value, _ float64) float64 {
		const resolution = 1e-16 // eigenvalues of L closer than this need not be told apart
		return value * max(limits.Tolerance, resolution*value)
	}
	found, err := lanczos.Largest(ctx, problem)
	if err != nil {
		return nil, err
	}
	for j, value := range found.Values {
		found.Values[j] = 1/value - shift
	}
	result := s.eigenpairs(pairs, found)
	result.FactorEntries = entries
	return result, nil
}

// plain iterates with -L.
func (p *pencil) plain(ctx context.Context, pairs int, limits LanczosOptions) (*Eigenpairs, error) {
	order, rank, ends := byComponent(p.weights)
	s := p.arrange(order, rank, ends)
	problem := s.problem(pairs, limits)
	if problem.Pairs <= 0 {
		return s.eigenpairs(pairs, &lanczos.Result{}), nil
	}
	problem.Apply, problem.Allowed = p.matrix(order, rank, -1).mulBlock, limits.allowed
	found, err := lanczos.Largest(ctx, problem)
	if err != nil {
		return nil, err
	}
	for j, value := range found.Values {
		found.Values[j] = math.Abs(value)
	}
	slices.Sort(found.Values)
	return s.eigenpairs(pairs, found), nil
}

// byComponent returns an order in which each component is one run, its inverse, and where the runs end.
func byComponent(m *Symmetric) (order, rank []int32, ends []int) {
	component, count := m.Components()
	order, rank, ends = make([]int32, m.Size()), make([]int32, m.Size()), make([]int, count)
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(component[a], component[b]) })
	for k, i := range order {
		rank[i], ends[component[i]] = int32(k), k+1
	}
	return order, rank, ends
}
