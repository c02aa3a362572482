package dino

import (
	"runtime"
	"testing"
	"time"

	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

func BenchmarkLoad(b *testing.B) {
	path := publishedPath(b)
	for b.Loop() {
		must(Load(path))
	}
}

// BenchmarkFeatures counts the operations of the matrix products alone, and none spent on padding.
// Beside that rate it reports the processor's peak.
func BenchmarkFeatures(b *testing.B) {
	const columns, rows, tokens = 27, 18, 1 + 27*18
	m, rgb := must(Load(publishedPath(b))), picture(columns, rows)
	for b.Loop() {
		must(m.Features(b.Context(), rgb, columns, rows, []int{6, 9, 12}))
	}
	perFeature := (tokens-1)*patchValues + m.Blocks()*tokens*(4*m.width+2*tokens+2*m.hiddenWidth)
	b.ReportMetric(2*float64(m.width)*float64(perFeature)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
	b.ReportMetric(peak(), "peak-GFLOP/s")
}

// peak multiplies operands that stay in the first cache, on every thread at once, and adds up the rates of their best
// bursts, in GFLOP/s.
func peak() (total float64) {
	const panels, steps, calls = 2, 384, 100
	rates := make([]float64, runtime.GOMAXPROCS(0))
	parallel.For(len(rates), func(i int) {
		a, b := kernel.NewRows(2*kernel.TileRows, steps), kernel.NewColumns(panels, steps)
		b.Resize(panels, steps)
		out := packed(make([]float32, panels*2*kernel.TileRows*lanes), 2*kernel.TileRows, panels)
		for begun := time.Now(); time.Since(begun) < time.Second; {
			start := time.Now()
			for range calls {
				out.multiply(a, b)
			}
			if elapsed := time.Since(start); elapsed > 0 {
				rates[i] = max(rates[i], 2*calls*steps*float64(len(out.values))/float64(elapsed.Nanoseconds()))
			}
		}
	})
	for _, rate := range rates {
		total += rate
	}
	return total
}
