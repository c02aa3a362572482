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
