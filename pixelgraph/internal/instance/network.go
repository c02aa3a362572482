// Package instance is the instance segmentation: a U-Net marks the nodes of instances, of their cores and of thin lines,
// and a watershed grows the cores. tools/fit/instances.py is the same network in PyTorch, where it is trained.
package instance

import (
	"context"
	_ "embed"
	"image"
	"sync"

	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

//go:embed instance.safetensors
var weights []byte

var trained = sync.OnceValues(func() (*contour.Network, error) {
	r := contour.NewReader(weights, []string{"samples"})
	return contour.ReadUnhinted(r, contour.Widths{32, 48, 64, 96, 96}), r.Err
})

// A Picture is what the network can be shown, at any scale.
type Picture struct {
	Size     image.Point // in pixels
	Exposure contour.Exposure
	// Samples returns 2 x 2 sRGB samples, from 0 to 255, for each node in a window of a grid over the picture.
	Samples func(ctx context.Context, grid image.Point, window image.Rectangle) ([][3]float32, error)
}

// A Mark is what the network says of one node. All but the last are probabilities.
type Mark struct {
	Right, Down    float32 // that an outline runs along that side
	Instance, Line float32 // that the node belongs to one
	Core           float32 // that it lies deep within an instance, where no two touch
	Octave         float32 // the binary logarithm of that instance's width in nodes, or of four times the line's
}

// Marks covers a grid. The node in column x and row y has the index y*Width + x.
type Marks struct {
	Width, Height int
	Nodes         []Mark
}

// A large grid is read in tiles, which bounds the memory. Both lengths are whole nodes of the coarsest scale.
const tileSide, tileMargin = 448, 32

// mark runs the network on a window of a grid.
func (p Picture) mark(ctx context.Context, grid image.Point, window image.Rectangle) (*Marks, error) {
	net, err := trained()
	if err != nil {
		return nil, err
	}
	var arena contour.Arena
	m := &Marks{window.Dx(), window.Dy(), make([]Mark, window.Dx()*window.Dy())}
	for top := window.Min.Y; top < window.Max.Y; top += tileSide {
		for left := window.Min.X; left < window.Max.X; left += tileSide {
			tile := image.Rect(left, top, left+tileSide, top+tileSide).Intersect(window)
			seen := tile.Inset(-tileMargin).Intersect(window)
			rgb, err := p.Samples(ctx, grid, seen)
			if err != nil {
				return nil, err
			}
			nodes := p.Exposure.Input(&arena, rgb, seen.Size(), 0)
			compress(nodes)
			odds, err := net.Odds(ctx, &arena, nodes)
			if err != nil {
				return nil, err
			}
			m.read(odds, seen.Min.Sub(window.Min), tile.Sub(window.Min))
			arena.Release(odds)
		}
	}
	return m, nil
}

// compress lets dim instances show beside bright ones.
func compress(t *contour.Tensor) {
	parallel.Ranges(t.Height, 16, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			kernel.Compress(t.Row(y))
		}
	})
}

// read fills a tile from odds whose first node lies at origin.
func (m *Marks) read(odds *contour.Tensor, origin image.Point, tile image.Rectangle) {
	parallel.Ranges(tile.Dy(), 16, func(lo, hi int) {
		for y := tile.Min.Y + lo; y < tile.Min.Y+hi; y++ {
			for x := tile.Min.X; x < tile.Max.X; x++ {
				z := odds.From(x-origin.X, y-origin.Y)
				roles := logistic.Softmax(z[4:7])
				mark := Mark{logistic.Sigmoid(z[0]), logistic.Sigmoid(z[1]), roles[Instance], roles[Line], logistic.Sigmoid(z[2]), 0}
				if roles[Background] < 0.99 {
					for octave, probability := range logistic.Softmax(z[7:14]) {
						mark.Octave += float32(octave) * probability
					}
				}
				m.Nodes[y*m.Width+x] = mark
			}
		}
	})
}

// sides calls visit for each pair of neighbouring nodes, with the probability of an outline between them.
func (m *Marks) sides(visit func(a, b int, outline float32)) {
	for y := range m.Height {
		for x := range m.Width {
			node := y*m.Width + x
			if x+1 < m.Width {
				visit(node, node+1, m.Nodes[node].Right)
			}
			if y+1 < m.Height {
				visit(node, node+m.Width, m.Nodes[node].Down)
			}
		}
	}
}
