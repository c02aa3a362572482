package sparse_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/sparse"
)

type diagonal []float64

func (d diagonal) Size() int               { return len(d) }
func (d diagonal) MulVec(dst, x []float64) { floats.MulTo(dst, d, x) }

func TestLanczosOnDiagonalOperators(t *testing.T) {
	span := func(n int, lo, hi float64) []float64 { return floats.Span(make([]float64, n), lo, hi) }
	for name, c := range map[string]struct {
		values diagonal
		pairs  int
	}{
		"one row":        {diagonal{-3}, 2},
		"needs restarts": {span(1000, 0, 1), 6},
		"negative":       {span(300, -9, -1), 3},
		"zero":           {copies(0, 50), 6},
		"identity":       {copies(1, 101), 9},
		"low rank":       {append(copies(0, 200), 3, 2), 7},
		"eleven copies":  {append(span(300, 0, 1), copies(1.01, 11)...), 14},
		"close cluster":  {append(span(300, 0, 1), span(9, 1.1, 1.1+1e-10)...), 12},
		"graded":         {floats.LogSpan(make([]float64, 60), 1e-20, 1), 30},
		"all pairs":      {span(37, -1, 2), 37},
		"huge":           {span(200, 0, 1e140), 3},
		"tiny":           {span(200, 0, 1e-140), 3},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := sparse.Lanczos(t.Context(), c.values, c.pairs, sparse.LanczosOptions{})
			if err != nil {
				t.Fatal(err)
			}
			want := slices.Sorted(slices.Values(c.values))
			slices.Reverse(want)
			checkPairs(t, c.values, got, want[:min(c.pairs, len(want))], floats.Norm(want, math.Inf(1)), 1e-14)
		})
	}
}

func TestLanczosFailsWithAnError(t *testing.T) {
	slow := diagonal(floats.Span(make([]float64, 5000), 0, 1))
	if _, err := sparse.Lanczos(t.Context(), slow, 2, sparse.LanczosOptions{MaxProducts: 50}); !errors.Is(err, sparse.ErrNoConvergence) {
		t.Errorf("with few products: got %v", err)
	}
	for _, op := range []diagonal{{1, math.NaN(), 2}, {1e200, 1, 2}, {1e-200, 2e-200, 3e-200}} {
		if got, err := sparse.Lanczos(t.Context(), op, 1, sparse.LanczosOptions{}); err == nil {
			t.Errorf("%v: got %v", op, got.Values)
		}
	}
}
