package head

import (
	_ "embed"
	"fmt"
	"sync"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

//go:embed head.safetensors
var fittedWeights []byte

// Fitted returns the head that ships with the program.
var Fitted = sync.OnceValues(func() (*Head, error) { return decode(fittedWeights) })

// inputNames lists what the head reads, in order. Its file holds the list that it was trained with.
func inputNames() (names []string) {
	for _, tap := range Taps {
		names = append(names, fmt.Sprint("block", tap))
	}
	for _, c := range cues {
		names = append(names, c.name)
	}
	return names
}

func decode(data []byte) (*Head, error) {
	r := contour.NewReader(data, inputNames())
	h := &Head{
		mean:       r.Matrix("mean", len(Taps), TokenWidth),
		gain:       r.Matrix("gain", len(Taps), TokenWidth),
		components: transposed(r.Matrix("components", TokenWidth, feature.AppearanceDims), TokenWidth),
		project:    r.Mixture("project", len(Taps)*TokenWidth, width),
		context:    r.Matrix("context", TokenWidth, width),
		readout:    r.Mixture("readout", width, contour.ReadoutWidth),
		contours:   contour.ReadNetwork(r, contour.Widths{32, 32, 48, 48, 48}),
	}
	inputs := width + len(cues)
	for i := range h.mix {
		h.mix[i], inputs = r.Filters(fmt.Sprint("mix.", i), inputs, width), width
	}
	return h, r.Err
}

func transposed(matrix []float32, rows int) []float32 {
	columns, result := len(matrix)/rows, make([]float32, len(matrix))
	for r := range rows {
		for c, v := range matrix[r*columns:][:columns] {
			result[c*rows+r] = v
		}
	}
	return result
}
