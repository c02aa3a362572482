package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

func TestNormalizeMatchesItsDefinition(t *testing.T) {
	const epsilon = 0.01
	for level := range cpu.Levels() {
		rng := rand.New(rand.NewPCG(3, 3))
		for _, rows := range []int{1, 2, 7, 384} {
			in, _ := fenced(rng, 16*rows)
			gain, _ := fenced(rng, rows)
			bias, _ := fenced(rng, rows)
			out, buffer := fenced(rng, len(in))
			want := eachColumn(in, func(column []float64) {
				var mean, square float64
				for _, x := range column {
					mean, square = mean+x/float64(rows), square+x*x/float64(rows)
				}
				for r, x := range column {
					column[r] = (x-mean)/math.Sqrt(square-mean*mean+epsilon)*float64(gain[r]) + float64(bias[r])
				}
			})
			Normalize(out, in, gain, bias, epsilon)
			checkFenced(t, level, buffer, want, 3e-6)
		}
	}
}

func TestSoftmaxMatchesItsDefinition(t *testing.T) {
	for level := range cpu.Levels() {
		rng := rand.New(rand.NewPCG(4, 4))
		for _, rows := range []int{1, 2, 3, 7, 487} {
			for _, scale := range []float32{0.125, 3, 200, 1e20} {
				panel, buffer := fenced(rng, 16*rows)
				want := eachColumn(panel, func(column []float64) {
					greatest, sum := slices.Max(column), 0.0
					for r, x := range column {
						column[r] = math.Exp((x - greatest) * float64(scale))
						sum += column[r]
					}
					for r := range column {
						column[r] /= sum
					}
				})
				Softmax(panel, scale)
				checkFenced(t, level, buffer, want, 2e-6*slices.Max(want))
				if least := slices.Min(panel); least < 0x1p-63 {
					t.Errorf("%s: a weight of %g has a subnormal square", level, least)
				}
			}
		}
	}
}

func TestGELUMatchesItsDefinition(t *testing.T) {
	for level := range cpu.Levels() {
		rng := rand.New(rand.NewPCG(5, 5))
		for _, rows := range []int{1, 2, 3, 101} {
			for _, reach := range []float32{0, 1, 8, 1e30} {
				panel, buffer := fenced(rng, 16*rows)
				want := make([]float64, len(panel))
				for i := range panel {
					panel[i] *= reach
					x := float64(panel[i])
					want[i] = x * math.Erfc(-x/math.Sqrt2) / 2
				}
				GELU(panel)
				checkFenced(t, level, buffer, want, 1.5e-6)
			}
		}
	}
}

// eachColumn returns a copy of the panel in which change has been applied to every column.
func eachColumn(panel []float32, change func(column []float64)) []float64 {
	result, column := widened(panel), make([]float64, len(panel)/16)
	for c := range 16 {
		for r := range column {
			column[r] = result[16*r+c]
		}
		change(column)
		for r, x := range column {
			result[16*r+c] = x
		}
	}
	return result
}

// benchmarkPanel gives each call fresh values, since repeating these functions leads to constants.
func benchmarkPanel(b *testing.B, kernel func(panel []float32)) {
	in := randomPanel(rand.New(rand.NewPCG(6, 6)), 384)
	panel := slices.Clone(in)
	benchmarkLevels(b, len(in), "values/ns", func() { copy(panel, in); kernel(panel) })
}

func BenchmarkNormalize(b *testing.B) {
	gain, _ := fenced(rand.New(rand.NewPCG(3, 3)), 384)
	benchmarkPanel(b, func(p []float32) { Normalize(p, p, gain, gain, 1e-6) })
}

func BenchmarkSoftmax(b *testing.B) {
	benchmarkPanel(b, func(p []float32) { Softmax(p, 1) })
}

func BenchmarkGELU(b *testing.B) { benchmarkPanel(b, GELU) }
