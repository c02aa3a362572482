package field

import (
	"context"
	_ "embed"
	"image"
	"sync"

	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

//go:embed spotter.safetensors
var spotterWeights []byte

var fittedSpotter = sync.OnceValues(func() (*contour.Network, error) {
	r := contour.NewReader(spotterWeights, []string{"samples"})
	return contour.ReadUnhinted(r), r.Err
})

// A Mark holds probabilities for one node, in the order of the spotter's outputs.
type Mark struct {
	Right, Down float32 // that an outline runs along that side
	Thing, Line float32 // that the node belongs to one
	Core        float32 // that it lies deep within an instance, where no two instances touch
}

// Marks covers a grid. The node in column x and row y has the index y*Width + x.
type Marks struct {
	Width, Height int
	Nodes         []Mark
}

// A large grid is read in tiles, which bounds the memory. Both lengths are whole nodes of the coarsest scale.
const tileSide, tileMargin = 448, 32

// Spot marks a grid of nodes, from sRGB samples (0 to 255), 2 x 2 to each.
func Spot(ctx context.Context, rgb [][3]float32, width, height int) (*Marks, error) {
	net, err := fittedSpotter()
	if err != nil {
		return nil, err
	}
	var arena contour.Arena
	m, exposure := &Marks{width, height, make([]Mark, width*height)}, contour.Measure(rgb)
	whole := image.Rect(0, 0, width, height)
	for top := 0; top < height; top += tileSide {
		for left := 0; left < width; left += tileSide {
			tile := image.Rect(left, top, left+tileSide, top+tileSide).Intersect(whole)
			seen := tile.Inset(-tileMargin).Intersect(whole)
			nodes := exposure.Input(&arena, rgb, width, seen, 0)
			compress(nodes)
			odds, err := net.Odds(ctx, &arena, nodes)
			if err != nil {
				return nil, err
			}
			m.read(odds, seen.Min, tile)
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
	probability := logistic.Sigmoid
	parallel.Ranges(tile.Dy(), 16, func(lo, hi int) {
		for y := tile.Min.Y + lo; y < tile.Min.Y+hi; y++ {
			for x := tile.Min.X; x < tile.Max.X; x++ {
				z := odds.From(x-origin.X, y-origin.Y)
				m.Nodes[y*m.Width+x] = Mark{probability(z[0]), probability(z[1]), probability(z[2]), probability(z[3]), probability(z[4])}
			}
		}
	})
}

// Doubt returns the share of the nodes that may be instances or lines of which the spotter is unsure. A thin line
// covers most of its nodes in part, so each counts by the surest beside it.
func (m *Marks) Doubt() float64 {
	const unlikely, likely = 0.1, 0.9
	marked, unsure := 0, 0
	for node, mark := range m.Nodes {
		if probability := mark.Thing + mark.Line; probability > unlikely {
			if marked++; probability < likely && (mark.Line < mark.Thing || m.surestLineAround(node) < likely) {
				unsure++
			}
		}
	}
	return float64(unsure) / float64(max(marked, 1))
}

func (m *Marks) surestLineAround(node int) (probability float32) {
	x, y := node%m.Width, node/m.Width
	for row := max(y-1, 0); row < min(y+2, m.Height); row++ {
		for _, mark := range m.Nodes[row*m.Width:][max(x-1, 0):min(x+2, m.Width)] {
			probability = max(probability, mark.Line)
		}
	}
	return probability
}

// Enlarged returns the marks for a grid that is at least as fine.
func (m *Marks) Enlarged(width, height int) *Marks {
	if width == m.Width && height == m.Height {
		return m
	}
	large := &Marks{width, height, make([]Mark, width*height)}
	for node := range large.Nodes {
		x, y := node%width, node/width
		column, row := lattice.Under(x, width, m.Width), lattice.Under(y, height, m.Height)
		mark := m.Nodes[row*m.Width+column]
		if lattice.Under(x+1, width, m.Width) == column {
			mark.Right = 0
		}
		if lattice.Under(y+1, height, m.Height) == row {
			mark.Down = 0
		}
		large.Nodes[node] = mark
	}
	return large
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
