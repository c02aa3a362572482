package segment

import (
	"cmp"
	"math"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
)

// What a segmentation holds at its peak, in bytes.
const (
	pixelBytes  = 6   // the mask, and the pyramid that refines it
	vertexBytes = 200 // colours, contours and the network's layers
	edgeBytes   = 30  // the weights, the Laplacian and its ordered copy
	factorBytes = 10  // an entry of the Cholesky factor
	vectorBytes = 30  // an entry of an eigenvector, with its share of the Lanczos basis

	transformerBytes = 64 << 20 // its layers' outputs for the most patches; the weights are shared
)

// Memory returns roughly the most bytes that [Image] needs for a picture of the given size, the picture itself aside.
func (o Options) Memory(width, height int) int64 {
	columns, rows := o.Graph.Grid(width, height)
	vertices := float64(columns) * float64(rows)

	// Nested dissection leaves about n log n entries in the factor, times the square of the separators' width.
	edges, fill := 4.0, 1.5
	if o.Graph.Affinity == pixelgraph.Color {
		const usualRadius = 3
		radius := float64(cmp.Or(o.Graph.Radius, usualRadius))
		edges, fill = math.Pi*radius*radius, 4*radius*radius
	}
	factorEntries := min(fill*math.Log2(vertices+1), vertices)
	vectors := float64(regions.PlanFor(o.cutOptions().request().Expected()).Vectors + 1)
	perVertex := vertexBytes + edgeBytes*edges + factorBytes*factorEntries + vectorBytes*vectors
	total := pixelBytes*float64(width)*float64(height) + perVertex*vertices
	if o.Graph.Model != nil {
		total += transformerBytes
	}
	return int64(min(total, math.MaxInt64/2))
}
