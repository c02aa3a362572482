package method

import (
	"cmp"
	"math"

	"github.com/spectralseg/spectralseg/internal/regions"
)

// Memory returns roughly the most bytes that the named method needs for a picture, the picture itself aside.
func (s Settings) Memory(name string, width, height int) int64 {
	pixels := float64(width) * float64(height)
	switch name {
	case "otsu":
		return int64(4 * pixels)
	case "watershed":
		return int64(24 * pixels)
	}
	columns, rows := s.options(name).Graph.Grid(width, height)
	nodes := float64(columns) * float64(rows)

	// Nested dissection leaves about n log n entries in the factor, times the square of the separators' width.
	edges, fill := 4.0, 1.5
	if s.Affinity == "color" {
		radius := float64(cmp.Or(s.Radius, 3))
		edges, fill = math.Pi*radius*radius, 4*radius*radius
	}
	vectors := float64(regions.Vectors(s.K) + 1)
	if s.Detail != nil && *s.Detail > 0.5 {
		vectors = 37
	}
	perNode := 200 + 30*edges + 10*min(fill*math.Log2(nodes+1), nodes) + 30*vectors
	return int64(min(6*pixels+perNode*nodes, math.MaxInt64/2))
}
