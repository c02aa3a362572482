package logistic

import (
	"math"
	"testing"
)

func TestSigmoidIsAccurate(t *testing.T) {
	for z := -35.0; z <= 35; z += 0.037 {
		if got, want := float64(Sigmoid(float32(z))), 1/(1+math.Exp(-z)); math.Abs(got/want-1) > 1e-4 {
			t.Fatalf("Sigmoid(%g) = %g, want %g", z, got, want)
		}
	}
}
