package segment

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/lattice"
)

// NormalizedCut returns Shi and Malik's measure of the mask on the result's graph, or NaN if it has none: the sum, over
// the segments, of the weight that leaves one over the weight of all its edges. Lower is better, for one number of segments.
//
// A node belongs to the segment of the pixel at its centre, and a hub to the one that it is most strongly tied to.
func (r *Result) NormalizedCut() float64 {
	if r.Graph == nil || r.Mask == nil {
		return math.NaN()
	}
	labels := r.vertexLabels()
	cuts, volumes := make([]float64, int(slices.Max(labels))+1), make([]float64, int(slices.Max(labels))+1)
	for v, label := range labels {
		others, weights := r.Graph.Weights.Row(v)
		for i, other := range others {
			if volumes[label] += weights[i]; labels[other] != label {
				cuts[label] += weights[i]
			}
		}
	}
	sum := 0.0
	for label, cut := range cuts {
		if cut > 0 {
			sum += cut / volumes[label]
		}
	}
	return sum
}

func (r *Result) vertexLabels() []uint16 {
	g, m := r.Graph, r.Mask
	nodes := make([]uint16, len(g.Vertex))
	for node := range nodes {
		x, y := lattice.Under(node%g.Width, g.Width, g.Bounds.Dx()), lattice.Under(node/g.Width, g.Height, g.Bounds.Dy())
		nodes[node] = m.Labels[(g.Bounds.Min.Y+y)*m.Width+g.Bounds.Min.X+x]
	}
	if slices.Contains(nodes, 0) { // A node's centre may be left out while other pixels of it are kept.
		lattice.Spread(g.Width, g.Height, func(node int) bool { return nodes[node] != 0 }, func(to, from int) { nodes[to] = nodes[from] })
	}
	labels := make([]uint16, g.Weights.Size())
	for node, v := range g.Vertex {
		if v >= 0 {
			labels[v] = nodes[node]
		}
	}
	for hub, firstHub := len(labels)-1, len(labels)-g.Hubs; hub >= firstHub; hub-- {
		ties := make([]float64, int(slices.Max(labels))+1)
		others, weights := g.Weights.Row(hub)
		for i, other := range others {
			if int(other) < firstHub {
				ties[labels[other]] += weights[i]
			}
		}
		labels[hub] = uint16(floats.MaxIdx(ties))
	}
	return labels
}
