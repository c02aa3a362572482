package walker

import (
	"context"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// A circuit is some of the graph's vertices with the weights as conductances, and a few terminals after them. Ties to
// the terminals are priors: Grady, "Multilabel Random Walker Image Segmentation Using Prior Models" (2005).
type circuit struct {
	weights *sparse.Symmetric
	order   []int // of elimination
	number  []int // of each of the graph's vertices in the circuit, or -1
	members int
}

// A tie returns the terminal that a vertex of the given degree is tied to, and the weight.
type tie func(vertex int, degree float64) (terminal int, weight float64)

// newCircuit joins the member vertices by the conductances for their weights.
func newCircuit(g *pixelgraph.Graph, member func(vertex int) bool, conductance func(a, b int, weight float64) float64, terminals int, tied tie) (c circuit, err error) {
	c.number = make([]int, g.Weights.Size())
	for v := range c.number {
		if c.number[v] = -1; member(v) {
			c.number[v], c.members = c.members, c.members+1
		}
	}
	starts, columns, values := []int{0}, make([]int32, 0, 6*c.members), make([]float64, 0, 6*c.members)
	tiedMembers, ties := make([][]int32, terminals), make([][]float64, terminals)
	for v, i := range c.number {
		if i < 0 {
			continue
		}
		degree := 0.0
		others, weights := g.Weights.Row(v)
		for k, other := range others {
			if j := c.number[other]; j >= 0 {
				weight := conductance(v, int(other), weights[k])
				columns, values, degree = append(columns, int32(j)), append(values, weight), degree+weight
			}
		}
		if terminals > 0 {
			t, weight := tied(v, degree)
			columns, values = append(columns, int32(c.members+t)), append(values, weight)
			tiedMembers[t], ties[t] = append(tiedMembers[t], int32(i)), append(ties[t], weight)
		}
		starts = append(starts, len(columns))
	}
	for _, v := range g.Order() {
		if c.number[v] >= 0 {
			c.order = append(c.order, c.number[v])
		}
	}
	for t := range terminals {
		columns, values = append(columns, tiedMembers[t]...), append(values, ties[t]...)
		starts, c.order = append(starts, len(columns)), append(c.order, c.members+t)
	}
	c.weights, err = sparse.NewSymmetricCSR(starts, columns, values)
	return c, err
}

// potentials holds the pinned members and terminals at 1 volt where held has the label, and at 0 elsewhere. It returns
// the circuit's potentials for each of the labels.
func (c circuit) potentials(ctx context.Context, pinned, held, labels []int) ([][]float64, error) {
	volts := make([][]float64, len(labels))
	for i, label := range labels {
		volts[i] = make([]float64, len(held))
		for j := range held {
			if held[j] == label {
				volts[i][j] = 1
			}
		}
	}
	return spectral.Potentials(ctx, c.weights, pinned, volts, c.order)
}
