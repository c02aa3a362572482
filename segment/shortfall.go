package segment

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// isFlat reports whether all vertices have one colour, so that any outline would be made up.
func isFlat(g *pixelgraph.Graph) bool {
	const roundingError = 1e-4
	first := -1
	for cell, v := range g.Vertex {
		if v == 0 {
			first = cell
		}
		if v > 0 && cielab.SquaredDistance(g.Colors[cell], g.Colors[first]) > roundingError {
			return false
		}
	}
	return true
}

// explainShortfall adds a note if the mask has fewer segments than were asked for.
func (c *cut) explainShortfall() {
	if c.opts.K == 0 {
		return
	}
	got, vertices := c.Mask.Segments(), c.cells()
	var why string
	switch {
	case got >= c.opts.K:
		return
	case isFlat(c.Graph):
		why = "the picture has one colour at the graph's size"
	case got == math.MaxUint16:
		why = "a mask holds no more"
	case got < vertices:
		why = "no piece that is left can be split"
	case len(c.Graph.Vertex) == c.Graph.Bounds.Dx()*c.Graph.Bounds.Dy():
		why = "there are no more pixels"
	default:
		why = "the graph has no more nodes; a larger size gives it more"
	}
	c.Notes = append(c.Notes, phrase.Shortfall(got, c.opts.K, why))
}
