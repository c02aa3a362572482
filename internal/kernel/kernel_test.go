package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

const fenceBefore, fenceAfter = 19, 21

// fenced returns random values at an odd offset between NaNs, and the whole buffer.
func fenced(rng *rand.Rand, n int) (values, buffer []float32) {
	buffer = slices.Repeat([]float32{float32(math.NaN())}, fenceBefore+n+fenceAfter)
	values = buffer[fenceBefore : fenceBefore+n]
	for i := range values {
		values[i] = rng.Float32()*2 - 1
	}
	return values, buffer
}

// checkFenced compares the values in a buffer from fenced with want, and sees that the fences stand.
// The tolerance is for rounding, which differs between fused and separate operations.
func checkFenced(t *testing.T, name string, buffer []float32, want []float64, tolerance float64) {
	t.Helper()
	for i, got := range widened(buffer) {
		if i -= fenceBefore; i < 0 || i >= len(want) {
			if !math.IsNaN(got) {
				t.Fatalf("%s: wrote at %d, outside its %d values", name, i, len(want))
			}
		} else if !(math.Abs(got-want[i]) <= tolerance) {
			t.Fatalf("%s: value %d of %d is %g, want %g", name, i, len(want), got, want[i])
		}
	}
}

func widened(values []float32) []float64 {
	wide := make([]float64, len(values))
	for i, x := range values {
		wide[i] = float64(x)
	}
	return wide
}

// randomPanel is aligned as the networks' panels are.
func randomPanel(rng *rand.Rand, rows int) []float32 {
	values, _ := fenced(rng, rows*TileCols)
	return slices.Clone(values)
}

// benchmarkLevels reports a kernel's rate with each instruction set, for the given work in a call.
func benchmarkLevels(b *testing.B, work int, unit string, call func()) {
	for level := range cpu.Levels() {
		b.Run(level, func(b *testing.B) {
			for b.Loop() {
				call()
			}
			b.ReportMetric(float64(work)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), unit)
		})
	}
}
