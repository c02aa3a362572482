package spectral

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/circuit"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// Potentials returns one harmonic function for each values[c]: it is values[c][j] at the vertex pinned[j], and at every
// other vertex the weighted mean of its neighbours. It is NaN in a component with no pin.
//
// order is an elimination order of all the vertices, as in [sparse.EigenOptions], or nil.
func Potentials(ctx context.Context, weights *sparse.Symmetric, pinned []int, values [][]float64, order []int) ([][]float64, error) {
	for c, held := range values {
		if len(held) != len(pinned) {
			return nil, fault.In("spectral", "function %d has %d values for %d pins", c, len(held), len(pinned))
		}
		if slices.ContainsFunc(held, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			return nil, fault.In("spectral", "function %d has a value that is not finite", c)
		}
	}
	network, err := circuit.New(ctx, weights, pinned, order)
	if err != nil {
		return nil, fault.In("spectral", "%w", err)
	}
	var functions [][]float64
	for batch := range slices.Chunk(values, len(kernel.Quad{})) {
		solved, err := network.Voltages(ctx, batch)
		if err != nil {
			return nil, fault.In("spectral", "%w", err)
		}
		functions = append(functions, solved...)
	}
	return functions, nil
}

// Resistance returns the effective resistance between vertices a and b, with the weights as conductances.
// It is +Inf between components.
func Resistance(ctx context.Context, weights *sparse.Symmetric, a, b int) (float64, error) {
	if weights == nil {
		return 0, fault.In("spectral", "the matrix is nil")
	}
	if n := weights.Size(); min(a, b) < 0 || max(a, b) >= n {
		return 0, fault.In("spectral", "vertices %d and %d are not both in a graph of %d", a, b, n)
	}
	network, err := circuit.New(ctx, weights, []int{b}, nil)
	if err != nil {
		return 0, fault.In("spectral", "%w", err)
	}
	resistance, err := network.Resistance(ctx, a)
	if err != nil {
		return 0, fault.In("spectral", "%w", err)
	}
	return resistance, nil
}
