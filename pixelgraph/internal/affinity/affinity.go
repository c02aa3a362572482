// Package affinity turns what a network sees in a grid of cells into the weights of a graph.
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

// contourScale is the chance of an outline at which a weight falls to 1/e.
const contourScale, objectContourScale = 0.04, 0.03

// subjectOutline weakens the edges that cross the subject's outline by the factor e^-8, so that the eigenvectors follow
// it where the contours leave a gap. With DINOv2 the hubs do that.
const subjectOutline = 8.0

// faintContour is the chance below which that weakening fades, lest a wrong subject map cut a flat colour in two.
const faintContour = 0.02

// Evidence is what a network says of a grid. The cell in column x and row y has the index y*Width + x.
type Evidence struct {
	Width, Height int
	// Contours holds the chance of an outline along each cell's right and lower sides.
	Contours [][2]float32
	// Subject holds the chance that each cell belongs to the picture's main subject.
	Subject []float32
	// Patches counts the columns and rows of a coarser grid over the same cells.
	Patches image.Point
	// Features describes each patch, by rows.
	Features []feature.Vector
	// FromModel says that all this comes from DINOv2, whose features are sure enough to join cells at a distance.
	FromModel bool
}

// CellFeatures returns, for each cell, the features of the patch under its centre.
func (e *Evidence) CellFeatures() [][]float32 {
	features := make([][]float32, len(e.Contours))
	for cell := range features {
		features[cell] = e.Features[e.patchUnder(cell)][:]
	}
	return features
}

func (e *Evidence) patchUnder(cell int) int {
	return lattice.Under(cell/e.Width, e.Height, e.Patches.Y)*e.Patches.X + lattice.Under(cell%e.Width, e.Width, e.Patches.X)
}

// Weights sets w = exp(-c / contourScale) for neighbours with the contour c between them: the intervening contour
// of Leung and Malik, "Contour Continuity in Region Based Image Segmentation" (1998). vertex numbers the cells
// that are kept, in order, and is negative for the others. With FromModel, some hubs follow the cells.
func (e *Evidence) Weights(ctx context.Context, vertex []int32) (weights *sparse.Symmetric, added int, err error) {
	var h hubs
	if e.FromModel {
		if h, err = e.findHubs(ctx, vertex); err != nil {
			return nil, 0, err
		}
	}
	weights, err = h.withCells(ctx, e.Width, vertex, e.sideWeights())
	return weights, len(h.hubs), err
}

// Lattice joins each kept cell of a grid to its four neighbours. sides holds the weights across each cell's right and
// lower sides.
func Lattice(ctx context.Context, width int, vertex []int32, sides [][2]float64) (*sparse.Symmetric, error) {
	return new(hubs).withCells(ctx, width, vertex, sides)
}

func (h *hubs) withCells(ctx context.Context, width int, vertex []int32, sides [][2]float64) (*sparse.Symmetric, error) {
	entries := 4*len(vertex) + 2*len(h.ties)
	m := rows{make([]int, 1, len(vertex)+len(h.hubs)+1), make([]int32, 0, entries), make([]float64, 0, entries)}
	join := func(inside bool, other, first, side int) {
		if inside && vertex[other] >= 0 {
			m.add(vertex[other], sides[first][side])
		}
	}
	for cell, v := range vertex {
		if v < 0 {
			continue
		}
		x := cell % width
		join(cell >= width, cell-width, cell-width, 1)
		join(x > 0, cell-1, cell-1, 0)
		join(x+1 < width, cell+1, cell, 0)
		join(cell+width < len(vertex), cell+width, cell, 1)
		h.addTie(&m, v)
		m.endRow()
	}
	h.addRows(&m)
	return sparse.NewSymmetricCSRContext(ctx, m.start, m.cols, m.values)
}

// sideWeights returns the weights across each cell's right and lower sides.
func (e *Evidence) sideWeights() [][2]float64 {
	weights := make([][2]float64, len(e.Contours))
	scale, outline := contourScale, subjectOutline
	if e.FromModel {
		scale, outline = objectContourScale, 0
	}
	parallel.Ranges(len(weights), 2048, func(lo, hi int) {
		for cell := lo; cell < hi; cell++ {
			for side, beyond := range [2]int{cell + 1, cell + e.Width} {
				exponent := float64(e.Contours[cell][side]) / scale
				if beyond < len(weights) && feature.InSubject(e.Subject[cell]) != feature.InSubject(e.Subject[beyond]) {
					exponent += outline * min(float64(e.Contours[cell][side])/faintContour, 1)
				}
				weights[cell][side] = math.Exp(-exponent) + Floor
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
