package walker

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A problem is one stroke, carried from the pixels to the graph's vertices.
type problem struct {
	*Walker
	target         uint16
	donors         map[uint16]bool // the segments that may lose pixels
	labels         []uint16
	seeds, painted []bool
}

func (w *Walker) pose(s edits.State, stroke edits.Stroke, target uint16) *problem {
	// The rim of a wide brush often strays over an outline. It is painted, but nothing spreads from it.
	const coreShare = 0.5
	g, n := w.graph, len(w.cellOf)
	p := &problem{w, target, map[uint16]bool{}, make([]uint16, n), make([]bool, n), make([]bool, n)}
	core := edits.Stroke{Points: stroke.Points, Radius: coreShare * stroke.Radius}.Area(s.Mask.Width(), len(s.Mask))
	for v, cell := range w.cellOf {
		x := g.Bounds.Min.X + lattice.Under(int(cell)%g.Width, g.Width, g.Bounds.Dx())
		y := g.Bounds.Min.Y + lattice.Under(int(cell)/g.Width, g.Height, g.Bounds.Dy())
		p.labels[v], p.painted[v] = s.Mask.At(x, y), s.Painted.At(x, y) != 0
		if p.labels[v] != target && core.At(x, y) != 0 {
			p.seeds[v], p.donors[p.labels[v]] = true, true
		}
	}
	// A thin stroke passes between the cells' centres.
	for y, row := range (edits.Stroke{Points: stroke.Points}).Area(s.Mask.Width(), len(s.Mask)) {
		start := 0
		for _, run := range row {
			for x := start; run.Label != 0 && x < int(run.End); x++ {
				p.seed(image.Pt(x, y), s.Mask.At(x, y))
			}
			start = int(run.End)
		}
	}
	return p
}

// seed marks the cell under a pixel, if it stands for the pixel's segment.
func (p *problem) seed(pixel image.Point, label uint16) {
	g := p.graph
	if label == p.target || !pixel.In(g.Bounds) {
		return
	}
	at := pixel.Sub(g.Bounds.Min)
	v := g.Vertex[lattice.Under(at.Y, g.Bounds.Dy(), g.Height)*g.Width+lattice.Under(at.X, g.Bounds.Dx(), g.Width)]
	if v >= 0 && p.labels[v] == label {
		p.seeds[v], p.donors[label] = true, true
	}
}

// What a cell's surroundings say of one donor's pixels in it. The first two are also the labels given to the refiner.
const (
	keeps = 1 << iota
	loses
)

// margin is how far, in cells, refining can move an outline.
const margin = 2

// pixels carries the taken vertices to the picture. Only outlines that are new are refined: where a donor is taken up
// to its edge, that edge stays exactly where it was.
func (p *problem) pixels(ctx context.Context, labels edits.Map, taken []bool) (edits.Map, error) {
	g := p.graph
	cells, window := mask.New(g.Width, g.Height), image.Rectangle{}
	for v, cell := range p.cellOf {
		if x, y := int(cell)%g.Width, int(cell)/g.Width; taken[v] {
			cells.Labels[cell], window = loses, window.Union(image.Rect(x, y, x+1, y+1))
		} else if p.donors[p.labels[v]] {
			cells.Labels[cell] = keeps
		}
	}
	window = window.Inset(-margin).Intersect(image.Rect(0, 0, g.Width, g.Height))
	verdicts := p.verdicts(cells)
	lattice.Spread(g.Width, g.Height, func(cell int) bool { return cells.Labels[cell] != 0 },
		func(to, from int) { cells.Labels[to] = cells.Labels[from] })
	refined, err := p.refine(ctx, cells)
	if err != nil {
		return nil, err
	}

	left := func(column int) int { return g.Bounds.Min.X + column*g.Bounds.Dx()/g.Width }
	top := func(row int) int { return g.Bounds.Min.Y + row*g.Bounds.Dy()/g.Height }
	area := edits.Blank(refined.Width, refined.Height)
	for cellRow := window.Min.Y; cellRow < window.Max.Y; cellRow++ {
		for y := top(cellRow); y < top(cellRow+1); y++ {
			old, fine := labels[y], refined.Labels[y*refined.Width:]
			row := edits.Row{}.Extend(left(window.Min.X), 0)
			for column, x := window.Min.X, left(window.Min.X); column < window.Max.X; {
				for int(old[0].End) <= x {
					old = old[1:]
				}
				end, verdict := min(int(old[0].End), left(column+1)), uint16(keeps)
				if around := verdicts[old[0].Label]; around != nil {
					if verdict = uint16(around[cellRow*g.Width+column]); verdict != keeps && verdict != loses {
						verdict, end = fine[x], runs.End(fine[:end], x)
					}
				}
				if row, x = row.Extend(end, verdict/loses), end; x == left(column+1) {
					column++
				}
			}
			area[y] = row.Extend(refined.Width, 0)
		}
	}
	return area, nil
}

// verdicts says, for each donor and cell, what becomes of the donor's cells within the margin.
func (p *problem) verdicts(cells *mask.Mask) map[uint16][]uint8 {
	verdicts := map[uint16][]uint8{}
	for donor := range p.donors {
		verdicts[donor] = make([]uint8, len(cells.Labels))
	}
	for v, cell := range p.cellOf {
		around := verdicts[p.labels[v]]
		if around == nil {
			continue
		}
		x, y := int(cell)%cells.Width, int(cell)/cells.Width
		for row := max(y-margin, 0); row <= min(y+margin, cells.Height-1); row++ {
			for column := max(x-margin, 0); column <= min(x+margin, cells.Width-1); column++ {
				around[row*cells.Width+column] |= uint8(cells.Labels[cell])
			}
		}
	}
	return verdicts
}
