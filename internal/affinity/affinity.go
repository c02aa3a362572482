// Package affinity turns what a network sees in a grid of cells into the weights of a graph.
package affinity

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse"
)

// Floor is added to every weight. It keeps the graph in one piece, and its eigenvalues above rounding error.
const Floor = 1e-8

// contourScale is the chance of an outline at which a weight falls to 1/e.
const contourScale = 0.04

// Evidence is what a network says of a grid. The cell in column x and row y has the index y*Width + x.
type Evidence struct {
	Width, Height int
	// Contours holds the chance of an outline along each cell's right and lower sides.
	Contours [][2]float32
}

// Weights sets w = exp(-c / contourScale) for neighbours with the contour c between them: the intervening contour
// of Leung and Malik, "Contour Continuity in Region Based Image Segmentation" (1998). vertex numbers the cells
// that are kept, in order, and is negative for the others.
func (e *Evidence) Weights(vertex []int32) (*sparse.Symmetric, error) {
	weights := make([][2]float64, len(vertex))
	parallel.Ranges(len(vertex), 2048, func(lo, hi int) {
		for cell := lo; cell < hi; cell++ {
			for side, contour := range e.Contours[cell] {
				weights[cell][side] = math.Exp(-float64(contour)/contourScale) + Floor
			}
		}
	})
	start := make([]int, 1, len(vertex)+1)
	cols, values := make([]int32, 0, 4*len(vertex)), make([]float64, 0, 4*len(vertex))
	join := func(inside bool, other, first, side int) {
		if inside && vertex[other] >= 0 {
			cols, values = append(cols, vertex[other]), append(values, weights[first][side])
		}
	}
	for cell, v := range vertex {
		if v >= 0 {
			x, y := cell%e.Width, cell/e.Width
			join(y > 0, cell-e.Width, cell-e.Width, 1)
			join(x > 0, cell-1, cell-1, 0)
			join(x+1 < e.Width, cell+1, cell, 0)
			join(y+1 < e.Height, cell+e.Width, cell, 1)
			start = append(start, len(cols))
		}
	}
	return sparse.NewSymmetricCSR(start, cols, values)
}
