package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

func TestBlendMatchesItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for level := range cpu.Levels() {
		for n := range 50 {
			a, buffer := fenced(rng, n)
			b, _ := fenced(rng, n)
			want := widened(a)
			for i := range want {
				want[i] = 0.25*want[i] - 3*float64(b[i])
			}
			Blend(a, a, b, 0.25, -3)
			checkFenced(t, level, buffer, want, 1e-6)
		}
	}
}

func TestDotMatchesItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for level := range cpu.Levels() {
		for n := range 100 {
			a, _ := fenced(rng, n)
			b, _ := fenced(rng, n)
			if got, want := Dot(a, b), floats.Dot(widened(a), widened(b)); !(math.Abs(float64(got)-want) < 1e-5) {
				t.Fatalf("%s: %g for %d values, want %g", level, got, n, want)
			}
		}
	}
}

func TestCompressMatchesItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for level := range cpu.Levels() {
		for n := 0; n < 50; n += InputMultiple {
			values, buffer := fenced(rng, n)
			want := make([]float64, n)
			for i := range values {
				values[i] *= 100
				want[i] = float64(values[i]) / math.Sqrt(1+math.Abs(float64(values[i])))
			}
			Compress(values)
			checkFenced(t, level, buffer, want, 1e-5)
		}
	}
}
