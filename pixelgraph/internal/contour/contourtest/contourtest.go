// Package contourtest compares a network in Go with its twin in PyTorch, on the input of tools/fit/export.py.
package contourtest

import (
	"context"
	"image"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

// Wave returns made-up values between -1 and 1.
func Wave(n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(math.Sin(0.001 * float64(i) * float64(i)))
	}
	return values
}

// Samples returns made-up colours.
func Samples(n int) (rgb [][3]float32) {
	for c := range slices.Chunk(Wave(3*n), 3) {
		rgb = append(rgb, [3]float32{128 + 100*c[0], 128 + 100*c[1], 128 + 100*c[2]})
	}
	return rgb
}

// BrightSquare returns 2 x 2 made-up samples for each node of a grid, with something to find in them.
func BrightSquare() (rgb [][3]float32, grid image.Point) {
	grid = image.Pt(21, 18)
	for c := range slices.Chunk(Wave(12*grid.X*grid.Y), 3) {
		level := float32(100)
		if image.Pt(len(rgb)%(2*grid.X), len(rgb)/(2*grid.X)).In(image.Rect(10, 8, 26, 24)) {
			level = 200
		}
		rgb = append(rgb, [3]float32{level + 10*c[0], level + 10*c[1], level + 10*c[2]})
	}
	return rgb, grid
}

// Answers returns PyTorch's, from testdata/check.safetensors.
func Answers(t *testing.T) *tensorfile.File {
	t.Helper()
	data, err := os.ReadFile("testdata/check.safetensors")
	if err != nil {
		t.Fatal(err)
	}
	file, err := tensorfile.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// Check runs the contour network with the patches' hints, and compares the evidence with the [Answers].
func Check(t *testing.T, net *contour.Network, patches contour.Patches) {
	t.Helper()
	const width, height, patchesStored = 21, 18, 20
	var arena contour.Arena
	nodes, _ := contour.Input(&arena, Samples(4*width*height), width, height, 0)
	e, err := net.Perceive(context.Background(), &arena, nodes, image.Rect(0, 0, width, height), patches)
	if err != nil {
		t.Fatal(err)
	}
	var contours, features []float32
	for _, sides := range e.Contours {
		contours = append(contours, sides[:]...)
	}
	for _, f := range e.Features[len(e.Features)-patchesStored:] {
		features = append(features, f[:]...)
	}

	file := Answers(t)
	check := func(name string, got []float32, floor float64, shape ...int) {
		want, err := file.Floats(name, shape...)
		if err != nil || len(got) != len(want) {
			t.Fatalf("%s: %d values for %d: %v", name, len(got), len(want), err)
		}
		// The bound is relative, since most probabilities are small. It allows for weights and answers of 16 bits.
		for i := range want {
			if !(math.Abs(float64(got[i]-want[i])) <= 0.02*math.Abs(float64(want[i]))+floor) {
				t.Fatalf("%s[%d] is %g, want %g", name, i, got[i], want[i])
			}
		}
	}
	check("contours", contours, 1e-6, height, width, 2)
	check("subject", e.Subject, 1e-6, height, width)
	check("features", features, 2e-3, patchesStored, len(feature.Vector{}))
}
