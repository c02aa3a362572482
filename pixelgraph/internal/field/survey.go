// Package field sees fields: pictures of small instances or thin lines on one background, such as cells, coins and plans.
//
// A surveyor glances at every picture, and says whether it is a field and how large its instances are. A spotter then
// marks them on a grid that is fine enough. tools/fit/survey.py and spotting.py are the same networks in PyTorch.
package field

import (
	_ "embed"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

//go:embed surveyor.safetensors
var surveyorWeights []byte

// surveyorWidths is the number of channels at each scale. Those from firstPooled on are summed up for the answer.
var surveyorWidths = [...]int{16, 16, 32, 32, 48}

const (
	firstPooled = 2
	typicalSize = 12 // samples
)

type surveyor struct {
	filters       [len(surveyorWidths)]*contour.Filters
	weigh, answer []float32
}

var fittedSurveyor = sync.OnceValues(func() (*surveyor, error) {
	const hidden, answers = 64, 4
	r, s := contour.NewReader(surveyorWeights, []string{"samples"}), new(surveyor)
	channels, pooled := contour.InputChannels, 0
	for scale, width := range surveyorWidths {
		s.filters[scale], channels = r.Filters(fmt.Sprint("filters.", scale), channels, width), width
		if scale >= firstPooled {
			pooled += 2 * width
		}
	}
	s.weigh, s.answer = r.Matrix("weigh", pooled+1, hidden), r.Matrix("answer", hidden+1, answers)
	return s, r.Err
})

// A Verdict holds the probabilities that a picture is a photograph and that it is a field. The rest is for bare background.
type Verdict struct {
	Photograph, Field float64
	// Size is the root of a typical instance's area, in samples. A line counts as an instance five times as wide.
	Size float64
}

// Survey judges a picture of about 100 x 100 nodes, from [contour.Input]. It leaves them as they are.
func Survey(arena *contour.Arena, nodes *contour.Tensor) (Verdict, error) {
	s, err := fittedSurveyor()
	if err != nil {
		return Verdict{}, err
	}
	var pooled []float32
	x := arena.Filtered(nodes, s.filters[0], true)
	for scale := 1; scale < len(s.filters); scale++ {
		halved := arena.Halved(x)
		arena.Release(x)
		x = arena.Filtered(halved, s.filters[scale], true)
		arena.Release(halved)
		if scale >= firstPooled {
			pooled = append(pooled, meansAndPeaks(x)...)
		}
	}
	arena.Release(x)
	for i, v := range pooled {
		pooled[i] = float32(math.Log(float64(v)+0.02) / 2)
	}
	hidden := feature.Affine(pooled, s.weigh)
	for i, v := range hidden {
		hidden[i] = max(v, 0)
	}
	answer := feature.Affine(hidden, s.answer)
	exp := func(i int) float64 { return math.Exp(float64(answer[i] - slices.Max(answer[:3]))) }
	total := exp(0) + exp(1) + exp(2)
	return Verdict{exp(0) / total, exp(1) / total, typicalSize * math.Exp(float64(answer[3]))}, nil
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
