package dino

import (
	"os"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

func publishedPath(tb testing.TB) string {
	path := os.Getenv("SPECTRALSEG_TEST_MODEL")
	if path == "" {
		tb.Skip("needs DINOv2-small: set SPECTRALSEG_TEST_MODEL to the path of its model.safetensors")
	}
	return path
}

func TestPublishedModelMatchesPyTorch(t *testing.T) {
	const columns, rows = 6, 3
	m := must(Load(publishedPath(t)))
	if m.Width() != 384 || m.Blocks() != 12 {
		t.Fatalf("%d blocks of width %d", m.Blocks(), m.Width())
	}
	reference := must(tensorfile.Parse(must(os.ReadFile("testdata/published_features.safetensors"))))
	want := must(reference.Floats("6x3", 1+columns*rows, 384))
	got := must(m.Features(t.Context(), picture(columns, rows), columns, rows, []int{12}))[0]
	// The values reach about 10, and the factors of each product are rounded to 16 bits.
	if worst := greatestDifference(got, want); !(worst < 0.05) {
		t.Errorf("off by %g", worst)
	}
}

func BenchmarkLoad(b *testing.B) {
	path := publishedPath(b)
	for b.Loop() {
		must(Load(path))
	}
}

// BenchmarkFeatures counts the operations of the matrix products alone, and none spent on padding.
func BenchmarkFeatures(b *testing.B) {
	const columns, rows, tokens = 27, 18, 1 + 27*18
	m, rgb := must(Load(publishedPath(b))), picture(columns, rows)
	for b.Loop() {
		must(m.Features(b.Context(), rgb, columns, rows, []int{6, 9, 12}))
	}
	perFeature := (tokens-1)*patchValues + m.Blocks()*tokens*(4*m.width+2*tokens+2*m.hiddenWidth)
	b.ReportMetric(2*float64(m.width)*float64(perFeature)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}
