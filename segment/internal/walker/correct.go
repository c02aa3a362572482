package walker

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/refine"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// These were chosen with simulated strokes on photographs' marked subjects.
const (
	// reach is the distance, in nodes, over which the potential falls to 1/e in a plain area.
	reach = 10
	// nodeCost is what a node at potential 1/e costs to take, where one node of outline through a plain area costs 1.
	nodeCost = 0.015

	// A new segment may be an object that the contours hardly show, so colour has a say. A node that is more like the stroke
	// than like its surroundings gains up to likenessGain, and a weight falls to 1/e at the L*a*b* distance colorScale.
	newNodeCost  = 0.03
	likenessGain = 0.1
	colorScale   = 50
	// peakShare is the share of its peak under which the cost must fall. A slight dip is no outline.
	peakShare = 0.8
)

// A correction is one stroke, carried from the pixels to the graph's vertices. Hubs take no part, since they would
// carry it to distant places.
type correction struct {
	graph        *pixelgraph.Graph
	nodeOf       []int // for each vertex
	target       uint16
	isNew        bool            // The mask does not have the target yet.
	donors       map[uint16]bool // the segments that may lose pixels
	labels       []uint16
	seeds, fixed []bool
}

// Correct returns a copy of m in which the target has the pixels that go with those that strokes marks with it. Only
// the segments under them lose any, and none that strokes marks with another label.
//
// The stroke is held at 1 volt, the other marks at 0, and every node leaks a little to ground, so that the potential dies
// away with distance. Of its level sets, the stroke takes the one that leaves the cheapest outlines. For a new segment the
// stroke's own trail is no answer, however cheap: it takes the level set at which the cost has fallen furthest.
func (w *Walker) Correct(ctx context.Context, m, strokes *mask.Mask, target uint16, refiner *refine.Refiner) (*mask.Mask, error) {
	p, corrected := w.pose(m, strokes, target), &mask.Mask{Width: m.Width, Height: m.Height, Labels: slices.Clone(m.Labels)}
	if len(p.donors) == 0 {
		return corrected, nil
	}
	potential, err := p.potentials(ctx)
	if err != nil {
		return nil, err
	}
	return corrected, p.handOver(ctx, corrected, strokes, p.sweep(potential), refiner)
}

// neighbours visits the nodes that are joined to a vertex.
func (p *correction) neighbours(v int, visit func(other int, weight float64)) {
	others, weights := p.graph.Weights.Row(v)
	for i, other := range others {
		if int(other) < len(p.nodeOf) {
			visit(int(other), p.conductance(v, int(other), weights[i]))
		}
	}
}

// conductance takes a root of the weight, which lets the walker through more texture.
func (p *correction) conductance(a, b int, weight float64) float64 {
	if !p.isNew {
		return math.Sqrt(weight)
	}
	return math.Sqrt(math.Sqrt(weight)) * math.Exp(-math.Sqrt(p.squaredDifference(a, b))/colorScale)
}

func (p *correction) squaredDifference(a, b int) float64 {
	return float64(cielab.SquaredDistance(p.graph.Colors[p.nodeOf[a]], p.graph.Colors[p.nodeOf[b]]))
}

// likeness returns a function that says, from -1 to 1, how much commoner a vertex's colour is under the stroke than around it.
func (p *correction) likeness(around []int) func(v int) float64 {
	const samples, bandwidth = 64, 12
	density := func(v int, among []int) float64 {
		var sum, count float64
		for i := 0; i < len(among); i += len(among)/samples + 1 {
			sum, count = sum+math.Exp(-p.squaredDifference(v, among[i])/(bandwidth*bandwidth)), count+1
		}
		return sum / count
	}
	var under []int
	for v, seed := range p.seeds {
		if seed {
			under = append(under, v)
		}
	}
	return func(v int) float64 {
		own, other := density(v, under), density(v, around)
		return (own - other) / (own + other + 1e-4)
	}
}

// potentials solves for the donors' vertices. The others get 0.
func (p *correction) potentials(ctx context.Context) ([]float64, error) {
	leak := func(_ int, degree float64) (int, float64) { return 0, (degree + 1e-9) / (4 * reach * reach) } // of a lone node too
	c, err := newCircuit(p.graph, func(v int) bool { return v < len(p.labels) && p.donors[p.labels[v]] }, p.conductance, 1, leak)
	if err != nil {
		return nil, err
	}
	pinned, held := []int{c.members}, []int{0}
	for v, i := range c.number[:len(p.labels)] {
		if p.seeds[v] {
			pinned, held = append(pinned, i), append(held, 1)
		} else if i >= 0 && p.fixed[v] {
			pinned, held = append(pinned, i), append(held, 0)
		}
	}
	solved, err := c.potentials(ctx, pinned, held, []int{1})
	if err != nil {
		return nil, err
	}
	potential := make([]float64, len(p.labels))
	for v := range potential {
		if i := c.number[v]; i >= 0 {
			potential[v] = solved[0][i]
		}
	}
	return potential, nil
}

// sweep hands vertices to the target by falling potential, and stops where the weight of all outlines, with the cost
// of the nodes taken, is least. It returns which were taken.
func (p *correction) sweep(potential []float64) []bool {
	const faintest = 1e-3
	labels, taken := slices.Clone(p.labels), slices.Clone(p.seeds)
	var candidates []int
	for v, volts := range potential {
		if p.seeds[v] {
			labels[v] = p.target
		} else if volts > faintest {
			candidates = append(candidates, v)
		}
	}
	slices.SortFunc(candidates, func(a, b int) int { return cmp.Or(cmp.Compare(potential[b], potential[a]), a-b) })
	var cost, peak, least float64
	best, likeness := 0, p.likeness(candidates)
	for i, v := range candidates {
		if p.isNew {
			peak, cost = max(peak, cost), cost-newNodeCost*math.Log(potential[v])-likenessGain*likeness(v)
		} else {
			cost -= nodeCost * math.Log(potential[v])
		}
		p.neighbours(v, func(other int, weight float64) {
			switch labels[other] {
			case labels[v]:
				cost += weight
			case p.target:
				cost -= weight
			}
		})
		if labels[v] = p.target; cost-peakShare*peak < least {
			least, best = cost-peakShare*peak, i+1
		}
	}
	for _, v := range candidates[:best] {
		taken[v] = true
	}
	return taken
}
