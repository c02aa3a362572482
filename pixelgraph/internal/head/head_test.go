package head

import (
	"bytes"
	"context"
	"image"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

// wave is the made-up input for which tools/fit/export.py stores PyTorch's answer.
func wave(n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(math.Sin(0.001 * float64(i) * float64(i)))
	}
	return values
}

func TestTheHeadAgreesWithPyTorch(t *testing.T) {
	cells, patches := image.Pt(21, 18), image.Pt(5, 4)
	var rgb [][3]float32
	for c := range slices.Chunk(wave(4*cells.X*cells.Y*3), 3) {
		rgb = append(rgb, [3]float32{128 + 100*c[0], 128 + 100*c[1], 128 + 100*c[2]})
	}
	perTap := (1 + patches.X*patches.Y) * TokenWidth
	h, err := Fitted()
	if err != nil {
		t.Fatal(err)
	}
	var arena contour.Arena
	e, err := h.Perceive(context.Background(), &arena, Input{
		Tokens: slices.Collect(slices.Chunk(wave(len(Taps)*perTap), perTap)), Patches: patches,
		Cells: contour.Input(&arena, rgb, cells.X, cells.Y), Window: image.Rectangle{Max: cells},
	})
	if err != nil {
		t.Fatal(err)
	}
	var contours, features []float32
	for _, sides := range e.Contours {
		contours = append(contours, sides[:]...)
	}
	for _, f := range e.Features {
		features = append(features, f[:]...)
	}

	data, err := os.ReadFile("testdata/check.safetensors")
	if err != nil {
		t.Fatal(err)
	}
	file, err := tensorfile.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	check := func(name string, got []float32, shape ...int) {
		want, err := file.Floats(name, shape...)
		if err != nil || len(got) != len(want) {
			t.Fatalf("%s: %d values for %d: %v", name, len(got), len(want), err)
		}
		// The bound is relative, since most chances are small. It allows for weights and answers of 16 bits.
		for i := range want {
			if !(math.Abs(float64(got[i]-want[i])) <= 0.02*math.Abs(float64(want[i]))+floors[name]) {
				t.Fatalf("%s[%d] is %g, want %g", name, i, got[i], want[i])
			}
		}
	}
	check("contours", contours, cells.Y, cells.X, 2)
	check("subject", e.Subject, cells.Y, cells.X)
	check("features", features, patches.Y, patches.X, len(affinity.Features{}))
}

var floors = map[string]float64{"contours": 1e-6, "subject": 1e-6, "features": 2e-3}

func TestWeightsForOtherInputsAreRefused(t *testing.T) {
	swapped := bytes.Replace(fittedWeights, []byte(" x y "), []byte(" y x "), 1)
	if _, err := decode(swapped); err == nil || !strings.Contains(err.Error(), "fitted to the inputs") {
		t.Errorf("got %v", err)
	}
}
