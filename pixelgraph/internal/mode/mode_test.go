package mode

import (
	"math"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour/contourtest"
)

func TestTheClassifierAgreesWithPyTorch(t *testing.T) {
	p, err := Classify(contourtest.BrightSquare())
	if err != nil {
		t.Fatal(err)
	}
	want, err := contourtest.Answers(t).Floats("answer", 3)
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range []float64{p.Regions, p.Instances, p.Unresolved} {
		if !(math.Abs(got-float64(want[i])) <= 0.03*float64(want[i])+1e-6) {
			t.Errorf("probability %d is %g, want %g", i, got, want[i])
		}
	}
}
