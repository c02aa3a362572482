// Package conductance checks a graph's weights and scales them to where a solver neither overflows nor underflows.
package conductance

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// The heaviest edge is scaled to about 2^heaviest. A factor's entries are weights over roots of degrees, so they stay
// normal numbers, with digits to spare, for every degree above Lightest.
const heaviest, Lightest = 800, 0x1p-500

// ErrRange reports weights too far apart for any one scale.
var ErrRange = errors.New("the weights span more than 390 orders of magnitude")

// Weights describes a graph after scaling.
type Weights struct {
	Scale  float64   // a power of four, so that scaling rounds nothing, not even roots
	Degree []float64 // each vertex's scaled weight to the others
	Loop   []float64 // and to itself
}

// Measure returns the scale and the degrees of a graph. It refuses negative weights, and degrees too far apart.
func Measure(ctx context.Context, m ordering.Matrix) (Weights, error) {
	n, top, meter := m.Size(), 0.0, poll.New(ctx)
	for i := range n {
		cols, values := m.Row(i)
		if err := meter.Spend(len(cols)); err != nil {
			return Weights{}, err
		}
		for p, v := range values {
			if v < 0 {
				return Weights{}, fmt.Errorf("the weight between vertices %d and %d is negative: %v", i, cols[p], v)
			}
			if v > top {
				top = v
			}
		}
	}
	_, exponent := math.Frexp(top)
	w := Weights{math.Ldexp(1, min(heaviest-exponent, 1000)&^1), make([]float64, n), make([]float64, n)}
	for i := range n {
		cols, values := m.Row(i)
		if err := meter.Spend(len(cols)); err != nil {
			return Weights{}, err
		}
		degree, linked := 0.0, false
		for p, v := range values {
			if int(cols[p]) == i {
				w.Loop[i] = w.Scale * v
			} else {
				degree, linked = degree+w.Scale*v, linked || v > 0
			}
		}
		if w.Degree[i] = degree; linked && degree < Lightest {
			return Weights{}, ErrRange
		}
	}
	return w, nil
}
