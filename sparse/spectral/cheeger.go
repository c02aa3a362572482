package spectral

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse"
)

// Bisection is a cut whose cost is its conductance, with the eigenvalue that vouches for it.
type Bisection struct {
	Cut
	// Lambda2 is the second eigenvalue of the normalized Laplacian, isolated vertices left out.
	Lambda2 float64
}

// Bounds returns Cheeger's bounds: no cut of the graph has a conductance below λ2/2, and this one has at most √(2λ2).
func (b Bisection) Bounds() (lower, upper float64) {
	return b.Lambda2 / 2, math.Sqrt(2 * b.Lambda2)
}

// CheegerCut returns the cut of least conductance along the second eigenvector of the normalized Laplacian,
// scaled by D^-1/2. If several components have edges, it parts the one of most volume from the rest, at no cost.
// Isolated vertices have no volume and so no bearing on conductance: they take no part, and their Side is false.
func CheegerCut(ctx context.Context, weights *sparse.Symmetric) (Bisection, error) {
	if weights == nil {
		return Bisection{}, fault.In("spectral", "the matrix is nil")
	}
	component, count := weights.Components()
	volumes := make([]float64, count)
	for v, degree := range weights.RowSums() {
		volumes[component[v]] += degree
	}
	if !slices.ContainsFunc(volumes, func(volume float64) bool { return volume > 0 }) {
		return Bisection{}, fault.In("spectral", "a graph without edges has no cut")
	}
	heaviest := slices.Index(volumes, slices.Max(volumes))
	side := make([]bool, weights.Size())
	var members []int
	for v, c := range component {
		if side[v] = c != heaviest && volumes[c] > 0; c == heaviest {
			members = append(members, v)
		}
	}
	if slices.Contains(side, true) {
		return Bisection{Cut: Cut{Side: side}}, nil
	}
	if count > 1 {
		weights = weights.Submatrix(members)
	}
	b, err := cutConnected(ctx, weights)
	if err != nil {
		return Bisection{}, err
	}
	for i, v := range members {
		side[v] = b.Side[i]
	}
	b.Side = side
	return b, nil
}

func cutConnected(ctx context.Context, weights *sparse.Symmetric) (Bisection, error) {
	if weights.Size() < 2 {
		return Bisection{}, fault.In("spectral", "a graph with nothing but a loop has no cut")
	}
	pairs, err := sparse.LowestEigenpairs(ctx, weights, 2, sparse.EigenOptions{})
	if err != nil {
		return Bisection{}, err
	}
	divideByRootDegree(pairs.Vectors[1], weights)
	cut, err := SweepContext(ctx, weights, pairs.Vectors[1], Conductance)
	return Bisection{cut, max(0, pairs.Values[1])}, err
}

// Conductances returns, for each part numbered from 0, the weight that leaves it over the smaller of its volume
// and the rest's. That is 0 if no weight leaves. Vertex v is in part[v]. Where that is negative or missing, the vertex
// is in no part and counts towards the rest of each. Entries past the last vertex are ignored.
func Conductances(weights *sparse.Symmetric, part []int) []float64 {
	if weights == nil {
		return nil
	}
	part = part[:min(len(part), weights.Size())]
	if len(part) == 0 || slices.Max(part) < 0 {
		return nil
	}
	// The vertices in no part make a last one of their own.
	unassigned := slices.Max(part) + 1
	partOf := func(v int) int {
		if v >= len(part) || part[v] < 0 {
			return unassigned
		}
		return part[v]
	}
	leaving, volumes := make([]float64, unassigned+1), make([]float64, unassigned+1)
	for v := range weights.Size() {
		p := partOf(v)
		cols, values := weights.Row(v)
		for k, u := range cols {
			volumes[p] += values[k]
			if partOf(int(u)) != p {
				leaving[p] += values[k]
			}
		}
	}
	// Only the heaviest part can outweigh the rest, whose volume is summed because a difference could cancel.
	heaviest := slices.Index(volumes, slices.Max(volumes))
	rest := 0.0
	for p, volume := range volumes {
		if p != heaviest {
			rest += volume
		}
	}
	volumes[heaviest] = min(volumes[heaviest], rest)
	for p := range leaving {
		if leaving[p] > 0 {
			leaving[p] /= volumes[p]
		}
	}
	return leaving[:unassigned]
}
