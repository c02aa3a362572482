package walker

import (
	"cmp"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A pin holds a cell at a label.
type pin struct {
	cell  int
	label uint16
}

// pins carries the markers to the grid. A single marked pixel is enough to pin a cell, so thin strokes survive.
// Where labels share a cell, the one with more pixels has it, unless another has no other cell.
func (w *Walker) pins(markers *mask.Mask) []pin {
	claims := map[pin]int{}
	for p, sum := range w.markedColors(markers) {
		rgb := sum.Mean()
		p.cell = w.closestInColor(p.cell, cielab.FromSRGB(rgb[0], rgb[1], rgb[2]))
		claims[p] += sum.Count
	}
	var pins []pin
	cellsOf := map[uint16]int{}
	for p := range claims {
		pins = append(pins, p)
		cellsOf[p.label]++
	}
	hasOtherCells := func(p pin) int { return min(cellsOf[p.label]-1, 1) }
	slices.SortFunc(pins, func(a, b pin) int {
		return cmp.Or(a.cell-b.cell, hasOtherCells(a)-hasOtherCells(b), claims[b]-claims[a], int(a.label)-int(b.label))
	})
	return slices.CompactFunc(pins, func(a, b pin) bool { return a.cell == b.cell })
}

// markedColors sums, for each cell and label, the picture's sRGB colours under the markers.
func (w *Walker) markedColors(markers *mask.Mask) map[pin]*cielab.Sum {
	g := w.graph
	width, height := g.Bounds.Dx(), g.Bounds.Dy()
	sums, pixels := map[pin]*cielab.Sum{}, make([]uint8, 4*width)
	for y := range height {
		row := markers.Labels[(g.Bounds.Min.Y+y)*markers.Width+g.Bounds.Min.X:][:width]
		if row[0] == 0 && runs.End(row, 0) == width {
			continue
		}
		w.picture.Row(pixels, g.Bounds.Min.X, g.Bounds.Min.Y+y)
		if w.gray {
			raster.Desaturate(pixels)
		}
		cellRow := lattice.Under(y, height, g.Height)
		for x, label := range row {
			if rgba := pixels[4*x:][:4]; label != 0 && rgba[3] != 0 {
				p := pin{cellRow*g.Width + lattice.Under(x, width, g.Width), label}
				if sums[p] == nil {
					sums[p] = new(cielab.Sum)
				}
				sums[p].Add([3]float32{float32(rgba[0]), float32(rgba[1]), float32(rgba[2])})
			}
		}
	}
	return sums
}

// closestInColor returns the cell itself, unless one around it is much nearer the colour. A stroke close to an outline
// may fall in a cell that lies mostly beyond it, and a pin there would claim the wrong region.
func (w *Walker) closestInColor(cell int, color [3]float32) int {
	g := w.graph
	best, least := cell, cielab.SquaredDistance(g.Colors[cell], color)/4-1
	x, y := cell%g.Width, cell/g.Width
	around := image.Rect(x-1, y-1, x+2, y+2).Intersect(image.Rect(0, 0, g.Width, g.Height))
	for y := around.Min.Y; y < around.Max.Y; y++ {
		for other := y*g.Width + around.Min.X; other < y*g.Width+around.Max.X; other++ {
			if distance := cielab.SquaredDistance(g.Colors[other], color); g.Vertex[other] >= 0 && distance < least {
				best, least = other, distance
			}
		}
	}
	return best
}
