package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

// filtersOf packs the weights that weight gives for each step and output. Their unit is 1 / FilterLength.
func filtersOf(side, inputs, outputs int, weight func(step, output int) int16) *Filters {
	steps := side * side * inputs
	f := &Filters{side, inputs, outputs, make([]int16, steps*outputs), make([]float32, 2*outputs)}
	for o := range outputs {
		f.Terms[o], f.Terms[outputs+o] = 1.0/FilterLength, float32(o%5-2)/4
		for k := range steps {
			f.Values[o/TileCols*steps*TileCols+k/2*2*TileCols+o%TileCols*2+k%2] = weight(k, o)
		}
	}
	return f
}

// checkFilters compares the filters' results with their definition, on rows of four cells.
func checkFilters(t *testing.T, side, inputs, windows int, value func(i int) float32, weight func(step, output int) int16, tolerance float64) {
	t.Helper()
	const outputs, floor = 2 * TileCols, -0.25
	rng, stride := rand.New(rand.NewPCG(1, 1)), 4*inputs
	values, _ := fenced(rng, (side-1)*stride+(windows+side-1)*inputs)
	for i := range values {
		values[i] = value(i)
	}
	f, want := filtersOf(side, inputs, outputs, weight), make([]float64, windows*outputs)
	for i := range want {
		sum := float64(f.Terms[outputs+i%outputs])
		for k := range side * side * inputs {
			x := values[i/outputs*inputs+k/(side*inputs)*stride+k%(side*inputs)]
			sum += float64(x) * float64(weight(k, i%outputs)) / FilterLength
		}
		want[i] = max(sum, floor)
	}
	for level := range cpu.Levels() {
		var band Band
		band.Set(f, values, stride)
		out, buffer := fenced(rng, len(want))
		f.Apply(out, &band, 1, floor)
		f.Apply(out, &band, 0, floor)
		checkFenced(t, fmt.Sprint(level, " side ", side, " inputs ", inputs), buffer, want, tolerance)
	}
}

func TestFiltersMatchTheirDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, side := range []int{1, 3} {
		for _, inputs := range []int{4, 12, 16, 20, 48} {
			largest := int(FilterLength / math.Sqrt(float64(side*side*inputs)))
			weight := func(k, o int) int16 { return int16((k*k*7919+o*104729+k*o*613)%(2*largest) - largest) }
			for windows := 1; windows <= 2*TileRows+1; windows++ {
				checkFilters(t, side, inputs, windows, func(int) float32 { return rng.Float32()*2 - 1 }, weight, 2e-4)
			}
		}
	}
}

// The sums are greatest where every cell is as long as the longest, and points the way of the weights.
func TestFiltersDoNotOverflow(t *testing.T) {
	for _, side := range []int{1, 3} {
		for _, inputs := range []int{4, 20, 128} {
			for _, size := range []float32{0, 1e-25, 1, 100, -1e12} {
				root := math.Sqrt(float64(side * side * inputs))
				even := func(_, o int) int16 { return int16(FilterLength/root) * int16(1-o%2*2) }
				tolerance := 1e-6 + 3e-4*root*math.Abs(float64(size))
				checkFilters(t, side, inputs, 7, func(int) float32 { return size }, even, tolerance)
			}
		}
	}
}

func TestFiltersHoldAnOutlierAnywhere(t *testing.T) {
	const inputs, windows = 12, 2
	for at := range (2*4 + windows + 2) * inputs {
		value := func(i int) float32 {
			if i == at {
				return 100
			}
			return float32(i%7-3) / 3
		}
		checkFilters(t, 3, inputs, windows, value, func(k, o int) int16 { return int16((k+o)%3-1) * 3000 }, 0.01)
	}
}

func BenchmarkFilters(b *testing.B) {
	const width, rows = 123, 7
	for _, channels := range []int{16, 96} {
		f := filtersOf(3, channels, channels, func(k, o int) int16 { return int16(k - o) })
		values, out := slices.Repeat([]float32{1}, (rows+2)*width*channels), make([]float32, rows*width*channels)
		var band Band
		b.Run(fmt.Sprint(channels), func(b *testing.B) {
			benchmarkLevels(b, 2*9*channels*len(out), "GFLOP/s", func() {
				band.Set(f, values, width*channels)
				for panel := range channels / TileCols {
					f.Apply(out, &band, panel, 0)
				}
			})
		})
	}
}
