// Package walker finds the area that a corrective stroke means.
//
// It is the random walker of Grady (2006) within the segments that the stroke crosses. The stroke is held at 1 volt,
// earlier strokes at 0, and every cell leaks a little to ground, so that the potential dies away with distance. Of its
// level sets, the stroke takes the one that leaves the cheapest outlines.
package walker

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// Both were chosen with simulated strokes on photographs' marked subjects.
const (
	// reach is the distance, in cells, over which the potential falls to 1/e in a plain area.
	reach = 10
	// cellPrice is what a cell at potential 1/e costs to take, where one cell of outline through a plain area costs 1.
	cellPrice = 0.015
)

// A Walker corrects masks of one picture.
type Walker struct {
	graph  *pixelgraph.Graph
	refine Refiner
	cellOf []int32 // for each vertex but the hubs, which would carry a stroke to distant places
	order  []int   // of those vertices, for elimination
}

// A Refiner carries the labels of the graph's cells to the picture's pixels.
type Refiner func(ctx context.Context, cells *mask.Mask) (*mask.Mask, error)

// New returns a walker on g.
func New(g *pixelgraph.Graph, refine Refiner) *Walker {
	w := &Walker{graph: g, refine: refine}
	for cell, v := range g.Vertex {
		if v >= 0 {
			w.cellOf = append(w.cellOf, int32(cell))
		}
	}
	w.order = slices.DeleteFunc(g.Order(), func(v int) bool { return v >= len(w.cellOf) })
	return w
}

// neighbours visits the cells that are joined to a vertex. The root of a weight lets the walker through more texture.
func (w *Walker) neighbours(v int, visit func(other int, weight float64)) {
	others, weights := w.graph.Weights.Row(v)
	for i, other := range others {
		if int(other) < len(w.cellOf) {
			visit(int(other), math.Sqrt(weights[i]))
		}
	}
}

// Claim returns label 1 at the pixels that go to the target along with those under the stroke, and 0 elsewhere.
// Only segments that the stroke's middle crosses lose any, and none that were painted.
func (w *Walker) Claim(ctx context.Context, s edits.State, stroke edits.Stroke, target uint16) (edits.Map, error) {
	p := w.pose(s, stroke, target)
	if len(p.donors) == 0 {
		return edits.Blank(s.Mask.Width(), len(s.Mask)), nil
	}
	potential, err := p.potentials(ctx)
	if err != nil {
		return nil, err
	}
	area, err := p.pixels(ctx, s.Mask, p.sweep(potential))
	if err != nil {
		return nil, err
	}
	return area.Combine(s.Painted, func(claimed, painted uint16) uint16 { return claimed &^ min(painted, 1) }), nil
}

// potentials solves for the donors' vertices. The others get 0.
func (p *problem) potentials(ctx context.Context) ([]float64, error) {
	number, members := make([]int32, len(p.labels)), []int(nil)
	for v, label := range p.labels {
		if number[v] = -1; p.donors[label] {
			number[v], members = int32(len(members)), append(members, v)
		}
	}
	ground := len(members)
	pinned, volts := []int{ground}, []float64{0}
	starts, columns, values := []int{0}, make([]int32, 0, 6*ground), make([]float64, 0, 6*ground)
	leaks := make([]float64, ground)
	for i, v := range members {
		degree := 1e-9 // so that a lone cell is grounded too
		p.neighbours(v, func(other int, weight float64) {
			if number[other] >= 0 {
				columns, values, degree = append(columns, number[other]), append(values, weight), degree+weight
			}
		})
		leaks[i] = degree / (4 * reach * reach)
		columns, values = append(columns, int32(ground)), append(values, leaks[i])
		starts = append(starts, len(columns))
		if p.seeds[v] {
			pinned, volts = append(pinned, i), append(volts, 1)
		} else if p.painted[v] {
			pinned, volts = append(pinned, i), append(volts, 0)
		}
	}
	order := make([]int, 0, ground+1)
	for i := range members {
		columns = append(columns, int32(i))
	}
	for _, v := range p.order {
		if number[v] >= 0 {
			order = append(order, int(number[v]))
		}
	}
	network, err := sparse.NewSymmetricCSR(append(starts, len(columns)), columns, append(values, leaks...))
	if err != nil {
		return nil, err
	}
	solved, err := spectral.Potentials(ctx, network, pinned, [][]float64{volts}, append(order, ground))
	if err != nil {
		return nil, err
	}
	potential := make([]float64, len(p.labels))
	for i, v := range members {
		potential[v] = solved[0][i]
	}
	return potential, nil
}

// sweep hands vertices to the target by falling potential, and stops where the weight of all outlines, with the price
// of the cells taken, is least. It returns which were taken.
func (p *problem) sweep(potential []float64) []bool {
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
	var cost, least float64
	best := 0
	for i, v := range candidates {
		cost -= cellPrice * math.Log(potential[v])
		p.neighbours(v, func(other int, weight float64) {
			switch labels[other] {
			case labels[v]:
				cost += weight
			case p.target:
				cost -= weight
			}
		})
		if labels[v] = p.target; cost < least {
			least, best = cost, i+1
		}
	}
	for _, v := range candidates[:best] {
		taken[v] = true
	}
	return taken
}
