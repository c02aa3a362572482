// Package lanczos finds the largest eigenpairs of a symmetric operator by block Lanczos with thick restarts.
//
// With blocks of four vectors, m of which make the orthonormal n×4m basis V, it keeps the relation
//
//	A·V = V·T + W·B·Eᵀ
//
// where T is 4m×4m and symmetric, W is the next block, B is 4×4, and E picks the last block. An eigenpair (θ, s) of T
// gives the Ritz pair (θ, V·s), whose residual has the norm of B·Eᵀ·s.
package lanczos

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spectralseg/spectralseg/sparse/internal/basis"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// width is the number of vectors in a block.
const width = 4

// Block holds four vectors, row by row.
type Block = basis.Block

// ErrNoConvergence reports that the pairs were not found within the products allowed.
var ErrNoConvergence = errors.New("the eigenpairs did not converge")

// ErrClustered reports that all the wanted eigenvalues lie above the problem's ceiling.
var ErrClustered = errors.New("the eigenvalues are too tightly clustered")

// Problem describes an operator and what is wanted of it.
type Problem struct {
	Size  int
	Apply func(dst, x Block) error
	// Slack is the number of rows past the end of dst that Apply may use for scratch work.
	Slack int
	// Deflate, if not nil, removes from x its part in an invariant subspace that is to be ignored.
	Deflate func(x Block)
	// Pairs is at least 1, and at most the dimension of what Deflate leaves.
	Pairs int
	// Allowed returns the residual at which a Ritz value has converged. norm estimates the operator's.
	Allowed func(value, norm float64) float64
	// Ceiling, unless zero, is where eigenvalues lie too close to be worth separating with this operator.
	Ceiling float64
	// Cost is the number of products that applying the operator to one vector counts as, and MaxProducts bounds their sum.
	Cost, MaxProducts int
}

// Result holds eigenpairs by falling value.
type Result struct {
	Values   []float64
	Vectors  []Block // vector j is column j%4 of block j/4; the columns left over are zero
	Spare    Block   // a block of no further use, for the caller's scratch work
	Products int
}

// solver is the state that outlasts a run.
type solver struct {
	Problem
	Result
	random *rand.PCG
	norm   float64
}

// Largest returns the problem's largest eigenpairs, with every copy of a repeated eigenvalue.
//
// One run can be trusted only down to a value that it found four times, for a random block holds no more of an
// eigenspace than that, or down to where the rounding errors of far larger values swamp the rest. If that is not far
// enough, the pairs are locked and another run searches what is orthogonal to them.
func Largest(ctx context.Context, p Problem) (*Result, error) {
	if err := checkMemory(p); err != nil {
		return nil, err
	}
	s := &solver{Problem: p, random: rand.NewPCG(1, 2)}
	for certain := 0; certain < p.Pairs; {
		r := newRun(s, certain)
		values, vectors, err := r.converge(ctx)
		if err != nil {
			return nil, err
		}
		s.lock(values, vectors)
		trusted := values[len(values)-1]
		for i := 0; i+width <= len(values) && !r.exhausted(); i++ {
			if values[i]-values[i+width-1] <= s.clusterWidth(values[i]) {
				trusted = values[i]
				break
			}
		}
		for certain < len(s.Values) && s.Values[certain] >= trusted-s.resolution(trusted) {
			certain++
		}
	}
	return &s.Result, nil
}

// checkMemory refuses a problem whose basis or dense projection is beyond reason.
func checkMemory(p Problem) error {
	const maxPairs, maxBytes = 2048, 32 << 30
	if p.Pairs > maxPairs {
		return fmt.Errorf("%d eigenpairs are too many for a sparse solver: the limit is %d", p.Pairs, maxPairs)
	}
	if bytes := 8 * float64(p.Size) * float64(basisSize(p.Size, p.Pairs)); bytes > maxBytes {
		return fmt.Errorf("%d eigenpairs of size %d need %.0f GiB: the limit is %d", p.Pairs, p.Size, bytes/(1<<30), maxBytes>>30)
	}
	return nil
}

// resolution returns the distance within which Ritz values count as equal.
func (s *solver) resolution(value float64) float64 { return 4 * s.Allowed(value, s.norm) }

// clusterWidth returns the distance within which eigenvalues may hide one another as copies do.
func (s *solver) clusterWidth(value float64) float64 {
	resolution := s.resolution(value)
	return max(resolution, min(256*resolution, 1e-3*math.Abs(value)))
}

// lock keeps the largest of the pairs found earlier and now.
func (s *solver) lock(values []float64, vectors []Block) {
	if len(s.Values) == 0 {
		s.Values, s.Vectors = values, vectors
		return
	}
	type pair struct {
		value  float64
		block  Block
		column int
	}
	var pairs []pair
	for _, found := range []Result{s.Result, {Values: values, Vectors: vectors}} {
		for j, value := range found.Values {
			pairs = append(pairs, pair{value, found.Vectors[j/width], j % width})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.value, a.value) })
	s.Values, s.Vectors = nil, nil
	for j, p := range pairs[:min(len(pairs), s.Pairs)] {
		if j%width == 0 {
			s.Vectors = append(s.Vectors, make([]kernel.Quad, s.Size))
		}
		s.Values = append(s.Values, p.value)
		for i := range p.block {
			s.Vectors[j/width][i][j%width] = p.block[i][p.column]
		}
	}
}
