package head

import (
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

func addScaled(sum, v []float32, factor float32) {
	for d, x := range v[:len(sum)] {
		sum[d] += factor * x
	}
}

// addProduct adds v times a matrix that has a row for each entry of v.
func addProduct(sum, v, matrix []float32) {
	for row, x := range v {
		addScaled(sum, matrix[row*len(sum):], x)
	}
}

// normalize scales v to length 1, unless it is zero, and returns it.
func normalize(v []float32) []float32 {
	scale := float32(1 / max(math.Sqrt(float64(affinity.Dot(v, v))), 1e-12))
	for d := range v {
		v[d] *= scale
	}
	return v
}

// addSpread interpolates the patches, from their channel first on, at the centre of each of dst's cells, and adds
// that to its channels from into on. One of dst's cells is stride x stride of those that the window is measured in.
func addSpread(dst *contour.Tensor, into int, patches *contour.Tensor, first int, window image.Rectangle, stride int) {
	// between returns the patches on either side of a cell's centre, and the share of the second.
	between := func(i, from, cells, count int) (before, after int, share float32) {
		centre := (float32(i)+0.5)*float32(stride) - float32(from)
		position := min(max(centre/float32(cells)*float32(count)-0.5, 0), float32(count-1))
		return int(position), min(int(position)+1, count-1), position - float32(int(position))
	}
	parallel.Ranges(dst.Height, 8, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			top, bottom, down := between(y, window.Min.Y, window.Dy(), patches.Height)
			for x := range dst.Width {
				left, right, across := between(x, window.Min.X, window.Dx(), patches.Width)
				sum := dst.From(x, y)[into:][:patches.Channels-first]
				addScaled(sum, patches.From(left, top)[first:], (1-across)*(1-down))
				addScaled(sum, patches.From(right, top)[first:], across*(1-down))
				addScaled(sum, patches.From(left, bottom)[first:], (1-across)*down)
				addScaled(sum, patches.From(right, bottom)[first:], across*down)
			}
		}
	})
}
