package spectral

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/conductance"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// Criterion is a way to price a cut by the weight that it severs and the volumes, or total degrees, of its sides.
type Criterion int

const (
	// Conductance is the weight over the smaller volume.
	Conductance Criterion = iota
	// NormalizedCut is the weight over one volume plus the weight over the other.
	NormalizedCut
)

// String returns "conductance" or "normalized cut".
func (by Criterion) String() string {
	switch by {
	case Conductance:
		return "conductance"
	case NormalizedCut:
		return "normalized cut"
	}
	return fmt.Sprintf("Criterion(%d)", int(by))
}

// Cut divides a graph's vertices in two. Neither side is empty.
type Cut struct {
	// Side is true for the vertices with the higher values.
	Side []bool
	// Cost is the cut's price by the criterion, or zero if it severs nothing.
	Cost float64
}

// Sweep sorts the vertices by their values and returns the cheapest cut between one vertex and the next.
// Of equally cheap cuts it takes the most even. Shi and Malik (2000) try some evenly spaced thresholds; this tries all.
//
// With D^-½ times the normalized Laplacian's second eigenvector as values, the conductance is at most √(2λ₂).
func Sweep(weights *sparse.Symmetric, values []float64, by Criterion) (Cut, error) {
	return SweepContext(context.Background(), weights, values, by)
}

// SweepContext is [Sweep] with a context that can stop it.
func SweepContext(ctx context.Context, weights *sparse.Symmetric, values []float64, by Criterion) (Cut, error) {
	if err := checkSweep(weights, values, by); err != nil {
		return Cut{}, fault.In("spectral", "%w", err)
	}
	w, err := conductance.Measure(ctx, weights)
	if err != nil {
		return Cut{}, fault.In("spectral", "%w", err)
	}
	n, order := len(values), ascending(values)
	above := make([]float64, n+1) // the volume of order[k:]; subtracting from the total would lose a light side
	for k := n - 1; k >= 0; k-- {
		above[k] = above[k+1] + w.Degree[order[k]] + w.Loop[order[k]]
	}
	severed, err := severedWeights(ctx, weights, order, w.Scale)
	if err != nil {
		return Cut{}, fault.In("spectral", "%w", err)
	}
	best, cost, below, evenness := 0, math.Inf(1), 0.0, 0.0
	for k := 1; k < n; k++ {
		below += w.Degree[order[k-1]] + w.Loop[order[k-1]]
		price, smaller := by.price(severed[k], below, above[k]), min(below, above[k])
		if price < cost || price == cost && smaller > evenness {
			best, cost, evenness = k, price, smaller
		}
	}
	side := make([]bool, n)
	for _, i := range order[best:] {
		side[i] = true
	}
	return Cut{side, cost}, nil
}

func checkSweep(weights *sparse.Symmetric, values []float64, by Criterion) error {
	switch {
	case weights == nil || weights.Size() < 2:
		return errors.New("a cut needs at least two vertices")
	case len(values) != weights.Size():
		return fmt.Errorf("%d values for %d vertices", len(values), weights.Size())
	case slices.ContainsFunc(values, math.IsNaN):
		return errors.New("a value to sweep is NaN")
	case by != Conductance && by != NormalizedCut:
		return fmt.Errorf("unknown criterion %d", by)
	}
	return nil
}

func (by Criterion) price(severed, a, b float64) float64 {
	switch {
	case severed == 0:
		return 0
	case by == Conductance:
		return severed / min(a, b)
	}
	return severed/a + severed/b
}

// ascending returns the indices of the values from lowest to highest, equal ones by index.
func ascending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(values[a], values[b]), a-b) })
	return order
}

// severedWeights returns for each k the scaled weight of the edges between order[:k] and order[k:].
//
// A running sum that adds and subtracts edges would bury a light cut in the rounding of heavy ones. So each edge is
// added to the few nodes of a binary tree that cover the cuts it crosses, and each cut sums the nodes above it.
func severedWeights(ctx context.Context, weights *sparse.Symmetric, order []int, scale float64) ([]float64, error) {
	n, meter := len(order), poll.New(ctx)
	rank, tree := make([]int, n), make([]float64, 2*n)
	for k, i := range order {
		rank[i] = k
	}
	for i, from := range rank {
		cols, values := weights.Row(i)
		if err := meter.Spend(len(cols)); err != nil {
			return nil, err
		}
		for p, j := range cols {
			for lo, hi := n+from+1, n+rank[j]+1; lo < hi; lo, hi = (lo+1)/2, hi/2 {
				tree[lo] += float64(lo&1) * scale * values[p]
				tree[hi-1] += float64(hi&1) * scale * values[p]
			}
		}
	}
	for node := 2; node < len(tree); node++ {
		tree[node] += tree[node/2]
	}
	return tree[n:], nil
}
