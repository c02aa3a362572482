package head

import (
	_ "embed"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

//go:embed head.safetensors
var fittedWeights []byte

// Fitted returns the head that ships with the program.
var Fitted = sync.OnceValues(func() (*Head, error) { return decode(fittedWeights) })

// inputNames lists what the head reads, in order. Its file holds the list that it was fitted with.
func inputNames() string {
	var names []string
	for _, tap := range Taps {
		names = append(names, fmt.Sprint("block", tap))
	}
	for _, c := range cues() {
		names = append(names, c.name)
	}
	return strings.Join(names, " ")
}

func decode(data []byte) (*Head, error) {
	file, err := tensorfile.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("head: %w", err)
	}
	if fitted, given := file.Metadata["inputs"], inputNames(); fitted != given {
		return nil, fmt.Errorf("head: the weights were fitted to the inputs %q, not %q", fitted, given)
	}
	var errs []error
	read := func(name string, rows, columns int) []float32 {
		values, err := file.Floats(name, rows, columns)
		errs = append(errs, err)
		return values
	}
	h := &Head{
		mean:       read("mean", len(Taps), TokenWidth),
		gain:       read("gain", len(Taps), TokenWidth),
		components: read("components", TokenWidth, affinity.AppearanceDims),
		project:    read("project", len(Taps)*TokenWidth+1, width),
		context:    read("context", TokenWidth, width),
		readout:    read("readout", width+1, readoutWidth),
		contours:   contour.NewNetwork(),
	}
	inputs := width + len(cues())
	for i := range h.mix {
		h.mix[i], inputs = read(fmt.Sprint("mix.", i), 9*inputs+1, width), width
	}
	for i := range h.hints {
		h.hints[i] = read(fmt.Sprint("hints.", i), width+1, hintWidth)
	}
	filters := 0
	for i := range h.contours {
		if layer := &h.contours[i]; layer.Weights != nil {
			layer.Weights = read(fmt.Sprint("contours.filters.", filters), 9*layer.In+1, layer.Out)
			filters++
		}
	}
	return h, errors.Join(errs...)
}
