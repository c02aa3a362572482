// Package mode is the classifier that tells pictures of regions from those of instances. tools/fit/modes.py is the same
// network in PyTorch, where it is trained.
package mode

import (
	_ "embed"
	"fmt"
	"image"
	"math"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

//go:embed mode.safetensors
var weights []byte

// widths is the number of channels at each scale. Those from firstPooled on have a residual layer, and are pooled.
var widths = [...]int{16, 32, 48, 64, 96}

const firstPooled = 2

type classifier struct {
	filters, residuals [len(widths)]*contour.Filters
	weigh, answer      []float32
}

var trained = sync.OnceValues(func() (*classifier, error) {
	const hidden, classes = 64, 3
	r, c := contour.NewReader(weights, []string{"samples"}), new(classifier)
	channels, pooled := contour.InputChannels, 0
	for scale, width := range widths {
		c.filters[scale], channels = r.Filters(fmt.Sprint("filters.", scale), channels, width), width
		if scale >= firstPooled {
			c.residuals[scale], pooled = r.Filters(fmt.Sprint("residuals.", scale-firstPooled), width, width), pooled+2*width
		}
	}
	c.weigh, c.answer = r.Matrix("weigh", pooled+1, hidden), r.Matrix("answer", hidden+1, classes)
	return c, r.Err
})

// Probabilities add up to 1. An Unresolved picture is bare, or has instances too small to see.
type Probabilities struct{ Regions, Instances, Unresolved float64 }

// Classify judges sRGB samples from 0 to 255, 2 x 2 to each node of a grid of about 100 x 100.
func Classify(rgb [][3]float32, grid image.Point) (Probabilities, error) {
	c, err := trained()
	if err != nil {
		return Probabilities{}, err
	}
	arena := contour.NewArena()
	defer arena.Close()
	var pooled []float32
	x, _ := contour.Input(arena, rgb, grid.X, grid.Y, 0)
	for scale, filters := range c.filters {
		if fine := x; scale > 0 {
			x = arena.Halved(fine)
			arena.Release(fine)
		}
		filtered := arena.Filtered(x, filters, true)
		arena.Release(x)
		if x = filtered; scale >= firstPooled {
			arena.AddFiltered(x, c.residuals[scale])
			pooled = append(pooled, meansAndPeaks(x)...)
		}
	}
	for i, v := range pooled {
		pooled[i] = float32(math.Log(float64(v)+0.02) / 2)
	}
	hidden := feature.Affine(pooled, c.weigh)
	for i, v := range hidden {
		hidden[i] = max(v, 0)
	}
	p := logistic.Softmax(feature.Affine(hidden, c.answer))
	return Probabilities{float64(p[0]), float64(p[1]), float64(p[2])}, nil
}

// meansAndPeaks returns each channel's mean, then each one's greatest value. The values are not negative.
func meansAndPeaks(t *contour.Tensor) []float32 {
	pooled := make([]float32, 2*t.Channels)
	means, peaks := pooled[:t.Channels], pooled[t.Channels:]
	for y := range t.Height {
		for node := range slices.Chunk(t.Row(y), t.Channels) {
			for c, v := range node {
				if means[c] += v; v > peaks[c] {
					peaks[c] = v
				}
			}
		}
	}
	for c := range means {
		means[c] /= float32(t.Width * t.Height)
	}
	return pooled
}
