package spectral

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/conductance"
)

// Embedding places each vertex of a graph at a point.
type Embedding struct {
	Dims int
	// Points holds vertex i at Points[i*Dims:][:Dims].
	Points []float32
	// Pairs are the eigenpairs that the points come from.
	Pairs *sparse.Eigenpairs
}

// eigenvalueFloor stands in for smaller eigenvalues, so that a nearly detached piece does not dwarf everything else.
const eigenvalueFloor = 1e-12

// Embed places the vertices by the lowest eigenpairs (λ, v) of the graph's Laplacian. Each pair gives the coordinate
// D^-½·v/√λ, or v/√λ for the combinatorial Laplacian. With all pairs, squared distance is effective resistance.
//
// The first pair of a connected graph is constant and gives no coordinate. In a graph of several components, the
// leading coordinates instead set the components so far apart that a clustering separates them before it splits any.
// Coordinates that would be out of float32's comfortable range are all scaled by one power of two.
func Embed(ctx context.Context, weights *sparse.Symmetric, pairs int, opts sparse.EigenOptions) (*Embedding, error) {
	found, err := sparse.LowestEigenpairs(ctx, weights, pairs, opts)
	if err != nil {
		return nil, err
	}
	n := weights.Size()
	var component []int
	pieces := min(n, 1)
	if n > 1 && (len(found.Values) == 1 || found.Values[1] == 0) {
		component, pieces = weights.Components()
	}
	zeros := min(pieces, len(found.Values))
	lead := 0 // coordinates that tell the components apart
	if pieces > 1 {
		lead = min(pieces, zeros+1)
	}
	e := &Embedding{Dims: max(1, lead+len(found.Values)-zeros), Pairs: found}
	e.Points = make([]float32, n*e.Dims)
	rowScale, err := vertexScales(ctx, weights, opts.Laplacian)
	if err != nil {
		return nil, err
	}
	floor := eigenvalueFloor
	if opts.Laplacian == sparse.Combinatorial && n > 0 {
		floor = max(floor*slices.Max(found.Values), math.SmallestNonzeroFloat64)
	}
	extent := e.place(lead, found.Values[zeros:], found.Vectors[zeros:], rowScale, floor)
	if pieces > 1 {
		e.separate(component, pieces, lead, extent)
	}
	return e, nil
}

// vertexScales returns D^-½ for the normalized Laplacian, and otherwise ones.
func vertexScales(ctx context.Context, weights *sparse.Symmetric, kind sparse.Laplacian) ([]float64, error) {
	if kind == sparse.Combinatorial {
		return slices.Repeat([]float64{1}, weights.Size()), nil
	}
	w, err := conductance.Measure(ctx, weights)
	root := math.Sqrt(w.Scale)
	for i, d := range w.Degree {
		if d > 0 {
			w.Degree[i] = root / math.Sqrt(d+w.Loop[i])
		}
	}
	return w.Degree, err
}

// place fills the coordinates from first on, and returns the largest of their magnitudes.
func (e *Embedding) place(first int, values []float64, vectors [][]float64, rowScale []float64, floor float64) float64 {
	const grain, cacheRows, comfortable = 2048, 256, 0x1p30
	scales := make([]float64, len(values))
	for j, value := range values {
		scales[j] = 1 / math.Sqrt(max(value, floor))
	}
	extents := make([]float64, len(rowScale)/grain+1)
	fill := func(lo, hi int) {
		extent := 0.0
		// A vector at a time: side by side they would all fall into the same few sets of the cache.
		for ; lo < hi; lo += cacheRows {
			rows := rowScale[lo:min(hi, lo+cacheRows)]
			for j, v := range vectors {
				column, scale, dims := e.Points[lo*e.Dims+first+j:], scales[j], e.Dims
				for i, entry := range v[lo:][:len(rows)] {
					x := entry * rows[i] * scale
					if column[i*dims] = float32(x); x > extent || -x > extent {
						extent = math.Abs(x)
					}
				}
			}
		}
		extents[(hi-1)/grain] = extent
	}
	parallel.Ranges(len(rowScale), grain, fill)
	if extent := slices.Max(extents); extent > comfortable || extent > 0 && extent < 1/comfortable {
		_, exponent := math.Frexp(extent)
		for j := range scales {
			scales[j] = math.Ldexp(scales[j], -exponent)
		}
		parallel.Ranges(len(rowScale), grain, fill)
	}
	return slices.Max(extents)
}

// separate moves each of the largest components along an axis of its own. Any that remain are strung along the last
// of the axes, near the origin.
func (e *Embedding) separate(component []int, pieces, axes int, extent float64) {
	sizes, bySize := make([]int, pieces), make([]int, pieces)
	for _, c := range component {
		sizes[c]++
		bySize[c] = c
	}
	slices.SortStableFunc(bySize, func(a, b int) int { return sizes[b] - sizes[a] })
	// One vertex in the wrong component costs k-means more than all other distances together, by a wide margin.
	_, exponent := math.Frexp(64 * extent * math.Sqrt(float64(len(e.Points))))
	gap := float32(math.Ldexp(1, exponent))
	axis, offset := make([]int, pieces), make([]float32, pieces)
	for rank, c := range bySize {
		axis[c], offset[c] = rank, gap
		if pieces > axes && rank >= axes-1 {
			axis[c], offset[c] = axes-1, gap*float32(rank)/float32(16*pieces)
		}
	}
	for i, c := range component {
		e.Points[i*e.Dims+axis[c]] = offset[c]
	}
}
