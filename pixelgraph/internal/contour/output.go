package contour

import (
	"image"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// Evidence reads the chance of an outline between neighbours from the network's logits, within a window.
func Evidence(logits *Tensor, window image.Rectangle) *affinity.Evidence {
	e := &affinity.Evidence{Width: window.Dx(), Height: window.Dy(), Contours: make([][2]float32, window.Dx()*window.Dy())}
	parallel.Ranges(e.Height, 16, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for x := range e.Width {
				odds := logits.From(window.Min.X+x, window.Min.Y+y)
				e.Contours[y*e.Width+x] = [2]float32{logistic.Sigmoid(odds[0]), logistic.Sigmoid(odds[1])}
			}
		}
	})
	return e
}
