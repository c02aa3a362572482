package lanczos

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/spectralseg/spectralseg/sparse/internal/basis"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// ritzPairs are the eigenpairs of T, by falling value.
type ritzPairs struct {
	values    []float64
	vectors   [][]float64   // one coefficient for each column of the basis
	residuals []kernel.Quad // in terms of the next block
}

func (r *run) ritzPairs(ctx context.Context) (*ritzPairs, error) {
	m, columns := len(r.live), width*len(r.basis)
	a, values := make([]float64, m*m), make([]float64, m)
	for i, row := range r.live {
		for j, col := range r.live[:i+1] {
			a[i*m+j] = r.t[row*r.stride()+col]
		}
	}
	if err := diagonalize(ctx, a, values); err != nil {
		return nil, err
	}
	ritz := &ritzPairs{residuals: make([]kernel.Quad, m)}
	storage := make([]float64, m*columns)
	for j := range m {
		s := storage[j*columns:][:columns]
		for i, row := range r.live {
			s[row] = a[i*m+m-1-j]
		}
		ritz.values, ritz.vectors = append(ritz.values, values[m-1-j]), append(ritz.vectors, s)
		for i, row := range r.link {
			for c, b := range row {
				ritz.residuals[j][i] += b * s[columns-width+c]
			}
		}
	}
	return ritz, nil
}

// From slowSize on, a cancelled caller does not wait for gonum, which cannot be stopped.
const slowSize = 200

// diagonalize replaces the lower triangle in a by its eigenvectors, as columns, and stores the values, ascending.
func diagonalize(ctx context.Context, a, values []float64) error {
	m, solved, done := len(values), false, make(chan any, 1)
	solve := func() {
		defer func() { done <- recover() }()
		solved = m > 0 && gonum.Implementation{}.Dsyev(lapack.EVCompute, blas.Lower, m, a, m, values, make([]float64, 3*m), 3*m)
	}
	if m < slowSize {
		solve()
	} else {
		go solve()
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case panicked := <-done:
		if panicked != nil {
			panic(panicked) // here the caller can recover it
		}
		if !solved {
			return fmt.Errorf("%w: the projected problem has no solution", ErrNoConvergence)
		}
		return nil
	}
}

// rotate replaces the basis by the first count Ritz vectors, in place. Cancelling leaves it unfinished.
func (r *run) rotate(ctx context.Context, ritz *ritzPairs, count int) {
	to := basis.Combine(ctx, r.basis, ritz.vectors[:count])
	r.basis, r.free = r.basis[:to], append(r.free, r.basis[to:]...)
}
