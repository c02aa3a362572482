package contour

import (
	"image"

	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// addSpread interpolates the patches, from their channel first on, at the centre of each of dst's nodes, and adds
// that to its channels from into on. One of dst's nodes is stride x stride of those that the window is measured in.
func addSpread(dst *Tensor, into int, patches *Tensor, first int, window image.Rectangle, stride int) {
	// between returns the patches on either side of a node's centre, and the share of the second.
	between := func(i, from, nodes, count int) (before, after int, share float32) {
		centre := (float32(i)+0.5)*float32(stride) - float32(from)
		position := min(max(centre/float32(nodes)*float32(count)-0.5, 0), float32(count-1))
		return int(position), min(int(position)+1, count-1), position - float32(int(position))
	}
	type column struct {
		left, right int // in a row of patches
		share       float32
	}
	columns, n := make([]column, dst.Width), patches.Channels-first
	for x := range columns {
		left, right, share := between(x, window.Min.X, window.Dx(), patches.Width)
		columns[x] = column{left*patches.Channels + first, right*patches.Channels + first, share}
	}
	parallel.Ranges(dst.Height, 2*rowsPerTask, func(lo, hi int) {
		line := make([]float32, patches.Width*patches.Channels)
		for y := lo; y < hi; y++ {
			top, bottom, down := between(y, window.Min.Y, window.Dy(), patches.Height)
			kernel.Blend(line, patches.Row(top), patches.Row(bottom), 1-down, down)
			row := dst.Row(y)[into:]
			for x, c := range columns {
				sum := row[x*dst.Channels:][:n]
				if n == 1 { // not worth two calls
					sum[0] += (1-c.share)*line[c.left] + c.share*line[c.right]
					continue
				}
				kernel.Blend(sum, sum, line[c.left:], 1, 1-c.share)
				kernel.Blend(sum, sum, line[c.right:], 1, c.share)
			}
		}
	})
}
