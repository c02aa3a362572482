package spectral

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse"
)

// Tutte nails the pinned vertices to the corners of a regular polygon, clockwise from the top of the unit circle,
// and puts every other vertex at the weighted mean of its neighbours. If the graph is planar and 3-connected,
// and the pins go round one face, no edges cross (Tutte, 1963). Components without a pin get Hall's drawing.
func Tutte(ctx context.Context, weights *sparse.Symmetric, pinned []int) (*Drawing, error) {
	if len(pinned) < 3 {
		return nil, fault.In("spectral", "a polygon needs 3 pinned vertices or more, not %d", len(pinned))
	}
	xs, ys := make([]float64, len(pinned)), make([]float64, len(pinned))
	for j := range pinned {
		xs[j], ys[j] = math.Sincos(2 * math.Pi * float64(j) / float64(len(pinned)))
	}
	axes, err := Potentials(ctx, weights, pinned, [][]float64{xs, ys}, nil)
	if err != nil {
		return nil, err
	}
	d := &Drawing{Axes: axes, Piece: piecesAround(weights, pinned)}
	for _, members := range membersOf(d.Piece)[1:] {
		for _, v := range members {
			axes[0][v], axes[1][v] = 0, 0
		}
		if _, err := d.drawComponent(ctx, weights, members, DrawOptions{Vectors: []int{2, 3}}); err != nil {
			return nil, err
		}
	}
	d.Energy = energyOf(weights, axes)
	return d, nil
}

// piecesAround numbers the components without a pin from 1, and gives 0 to all the others.
func piecesAround(weights *sparse.Symmetric, pinned []int) []int {
	piece, count := weights.Components()
	hasPin := make([]bool, count)
	for _, v := range pinned {
		hasPin[piece[v]] = true
	}
	number, last := make([]int, count), 0
	for c := range number {
		if !hasPin[c] {
			last++
			number[c] = last
		}
	}
	for v, c := range piece {
		piece[v] = number[c]
	}
	return piece
}
