package sparse

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/internal/cholesky"
	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/lanczos"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// cheapRows is the number of rows of a block that are worth a thread when each takes an instruction or two.
const cheapRows = 1 << 15

// arrangement is a pencil with its vertices in the order of the iteration, where each component is one run.
type arrangement struct {
	*pencil
	order, rank []int32
	pieces      []piece
	null        []float64 // the unit null vectors, each in its component's run
}

// piece is the run of one component.
type piece struct{ lo, hi int }

func (p *pencil) arrange(order, rank []int32, ends []int) *arrangement {
	a := &arrangement{pencil: p, order: order, rank: rank, null: hugepage.Make[float64](len(order))}
	lo := 0
	for _, hi := range ends {
		mass := 0.0
		for _, i := range order[lo:hi] {
			mass += p.root[i] * p.root[i]
		}
		scale := 1 / math.Sqrt(mass)
		for k := lo; k < hi; k++ {
			a.null[k] = scale * p.root[order[k]]
		}
		a.pieces, lo = append(a.pieces, piece{lo, hi}), hi
	}
	return a
}

// problem asks for those of the pairs that are not known null vectors. It lacks the operator.
func (a *arrangement) problem(pairs int, limits LanczosOptions) lanczos.Problem {
	return lanczos.Problem{Size: len(a.order), Deflate: a.deflate, Pairs: pairs - len(a.pieces), MaxProducts: limits.MaxProducts}
}

// deflate removes the null vectors from x.
func (a *arrangement) deflate(x lanczos.Block) {
	for _, p := range a.pieces {
		var sum kernel.Quad
		kernel.AddWeightedSum(&sum, x[p.lo:p.hi], a.null[p.lo:])
		kernel.SubtractOuter(x[p.lo:p.hi], a.null[p.lo:], &sum)
	}
}

// inverse factors D - W + shift·M and returns the product with M^½ (D - W + shift·M)⁻¹ M^½.
func (a *arrangement) inverse(ctx context.Context, plan *cholesky.Plan) (func(dst, x lanczos.Block), error) {
	n := len(a.order)
	root, ground := hugepage.Make[float64](n), hugepage.Make[float64](n)
	for k, i := range a.order {
		root[k] = a.root[i]
		ground[k] = shift * root[k] * root[k]
	}
	factor, err := plan.FactorLaplacian(ctx, a.scale, ground)
	if err != nil {
		return nil, err
	}
	work := hugepage.Make[kernel.Quad](factor.Length())
	return func(dst, x lanczos.Block) {
		parallel.Ranges(n, cheapRows, func(lo, hi int) { kernel.ScaleRows(work[lo:hi], x[lo:], root[lo:]) })
		factor.Solve(work)
		parallel.Ranges(n, cheapRows, func(lo, hi int) { kernel.ScaleRows(dst[lo:hi], work[lo:], root[lo:]) })
	}, nil
}

// mulBlock stores the product of m and x in dst.
func (m *Symmetric) mulBlock(dst, x lanczos.Block) {
	x = x[:m.Size()]
	parallel.Ranges(m.Size(), cheapRows/8, func(lo, hi int) {
		kernel.SparseProduct(dst[lo:hi], m.start[lo:], m.cols, m.values, x)
	})
}
