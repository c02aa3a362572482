package walker

import (
	"context"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/internal/refine"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func (w *Walker) pose(m, strokes *mask.Mask, target uint16) *correction {
	g := w.graph
	p := &correction{graph: g, target: target, isNew: !slices.Contains(m.Labels, target), donors: map[uint16]bool{}}
	for node, v := range g.Vertex {
		if v >= 0 {
			x := g.Bounds.Min.X + lattice.Under(node%g.Width, g.Width, g.Bounds.Dx())
			y := g.Bounds.Min.Y + lattice.Under(node/g.Width, g.Height, g.Bounds.Dy())
			mark := strokes.Labels[y*m.Width+x]
			p.nodeOf, p.labels, p.fixed = append(p.nodeOf, node), append(p.labels, m.Labels[y*m.Width+x]), append(p.fixed, mark != 0 && mark != target)
		}
	}
	// A thin stroke passes between the nodes' centres, so any pixel seeds a node that stands for its segment.
	p.seeds = make([]bool, len(p.labels))
	for y := range g.Bounds.Dy() {
		first, nodes := (g.Bounds.Min.Y+y)*m.Width+g.Bounds.Min.X, g.Vertex[lattice.Under(y, g.Bounds.Dy(), g.Height)*g.Width:]
		for x, row := 0, strokes.Labels[first:][:g.Bounds.Dx()]; x < len(row); x++ {
			if row[x] != target {
				x = runs.End(row, x) - 1
			} else if v, label := nodes[lattice.Under(x, len(row), g.Width)], m.Labels[first+x]; v >= 0 && label != target && label == p.labels[v] {
				p.seeds[v], p.donors[label] = true, true
			}
		}
	}
	return p
}

// What a node's surroundings say of one donor's pixels in it. The first two are also the labels given to the refiner.
const (
	keeps = 1 << iota
	loses
)

// margin is how far, in nodes, refining can move an outline.
const margin = 2

// handOver carries the taken vertices to the picture. Only outlines that are new are refined: where a donor is taken up
// to its edge, that edge stays exactly where it was.
func (p *correction) handOver(ctx context.Context, m, strokes *mask.Mask, taken []bool, refiner *refine.Refiner) error {
	g := p.graph
	nodes, window := mask.New(g.Width, g.Height), image.Rectangle{}
	for v, node := range p.nodeOf {
		if x, y := node%g.Width, node/g.Width; taken[v] {
			nodes.Labels[node], window = loses, window.Union(image.Rect(x, y, x+1, y+1))
		} else if p.donors[p.labels[v]] {
			nodes.Labels[node] = keeps
		}
	}
	window = window.Inset(-margin).Intersect(image.Rect(0, 0, g.Width, g.Height))
	verdicts := p.verdicts(nodes)
	lattice.Spread(g.Width, g.Height, func(node int) bool { return nodes.Labels[node] != 0 },
		func(to, from int) { nodes.Labels[to] = nodes.Labels[from] })
	refined, err := refiner.Upsample(ctx, nodes)
	if err != nil {
		return err
	}

	left := func(column int) int { return g.Bounds.Min.X + column*g.Bounds.Dx()/g.Width }
	top := func(row int) int { return g.Bounds.Min.Y + row*g.Bounds.Dy()/g.Height }
	for row := window.Min.Y; row < window.Max.Y; row++ {
		for column := window.Min.X; column < window.Max.X; column++ {
			label, verdict := p.target, uint8(keeps)
			for y := top(row); y < top(row+1); y++ {
				for i, end := y*m.Width+left(column), y*m.Width+left(column+1); i < end; i++ {
					if m.Labels[i] != label {
						if label, verdict = m.Labels[i], keeps; p.donors[label] {
							verdict = verdicts[label][row*g.Width+column]
						}
					}
					lost := verdict == loses || verdict != keeps && refined.Labels[i] == loses
					if mark := strokes.Labels[i]; refined.Labels[i] != 0 && (mark == p.target || mark == 0 && lost) {
						m.Labels[i] = p.target
					}
				}
			}
		}
	}
	return nil
}

// verdicts says, for each donor and node, what becomes of the donor's nodes within the margin.
func (p *correction) verdicts(nodes *mask.Mask) map[uint16][]uint8 {
	verdicts := map[uint16][]uint8{}
	for donor := range p.donors {
		verdicts[donor] = make([]uint8, len(nodes.Labels))
	}
	for v, node := range p.nodeOf {
		around := verdicts[p.labels[v]]
		if around == nil {
			continue
		}
		x, y := node%nodes.Width, node/nodes.Width
		for row := max(y-margin, 0); row <= min(y+margin, nodes.Height-1); row++ {
			for column := max(x-margin, 0); column <= min(x+margin, nodes.Width-1); column++ {
				around[row*nodes.Width+column] |= uint8(nodes.Labels[node])
			}
		}
	}
	return verdicts
}
