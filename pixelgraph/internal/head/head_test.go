package head

import (
	"bytes"
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour/contourtest"
)

func TestTheHeadAgreesWithPyTorch(t *testing.T) {
	h, err := Fitted()
	if err != nil {
		t.Fatal(err)
	}
	grid := image.Pt(5, 4)
	perTap := (1 + grid.X*grid.Y) * TokenWidth
	tokens := slices.Collect(slices.Chunk(contourtest.Wave(len(Taps)*perTap), perTap))
	contourtest.Check(t, h.Contours(), h.Describe(new(contour.Arena), tokens, grid))
}

func TestWeightsForOtherInputsAreRefused(t *testing.T) {
	swapped := bytes.Replace(fittedWeights, []byte(" x y "), []byte(" y x "), 1)
	if _, err := decode(swapped); err == nil || !strings.Contains(err.Error(), "fitted to the inputs") {
		t.Errorf("got %v", err)
	}
}
