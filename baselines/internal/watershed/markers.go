package watershed

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Params are the constants by which markers are chosen.
type Params struct {
	// Lightness, RedGreen, YellowBlue and Roughness weigh the parts of a feature vector. Lightness is at most 1.
	Lightness, RedGreen, YellowBlue, Roughness float32
	// Contrast weighs the distance between two regions' features against the mean height of their border.
	Contrast float32
	// AreaPower sets how much more readily small regions merge than large ones.
	AreaPower float32
	// Distinct is the cost above which regions stay apart, at the middle level of detail.
	Distinct float32
}

// Fitted holds the constants that baselines/internal/watershed/fit finds on the training set of BSDS500.
var Fitted = Params{
	Lightness: 0.7, RedGreen: 3, YellowBlue: 2.5714285, Roughness: 60, Contrast: 2, AreaPower: 0.35714287, Distinct: 39.59549,
}

const (
	// gridCells is about the size of the grid, unless k needs more cells to give enough basins.
	gridCells      = 10000
	cellsPerRegion = 64
	// detailRange is the factor by which the cost that keeps regions apart falls from no detail to full detail.
	detailRange = 25
)

// Segment floods from k markers of its own choice, or from fewer if there are fewer basins. With k = 0 their number
// follows from detail, which is between 0 and 1.
func (t *Terrain) Segment(ctx context.Context, k int, detail float64, p Params) (*mask.Mask, error) {
	s := newGrid(ctx, t, max(gridCells, cellsPerRegion*k), p)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	basins := newFlood[int32](s.relief)
	minima := basins.seedMinima()
	if err := basins.run(ctx); err != nil {
		return nil, err
	}
	limit := float32(math.Inf(1))
	if k == 0 {
		k, limit = 2, p.Distinct*float32(math.Pow(detailRange, 0.5-detail))
	}
	labelOf, err := newMerger(s, basins.labels, len(minima), p).merge(ctx, k, limit)
	if err != nil {
		return nil, err
	}
	cells := make([]uint16, len(basins.labels))
	for i, basin := range basins.labels {
		cells[i] = labelOf[basin]
	}
	f := newFlood[uint16](t.relief)
	s.markInsides(f, cells)
	for _, i := range minima {
		s.markLowest(f, int(i), cells[i])
	}
	return t.finish(ctx, f)
}

// markInsides labels the pixels of each cell that touches no cell of another label.
func (s *grid) markInsides(f *flood[uint16], cells []uint16) {
	agrees := func(i int, label uint16) bool { return cells[i] == label || cells[i] == 0 }
	for row := range s.size.Y {
		pixels := f.labels[f.index(0, row*s.side):][:f.size.X]
		start, last := 0, uint16(0)
		for x := range s.size.X + 1 { // the frame ends the last run
			i := s.index(x, row)
			label := cells[i]
			if !agrees(i-1, label) || !agrees(i+1, label) || !agrees(i-s.stride, label) || !agrees(i+s.stride, label) {
				label = 0
			}
			if label != last {
				runs.Fill(pixels[start*s.side:min(x*s.side, len(pixels))], last)
				start, last = x, label
			}
		}
		for y := row*s.side + 1; y < min((row+1)*s.side, f.size.Y); y++ {
			copy(f.labels[f.index(0, y):], pixels)
		}
	}
}

// markLowest labels the lowest pixel of a cell, so that a region too thin to have an inside still has a marker.
func (s *grid) markLowest(f *flood[uint16], cell int, label uint16) {
	box := image.Rect(0, 0, s.side, s.side).Add(image.Pt(cell%s.stride, cell/s.stride-1).Mul(s.side))
	box = box.Intersect(image.Rectangle{Max: f.size})
	lowest := f.index(box.Min.X, box.Min.Y)
	if f.labels[lowest] != 0 {
		return
	}
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for i := f.index(box.Min.X, y); i < f.index(box.Max.X, y); i++ {
			if f.height[i] < f.height[lowest] {
				lowest = i
			}
		}
	}
	f.labels[lowest] = label
}
