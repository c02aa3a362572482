package dino

import (
	"runtime"
	"testing"
	"time"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/kernel"
)

func BenchmarkLoad(b *testing.B) {
	path := publishedPath(b)
	for b.Loop() {
		must(Load(path))
	}
}

// BenchmarkFeatures counts the operations of the matrix products alone, and none spent on padding.
// Beside that rate it reports the processor's peaks.
func BenchmarkFeatures(b *testing.B) {
	const columns, rows, tokens = 27, 18, 1 + 27*18
	m, rgb := must(Load(publishedPath(b))), picture(columns, rows)
	for b.Loop() {
		must(m.Features(b.Context(), rgb, columns, rows, []int{6, 9, 12}))
	}
	perFeature := (tokens-1)*patchValues + m.Blocks()*tokens*(4*m.width+2*tokens+2*m.hiddenWidth)
	b.ReportMetric(2*float64(m.width)*float64(perFeature)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
	b.ReportMetric(peak(floatLoop), "float-peak-GFLOP/s")
	b.ReportMetric(peak(integerLoop), "int16-peak-GFLOP/s")
}

// A loop keeps a core's multipliers busy, with operands that stay in its first cache.
type loop struct {
	multiplyAdds int
	run          func()
}

// floatLoop reads the same values at every step.
func floatLoop() loop {
	tile, values := kernel.Tile{Runs: 1, Steps: 4096}, make([]float32, lanes)
	return loop{kernel.TileRows * lanes * tile.Steps, func() { tile.Multiply(values, values, values, values) }}
}

func integerLoop() loop {
	const panels, steps = 2, 384
	a, b := kernel.NewRows(kernel.TileRows, steps), kernel.NewColumns(panels, steps)
	b.Resize(panels, steps)
	out := packed(make([]float32, panels*kernel.TileRows*lanes), kernel.TileRows, panels)
	return loop{len(out.values) * steps, func() { out.multiply(a, b) }}
}

// peak runs a loop on every thread at once, and adds up the rates of their best bursts, in GFLOP/s.
func peak(newLoop func() loop) (total float64) {
	const calls = 100
	rates := make([]float64, runtime.GOMAXPROCS(0))
	parallel.For(len(rates), func(i int) {
		l := newLoop()
		for begun := time.Now(); time.Since(begun) < 200*time.Millisecond; {
			start := time.Now()
			for range calls {
				l.run()
			}
			if elapsed := time.Since(start); elapsed > 0 {
				rates[i] = max(rates[i], 2*calls*float64(l.multiplyAdds)/float64(elapsed.Nanoseconds()))
			}
		}
	})
	for _, rate := range rates {
		total += rate
	}
	return total
}
