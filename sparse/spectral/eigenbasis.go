package spectral

import (
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/sparse"
)

// eigenbasis returns the eigenvectors that the axes of a connected graph are made from, with their eigenvalues,
// ascending. They are the two ends of the spectrum, as far as the axes reach, with what lies between left out.
// Where it is cheap, that includes further copies of a repeated one.
func eigenbasis(ctx context.Context, weights *sparse.Symmetric, opts DrawOptions) (basis [][]float64, values []float64, err error) {
	eigen := sparse.EigenOptions{Laplacian: sparse.Combinatorial}
	if opts.Normalized {
		eigen.Laplacian = sparse.Normalized
	}
	const mostWithSpare = 5000
	n, spare := weights.Size(), 0
	if n <= mostWithSpare {
		spare = 3
	}
	low, high := min(max(slices.Max(opts.Vectors), 1), n), -max(min(slices.Min(opts.Vectors), 0), -n)
	var pairs *sparse.Eigenpairs
	switch {
	case high == 0:
		count := min(low+spare, n)
		pairs, err = sparse.LowestEigenpairs(ctx, weights, count, eigen)
		if err == nil && n <= mostUnfolded && count < n && sameEigenvalue(pairs.Values[low-1], pairs.Values[count-1]) {
			pairs, err = sparse.LowestEigenpairs(ctx, weights, n, eigen)
		}
	case n <= mostUnfolded || low+high+2*spare >= n:
		pairs, err = sparse.LowestEigenpairs(ctx, weights, n, eigen)
	case low == 1:
		if pairs, err = sparse.HighestEigenpairs(ctx, weights, high+spare, eigen); err == nil {
			// No axis uses the constant vector, but it keeps its place.
			pairs = joinEnds(&sparse.Eigenpairs{Values: []float64{0}, Vectors: [][]float64{make([]float64, n)}}, pairs)
		}
	default:
		pairs, err = bothEnds(ctx, weights, low+spare, high+spare, eigen)
	}
	if err != nil {
		return nil, nil, err
	}
	if opts.Normalized {
		for _, vector := range pairs.Vectors {
			divideByRootDegree(vector, weights)
		}
	}
	return pairs.Vectors, pairs.Values, nil
}

// bothEnds returns the lowest and the highest pairs, ascending.
func bothEnds(ctx context.Context, weights *sparse.Symmetric, low, high int, opts sparse.EigenOptions) (*sparse.Eigenpairs, error) {
	highest, err := sparse.HighestEigenpairs(ctx, weights, high, opts)
	if err != nil {
		return nil, err
	}
	lowest, err := sparse.LowestEigenpairs(ctx, weights, low, opts)
	if err != nil {
		return nil, err
	}
	// Copies of one eigenvalue are orthogonal only if they come from one call.
	shared := slices.IndexFunc(highest.Values, func(value float64) bool { return sameEigenvalue(value, lowest.Values[low-1]) })
	if shared >= 0 {
		highest.Values, highest.Vectors = highest.Values[:shared], highest.Vectors[:shared]
		if lowest, err = sparse.LowestEigenpairs(ctx, weights, low+high-shared, opts); err != nil {
			return nil, err
		}
	}
	return joinEnds(lowest, highest), nil
}

func joinEnds(ascending, descending *sparse.Eigenpairs) *sparse.Eigenpairs {
	slices.Reverse(descending.Values)
	slices.Reverse(descending.Vectors)
	return &sparse.Eigenpairs{
		Values: slices.Concat(ascending.Values, descending.Values), Vectors: slices.Concat(ascending.Vectors, descending.Vectors),
	}
}
