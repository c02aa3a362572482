package walker

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/internal/refine"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func (w *Walker) pose(m, strokes *mask.Mask, target uint16) *correction {
	g := w.graph
	p := &correction{graph: g, target: target, donors: map[uint16]bool{}}
	for cell, v := range g.Vertex {
		if v >= 0 {
			x := g.Bounds.Min.X + lattice.Under(cell%g.Width, g.Width, g.Bounds.Dx())
			y := g.Bounds.Min.Y + lattice.Under(cell/g.Width, g.Height, g.Bounds.Dy())
			mark := strokes.Labels[y*m.Width+x]
			p.cellOf, p.labels, p.fixed = append(p.cellOf, cell), append(p.labels, m.Labels[y*m.Width+x]), append(p.fixed, mark != 0 && mark != target)
		}
	}
	// A thin stroke passes between the cells' centres, so any pixel seeds a cell that stands for its segment.
	p.seeds = make([]bool, len(p.labels))
	for y := range g.Bounds.Dy() {
		first, cells := (g.Bounds.Min.Y+y)*m.Width+g.Bounds.Min.X, g.Vertex[lattice.Under(y, g.Bounds.Dy(), g.Height)*g.Width:]
		for x, row := 0, strokes.Labels[first:][:g.Bounds.Dx()]; x < len(row); x++ {
			if row[x] != target {
				x = runs.End(row, x) - 1
			} else if v, label := cells[lattice.Under(x, len(row), g.Width)], m.Labels[first+x]; v >= 0 && label != target && label == p.labels[v] {
				p.seeds[v], p.donors[label] = true, true
			}
		}
	}
	return p
}

// What a cell's surroundings say of one donor's pixels in it. The first two are also the labels given to the refiner.
const (
	keeps = 1 << iota
	loses
)

// margin is how far, in cells, refining can move an outline.
const margin = 2

// handOver carries the taken vertices to the picture. Only outlines that are new are refined: where a donor is taken up
// to its edge, that edge stays exactly where it was.
func (p *correction) handOver(ctx context.Context, m, strokes *mask.Mask, taken []bool, refiner *refine.Refiner) error {
	g := p.graph
	cells, window := mask.New(g.Width, g.Height), image.Rectangle{}
	for v, cell := range p.cellOf {
		if x, y := cell%g.Width, cell/g.Width; taken[v] {
			cells.Labels[cell], window = loses, window.Union(image.Rect(x, y, x+1, y+1))
		} else if p.donors[p.labels[v]] {
			cells.Labels[cell] = keeps
		}
	}
	window = window.Inset(-margin).Intersect(image.Rect(0, 0, g.Width, g.Height))
	verdicts := p.verdicts(cells)
	lattice.Spread(g.Width, g.Height, func(cell int) bool { return cells.Labels[cell] != 0 },
		func(to, from int) { cells.Labels[to] = cells.Labels[from] })
	refined, err := refiner.Upsample(ctx, cells)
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

// verdicts says, for each donor and cell, what becomes of the donor's cells within the margin.
func (p *correction) verdicts(cells *mask.Mask) map[uint16][]uint8 {
	verdicts := map[uint16][]uint8{}
	for donor := range p.donors {
		verdicts[donor] = make([]uint8, len(cells.Labels))
	}
	for v, cell := range p.cellOf {
		around := verdicts[p.labels[v]]
		if around == nil {
			continue
		}
		x, y := cell%cells.Width, cell/cells.Width
		for row := max(y-margin, 0); row <= min(y+margin, cells.Height-1); row++ {
			for column := max(x-margin, 0); column <= min(x+margin, cells.Width-1); column++ {
				around[row*cells.Width+column] |= uint8(cells.Labels[cell])
			}
		}
	}
	return verdicts
}
