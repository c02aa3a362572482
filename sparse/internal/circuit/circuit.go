// Package circuit solves for the voltages in a graph of conductances, some of whose vertices are pinned.
package circuit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/cholesky"
	"github.com/spectralseg/spectralseg/sparse/internal/conductance"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
)

// Network is a graph with pins, ready to be solved. The unknowns are the free vertices: those that are joined to a pin
// by some path, but are not pinned.
type Network struct {
	weights *sparse.Symmetric
	scaled  conductance.Weights
	pinned  []int
	free    []int
	number  []int             // each vertex's place in free, or -1
	inner   *sparse.Symmetric // the weights among the free vertices

	factor *cholesky.Factor // nil if conjugate gradients are to be used
	rank   []int32
}

// New prepares a network. order lists all vertices in the order to eliminate them, or is nil.
func New(ctx context.Context, weights *sparse.Symmetric, pinned, order []int) (*Network, error) {
	if weights == nil {
		return nil, errors.New("the matrix is nil")
	}
	scaled, err := conductance.Measure(ctx, weights)
	if err != nil {
		return nil, err
	}
	c := &Network{weights: weights, scaled: scaled, pinned: pinned}
	if err := c.findFree(); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c.inner = weights.Submatrix(c.free)
	budget := ordering.Worthwhile(c.inner)
	if order != nil {
		if _, err := cholesky.Invert(order, weights.Size()); err != nil {
			return nil, err
		}
		order, budget = c.restrict(order), ordering.Largest
	}
	if err := c.factorize(ctx, order, budget); err != nil && !errors.Is(err, ordering.ErrTooLarge) {
		return nil, err
	}
	return c, nil
}

func (c *Network) findFree() error {
	component, count := c.weights.Components()
	reached := make([]bool, count)
	c.number = make([]int, len(component))
	for _, i := range c.pinned {
		if i < 0 || i >= len(component) {
			return fmt.Errorf("the pinned vertex %d is not in a graph of %d", i, len(component))
		}
		if c.number[i] < 0 {
			return fmt.Errorf("vertex %d is pinned twice", i)
		}
		c.number[i], reached[component[i]] = -1, true
	}
	for i, piece := range component {
		if c.number[i] < 0 || !reached[piece] {
			c.number[i] = -1
		} else {
			c.number[i], c.free = len(c.free), append(c.free, i)
		}
	}
	return nil
}

// restrict turns an order of all vertices into one of the free ones.
func (c *Network) restrict(order []int) []int {
	kept := make([]int, 0, len(c.free))
	for _, i := range order {
		if c.number[i] >= 0 {
			kept = append(kept, c.number[i])
		}
	}
	return kept
}

// links calls visit for each edge from pin number pin to free vertex number free, with its scaled weight.
func (c *Network) links(visit func(pin, free int, weight float64)) {
	for pin, i := range c.pinned {
		cols, values := c.weights.Row(i)
		for p, j := range cols {
			if c.number[j] >= 0 {
				visit(pin, c.number[j], c.scaled.Scale*values[p])
			}
		}
	}
}

func (c *Network) factorize(ctx context.Context, order []int, budget ordering.Budget) error {
	plan, err := cholesky.Analyze(ctx, c.inner, order, budget)
	if err != nil {
		return err
	}
	ground := make([]float64, len(c.free))
	c.links(func(_, free int, weight float64) { ground[plan.Rank[free]] += weight })
	c.rank = plan.Rank
	c.factor, err = plan.FactorLaplacian(ctx, c.scaled.Scale, ground)
	return err
}

// solve replaces currents into the free vertices by their voltages, with all pins at zero.
func (c *Network) solve(ctx context.Context, x []kernel.Quad) error {
	if c.factor == nil {
		err := c.iterate(ctx, x)
		if !errors.Is(err, errNoConvergence) {
			return err
		}
		if failed := c.factorize(ctx, nil, ordering.LastResort); failed != nil {
			return fmt.Errorf("%w, and %w", err, failed)
		}
	}
	return c.factor.SolveRanked(ctx, x, c.rank, make([]kernel.Quad, c.factor.Length()))
}

// Voltages returns the voltage of every vertex for up to four sets of voltages at the pins. It is NaN where no pin reaches.
func (c *Network) Voltages(ctx context.Context, values [][]float64) ([][]float64, error) {
	var unit kernel.Quad // the scaled weights leave no room for large values
	for f, held := range values {
		unit[f] = math.SmallestNonzeroFloat64
		for _, v := range held {
			unit[f] = max(unit[f], math.Abs(v))
		}
	}
	x := make([]kernel.Quad, len(c.free))
	c.links(func(pin, free int, weight float64) {
		for f, held := range values {
			x[free][f] += weight * (held[pin] / unit[f])
		}
	})
	if err := c.solve(ctx, x); err != nil {
		return nil, err
	}
	voltages := make([][]float64, len(values))
	for f, held := range values {
		voltages[f] = slices.Repeat([]float64{math.NaN()}, len(c.number))
		for pin, i := range c.pinned {
			voltages[f][i] = held[pin]
		}
		for k, i := range c.free {
			voltages[f][i] = unit[f] * x[k][f]
		}
	}
	return voltages, nil
}

// Resistance returns the effective resistance between a vertex and the pins joined together.
func (c *Network) Resistance(ctx context.Context, vertex int) (float64, error) {
	if slices.Contains(c.pinned, vertex) {
		return 0, nil
	}
	k := c.number[vertex]
	if k < 0 {
		return math.Inf(1), nil
	}
	x := make([]kernel.Quad, len(c.free))
	x[k][0] = 1
	err := c.solve(ctx, x)
	return x[k][0] * c.scaled.Scale, err
}
