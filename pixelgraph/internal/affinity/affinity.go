// Package affinity turns what a network sees in a grid of nodes into the weights of a graph.
package affinity

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse"
)

// Floor is added to every weight. It keeps the graph in one piece, and its eigenvalues above rounding error.
const Floor = 1e-8

// contourScale is the probability of an outline at which a weight falls to 1/e.
const contourScale, objectContourScale = 0.04, 0.03

// foregroundOutline weakens the edges that cross the foreground's outline by the factor e^-8, so that the eigenvectors follow
// it where the contours leave a gap. With DINOv2 the hubs do that.
const foregroundOutline = 8.0

// faintContour is the probability below which that weakening fades, lest a wrong foreground map cut a flat colour in two.
const faintContour = 0.02

// Evidence is what a network says of a grid. The node in column x and row y has the index y*Width + x.
type Evidence struct {
	Width, Height int
	// Contours holds the probability of an outline along each node's right and lower sides.
	Contours [][2]float32
	// Subject holds the probability that each node belongs to the picture's foreground.
	Subject []float32
	// Patches counts the columns and rows of a coarser grid over the same nodes.
	Patches image.Point
	// Features describes each patch, by rows.
	Features []feature.Vector
	// FromModel says that all this comes from DINOv2, whose features are sure enough to join nodes at a distance.
	FromModel bool
}

// NodeFeatures returns, for each node, the features of the patch under its centre.
func (e *Evidence) NodeFeatures() [][]float32 {
	features := make([][]float32, len(e.Contours))
	for node := range features {
		features[node] = e.Features[e.patchUnder(node)][:]
	}
	return features
}

func (e *Evidence) patchUnder(node int) int {
	return lattice.Under(node/e.Width, e.Height, e.Patches.Y)*e.Patches.X + lattice.Under(node%e.Width, e.Width, e.Patches.X)
}

// Weights sets w = exp(-c / contourScale) for neighbours with the contour c between them: the intervening contour
// of Leung and Malik, "Contour Continuity in Region Based Image Segmentation" (1998). vertex numbers the nodes
// that are kept, in order, and is negative for the others. With FromModel, some hubs follow the nodes.
func (e *Evidence) Weights(ctx context.Context, vertex []int32) (weights *sparse.Symmetric, added int, err error) {
	var h hubs
	if e.FromModel {
		if h, err = e.findHubs(ctx, vertex); err != nil {
			return nil, 0, err
		}
	}
	weights, err = h.withNodes(ctx, e.Width, vertex, e.sideWeights())
	return weights, len(h.hubs), err
}

// Lattice joins each kept node of a grid to its four neighbours. sides holds the weights across each node's right and
// lower sides.
func Lattice(ctx context.Context, width int, vertex []int32, sides [][2]float64) (*sparse.Symmetric, error) {
	return new(hubs).withNodes(ctx, width, vertex, sides)
}

func (h *hubs) withNodes(ctx context.Context, width int, vertex []int32, sides [][2]float64) (*sparse.Symmetric, error) {
	entries := 4*len(vertex) + 2*len(h.ties)
	m := rows{make([]int, 1, len(vertex)+len(h.hubs)+1), make([]int32, 0, entries), make([]float64, 0, entries)}
	join := func(inside bool, other, first, side int) {
		if inside && vertex[other] >= 0 {
			m.add(vertex[other], sides[first][side])
		}
	}
	for node, v := range vertex {
		if v < 0 {
			continue
		}
		x := node % width
		join(node >= width, node-width, node-width, 1)
		join(x > 0, node-1, node-1, 0)
		join(x+1 < width, node+1, node, 0)
		join(node+width < len(vertex), node+width, node, 1)
		h.addTie(&m, v)
		m.endRow()
	}
	h.addRows(&m)
	return sparse.NewSymmetricCSRContext(ctx, m.start, m.cols, m.values)
}

// sideWeights returns the weights across each node's right and lower sides.
func (e *Evidence) sideWeights() [][2]float64 {
	weights := make([][2]float64, len(e.Contours))
	scale, outline := contourScale, foregroundOutline
	if e.FromModel {
		scale, outline = objectContourScale, 0
	}
	parallel.Ranges(len(weights), 2048, func(lo, hi int) {
		for node := lo; node < hi; node++ {
			for side, beyond := range [2]int{node + 1, node + e.Width} {
				exponent := float64(e.Contours[node][side]) / scale
				if beyond < len(weights) && feature.InForeground(e.Subject[node]) != feature.InForeground(e.Subject[beyond]) {
					exponent += outline * min(float64(e.Contours[node][side])/faintContour, 1)
				}
				weights[node][side] = math.Exp(-exponent) + Floor
			}
		}
	})
	return weights
}

// rows is a sparse matrix that is being written row by row.
type rows struct {
	start  []int
	cols   []int32
	values []float64
}

func (m *rows) add(col int32, value float64) {
	m.cols, m.values = append(m.cols, col), append(m.values, value)
}
func (m *rows) endRow() { m.start = append(m.start, len(m.cols)) }
