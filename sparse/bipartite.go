package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/cholesky"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// A folding halves the normalized eigenproblem of a bipartite graph, such as a grid with its two colours of cells.
//
// With the vertices on a kept and a dropped side, D^-½·W·D^-½ is [0 B; Bᵀ 0]. Its eigenpair (μ, [u; v]) has
// B·Bᵀ·u = μ²·u and v = Bᵀ·u/μ. And B·Bᵀ is the same matrix for the graph of two steps, from the kept side back to it.
// So that graph's Laplacian has the eigenvalue 1 - μ² where the whole one has 1 - μ, and nothing is approximated.
type folding struct {
	whole         *Symmetric
	kept, dropped []int32   // the vertices of each side, ascending
	place         []int32   // each vertex's position among the kept, or -1
	share         []float64 // D^-½
}

// Folding multiplies weights, which within these bounds can neither overflow nor vanish.
const lightestFolded, heaviestFolded = 1e-50, 1e50

// foldedEigenpairs returns nil, and no error, for a request that folding does not suit.
func foldedEigenpairs(ctx context.Context, weights *Symmetric, pairs int, opts EigenOptions, limits LanczosOptions) (*Eigenpairs, error) {
	const fewestPerPair = 32
	if opts.Laplacian != Normalized || opts.Order == nil || weights.Size() <= fewestPerPair*pairs {
		return nil, nil
	}
	rank, err := cholesky.Invert(opts.Order, weights.Size())
	if err != nil {
		return nil, err
	}
	f := newFolding(ctx, weights, rank)
	if f == nil || len(f.kept) <= pairs {
		return nil, ctx.Err()
	}
	var (
		folded *Symmetric
		b      *compressedRows
		pieces int
	)
	parallel.Do(func() { folded = f.twoSteps(ctx) }, func() {
		_, pieces = weights.Components()
		b = f.transposedB()
		opts.Order = f.keptOrder(opts.Order)
	})
	if pieces > 1 || ctx.Err() != nil { // Pieces are ranked by their sizes, which folding changes.
		return nil, ctx.Err()
	}
	half, err := unfoldedEigenpairs(ctx, folded, pairs, opts, limits)
	if err != nil || half.Values[pairs-1] > 0.5 { // Dividing by a small μ would magnify the errors.
		return nil, err
	}
	if f.unfold(ctx, half, b); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return half, nil
}

// newFolding drops the vertices that are eliminated before all their neighbours, since joining those neighbours is
// what the factor would do anyway. It returns nil unless every edge has one such end.
func newFolding(ctx context.Context, weights *Symmetric, rank []int32) *folding {
	const mostNeighbors = 8 // of a dropped vertex
	n := weights.Size()
	f := &folding{weights, make([]int32, n)[:0], make([]int32, n)[:0], make([]int32, n), make([]float64, n)}
	for i := range n {
		cols, values := weights.Row(i)
		earlier, later, degree := 0, 0, 0.0
		for p, j := range cols {
			if !(values[p] >= lightestFolded && values[p] <= heaviestFolded) {
				return nil
			}
			if degree += values[p]; rank[j] < rank[i] {
				earlier++
			} else if rank[j] > rank[i] {
				later++
			}
		}
		switch f.share[i] = 1 / math.Sqrt(degree); {
		case len(cols) == 0 || i%sparseRows == 0 && ctx.Err() != nil:
			return nil
		case earlier == len(cols):
			f.place[i], f.kept = int32(len(f.kept)), append(f.kept, int32(i))
		case later == len(cols) && later <= mostNeighbors:
			f.place[i], f.dropped = -1, append(f.dropped, int32(i))
		default:
			return nil
		}
	}
	return f
}

func (f *folding) keptOrder(order []int) []int {
	kept := make([]int, len(f.kept))[:0]
	for _, i := range order {
		if f.place[i] >= 0 {
			kept = append(kept, int(f.place[i]))
		}
	}
	return kept
}

// twoSteps returns W·D⁻¹·W on the kept side. Its loops keep every degree as it was. Cancelling leaves it unfinished.
func (f *folding) twoSteps(ctx context.Context) *Symmetric {
	const gridRow = 9
	room := gridRow * len(f.kept)
	start, cols, values := make([]int, len(f.kept)+1), make([]int32, room)[:0], make([]float64, room)[:0]
	sums := make([]float64, len(f.kept))
	for k, i := range f.kept {
		if k%sparseRows == 0 && ctx.Err() != nil {
			break
		}
		between, first := f.whole.Row(int(i))
		for p, middle := range between {
			ends, second := f.whole.Row(int(middle))
			share := f.share[middle] // on each factor alike, so that the result is symmetric to the bit
			for q, j := range ends {
				col := f.place[j]
				if sums[col] == 0 {
					cols = append(cols, col)
				}
				sums[col] += (first[p] * share) * (second[q] * share)
			}
		}
		row := cols[start[k]:]
		slices.Sort(row)
		for _, col := range row {
			values, sums[col] = append(values, sums[col]), 0
		}
		start[k+1] = len(cols)
	}
	return &Symmetric{start, cols, values}
}

// unfold turns the pairs of the graph of two steps into those of the whole one. Cancelling leaves them unfinished.
func (f *folding) unfold(ctx context.Context, e *Eigenpairs, b *compressedRows) {
	parallel.Ranges(len(e.Values), 4, func(lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		var from, to [4][]float64
		var scale kernel.Quad
		for c := range from {
			if lo+c >= hi { // A short group does its last vector again.
				from[c], to[c], scale[c] = from[c-1], to[c-1], scale[c-1]
				continue
			}
			j := lo + c
			mu := math.Sqrt(1 - e.Values[j])
			from[c], to[c], scale[c] = e.Vectors[j], make([]float64, len(f.place)), math.Sqrt2/2/mu
			// The dropped side meets its equations by construction, and the kept side's are the folded ones over μ.
			e.Values[j], e.Vectors[j], e.Residuals[j] = e.Values[j]/(1+mu), to[c], scale[c]*e.Residuals[j]
		}
		f.extend(&to, &from, b, &scale)
		for _, vector := range e.Vectors[lo:hi] {
			orient(vector)
		}
	})
}

// extend sets each of four vectors to u/√2 on the kept side, and to Bᵀ·u times its scale on the other.
func (f *folding) extend(to, from *[4][]float64, b *compressedRows, scale *kernel.Quad) {
	const half = math.Sqrt2 / 2
	m, n := len(f.kept), len(f.place)
	u0, u1, u2, u3, v0, v1, v2, v3 := from[0][:m], from[1][:m], from[2][:m], from[3][:m], to[0][:n], to[1][:n], to[2][:n], to[3][:n]
	for k, i := range f.kept {
		v0[i], v1[i], v2[i], v3[i] = half*u0[k], half*u1[k], half*u2[k], half*u3[k]
	}
	for k, i := range f.dropped {
		var s0, s1, s2, s3 float64
		cols, values := b.cols[b.start[k]:b.start[k+1]], b.values[b.start[k]:b.start[k+1]]
		for p, j := range cols {
			w := values[p]
			s0, s1, s2, s3 = s0+w*u0[j], s1+w*u1[j], s2+w*u2[j], s3+w*u3[j]
		}
		v0[i], v1[i], v2[i], v3[i] = scale[0]*s0, scale[1]*s1, scale[2]*s2, scale[3]*s3
	}
}

type compressedRows struct {
	start  []int
	cols   []int32
	values []float64
}

func (f *folding) transposedB() *compressedRows {
	edges := len(f.whole.cols) / 2
	start, cols, values := make([]int, len(f.dropped)+1), make([]int32, edges)[:0], make([]float64, edges)[:0]
	for k, i := range f.dropped {
		neighbors, weights := f.whole.Row(int(i))
		for p, j := range neighbors {
			cols, values = append(cols, f.place[j]), append(values, f.share[i]*weights[p]*f.share[j])
		}
		start[k+1] = len(cols)
	}
	return &compressedRows{start, cols, values}
}
