package instances

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/sparse"
)

// Spectrum returns up to that many of the lowest eigenpairs of a field's normalized Laplacian.
//
// The pieces hardly touch, so the lowest solutions of (D - W)y = λDy are all but constant on each. They are found
// among such vectors, by Rayleigh and Ritz's method, on a graph with one vertex for each piece.
func Spectrum(ctx context.Context, g *pixelgraph.Graph, pairs int) (values []float64, vectors [][]float64, err error) {
	// Equal instances give close eigenvalues, which take long to tell apart.
	const tolerance = 1e-2
	piece, degrees := g.Field.Piece, g.Weights.RowSums()
	volumes, cuts, links := make([]float64, len(g.Field.Roles)), make([]float64, len(g.Field.Roles)), map[[2]int32]float64{}
	for v, p := range piece {
		volumes[p] += degrees[v]
		neighbours, weights := g.Weights.Row(v)
		for i, other := range neighbours {
			if q := piece[other]; q != p {
				if cuts[p] += weights[i]; p < q {
					links[[2]int32{p, q}] += weights[i]
				}
			}
		}
	}
	// Loops make each piece's degree its volume times scale. That leaves the vectors, and brings the values near 1.
	scale := math.SmallestNonzeroFloat32
	for p, cut := range cuts {
		if cut > 0 {
			scale = max(scale, cut/volumes[p])
		}
	}
	var entries []sparse.Entry
	for _, pair := range slices.SortedFunc(maps.Keys(links), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) }) {
		entries = append(entries, sparse.Entry{Row: int(pair[0]), Col: int(pair[1]), Value: links[pair] / scale})
	}
	for p, volume := range volumes {
		entries = append(entries, sparse.Entry{Row: p, Col: p, Value: max(volume-cuts[p]/scale, 0)})
	}
	coarse, err := sparse.NewSymmetric(len(volumes), entries)
	if err != nil {
		return nil, nil, err
	}
	found, err := sparse.LowestEigenpairs(ctx, coarse, pairs, sparse.EigenOptions{Tolerance: tolerance})
	if err != nil {
		return nil, nil, err
	}
	shares := degrees
	for v, p := range piece {
		shares[v] = math.Sqrt(cmp.Or(degrees[v], volumes[p], 1) / cmp.Or(volumes[p], 1))
	}
	for i, value := range found.Values {
		vector := make([]float64, len(piece))
		for v, p := range piece {
			vector[v] = found.Vectors[i][p] * shares[v]
		}
		values, vectors = append(values, value*scale), append(vectors, vector)
	}
	return values, vectors, nil
}
