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

// A pin holds a node at a label.
type pin struct {
	node  int
	label uint16
}

// pins carries the markers to the grid. A single marked pixel is enough to pin a node, so thin strokes survive.
// Where labels share a node, the one with more pixels has it, unless another has no other node.
func (w *Walker) pins(markers *mask.Mask) []pin {
	claims := map[pin]int{}
	for p, sum := range w.markedColors(markers) {
		rgb := sum.Mean()
		p.node = w.closestInColor(p.node, cielab.FromSRGB(rgb[0], rgb[1], rgb[2]))
		claims[p] += sum.Count
	}
	var pins []pin
	nodesOf := map[uint16]int{}
	for p := range claims {
		pins = append(pins, p)
		nodesOf[p.label]++
	}
	hasOtherNodes := func(p pin) int { return min(nodesOf[p.label]-1, 1) }
	slices.SortFunc(pins, func(a, b pin) int {
		return cmp.Or(a.node-b.node, hasOtherNodes(a)-hasOtherNodes(b), claims[b]-claims[a], int(a.label)-int(b.label))
	})
	return slices.CompactFunc(pins, func(a, b pin) bool { return a.node == b.node })
}

// markedColors sums, for each node and label, the picture's sRGB colours under the markers.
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
		nodeRow := lattice.Under(y, height, g.Height)
		for x, label := range row {
			if rgba := pixels[4*x:][:4]; label != 0 && rgba[3] != 0 {
				p := pin{nodeRow*g.Width + lattice.Under(x, width, g.Width), label}
				if sums[p] == nil {
					sums[p] = new(cielab.Sum)
				}
				sums[p].Add([3]float32{float32(rgba[0]), float32(rgba[1]), float32(rgba[2])})
			}
		}
	}
	return sums
}

// closestInColor returns the node itself, unless one around it is much nearer the colour. A stroke close to an outline
// may fall in a node that lies mostly beyond it, and a pin there would claim the wrong region.
func (w *Walker) closestInColor(node int, color [3]float32) int {
	g := w.graph
	best, least := node, cielab.SquaredDistance(g.Colors[node], color)/4-1
	x, y := node%g.Width, node/g.Width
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
