package sparse

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
)

// eigenpairs joins the null vectors and the pairs that were found, in the caller's numbering and units.
func (a *arrangement) eigenpairs(ctx context.Context, pairs int, found *lanczos.Result) (*Eigenpairs, error) {
	e := &Eigenpairs{Products: found.Products}
	for _, p := range a.largestComponents(pairs) {
		vector, scale := make([]float64, len(a.order)), 1/math.Sqrt(p.mass)
		for k := p.lo; k < p.hi; k++ {
			vector[a.order[k]] = scale * a.null[k]
		}
		// (D - W)·1 is zero term by term.
		e.Values, e.Vectors, e.Residuals = append(e.Values, 0), append(e.Vectors, vector), append(e.Residuals, 0)
	}
	shrink := max(1/cmp.Or(a.normBound(), 1), 1e-300) // keeps the squares of the residuals finite
	for b, block := range found.Vectors {
		var values kernel.Quad
		count := copy(values[:], found.Values[4*b:])
		for c, value := range values {
			values[c] = min(max(value, 0), 2)
		}
		// The unscaled vectors M^-½·v go to the spare block, which frees their own to hold the results.
		parallel.Ranges(len(block), cheapRows, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				v, y, s := &block[a.rank[i]], &found.Spare[i], 1/a.root[i]
				y[0], y[1], y[2], y[3] = s*v[0], s*v[1], s*v[2], s*v[3]
			}
		})
		residuals := a.residuals(ctx, found.Spare, &values, shrink)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.Vectors = append(e.Vectors, columns(kernel.Floats(block), found.Spare, a.root)[:count]...)
		for c := range count {
			e.Values = append(e.Values, a.unit*values[c])
			e.Residuals = append(e.Residuals, a.unit/shrink*residuals[c])
		}
	}
	return e, nil
}

// largestComponents returns at most count components, by falling size and then by lowest vertex.
func (a *arrangement) largestComponents(count int) []componentRun {
	components := slices.Clone(a.components)
	slices.SortFunc(components, func(p, q componentRun) int {
		if larger := cmp.Compare(q.hi-q.lo, p.hi-p.lo); larger != 0 {
			return larger
		}
		return cmp.Compare(slices.Min(a.order[p.lo:p.hi]), slices.Min(a.order[q.lo:q.hi]))
	})
	return components[:min(count, len(components))]
}

// residuals returns the norm of M^-½ (D - W) y - λ M^½ y for each column y and its λ, times shrink.
func (p *pencil) residuals(ctx context.Context, y lanczos.Block, values *kernel.Quad, shrink float64) kernel.Quad {
	const grain = sparseRows
	partial := make([]kernel.Quad, (len(y)+grain-1)/grain)
	parallel.Ranges(len(y), grain, func(lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		var s0, s1, s2, s3 float64
		for i := lo; i < hi; i++ {
			own, root, inverse := &y[i], shrink*p.root[i], shrink/p.root[i]
			r0, r1, r2, r3 := -root*own[0]*values[0], -root*own[1]*values[1], -root*own[2]*values[2], -root*own[3]*values[3]
			cols, weights := p.weights.Row(i)
			for q, j := range cols {
				w, other := p.scale*weights[q]*inverse, &y[j]
				r0, r1, r2, r3 = r0+w*(own[0]-other[0]), r1+w*(own[1]-other[1]), r2+w*(own[2]-other[2]), r3+w*(own[3]-other[3])
			}
			s0, s1, s2, s3 = s0+r0*r0, s1+r1*r1, s2+r2*r2, s3+r3*r3
		}
		partial[lo/grain] = kernel.Quad{s0, s1, s2, s3}
	})
	var norms kernel.Quad
	for c := range norms {
		for _, sum := range partial {
			norms[c] += sum[c]
		}
		norms[c] = math.Sqrt(norms[c])
	}
	return norms
}

// columns writes the block's four vectors, with each row times its scale, one after another into storage.
func columns(storage []float64, block lanczos.Block, scale []float64) [][]float64 {
	n := len(block)
	vectors := slices.Collect(slices.Chunk(storage, n))
	v0, v1, v2, v3 := vectors[0][:n], vectors[1][:n], vectors[2][:n], vectors[3][:n]
	parallel.Ranges(n, cheapRows, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			y, s := &block[i], scale[i]
			v0[i], v1[i], v2[i], v3[i] = s*y[0], s*y[1], s*y[2], s*y[3]
		}
	})
	parallel.Ranges(len(vectors), 1+cheapRows/n, func(lo, hi int) {
		for _, v := range vectors[lo:hi] {
			orient(v)
		}
	})
	return vectors
}

// orient makes the entry of largest magnitude positive.
func orient(v []float64) {
	low, high := 0.0, 0.0
	for _, x := range v {
		if x < low {
			low = x
		} else if x > high {
			high = x
		}
	}
	if -low > high {
		for i, x := range v {
			v[i] = 0 - x // not -x, which would turn 0 into -0
		}
	}
}
