package student

import (
	"bytes"
	"image"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour/contourtest"
)

func TestTheStudentAgreesWithPyTorch(t *testing.T) {
	s, err := Fitted()
	if err != nil {
		t.Fatal(err)
	}
	grid := image.Pt(PatchesAcross+3, PatchesAcross-3) // odd, so that halving has something left over
	rgb := contourtest.Samples(grid.X * grid.Y * PatchSide * PatchSide)
	contourtest.Check(t, s.Contours(), s.Describe(new(contour.Arena), rgb, grid))
}

func TestWeightsForOtherInputsAreRefused(t *testing.T) {
	swapped := bytes.Replace(fittedWeights, []byte(" x y "), []byte(" y x "), 1)
	if _, err := decode(swapped); err == nil || !strings.Contains(err.Error(), "fitted to the inputs") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkDescribe(b *testing.B) {
	s, err := Fitted()
	if err != nil {
		b.Fatal(err)
	}
	rgb := contourtest.Samples(PatchesAcross * PatchesAcross * PatchSide * PatchSide)
	for b.Loop() {
		s.Describe(new(contour.Arena), rgb, image.Pt(PatchesAcross, PatchesAcross))
	}
}
