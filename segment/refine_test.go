package segment

import (
	"image/color"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func TestRefineMovesOutlinesToEdges(t *testing.T) {
	// The picture's edge is at x = 43, inside the fifth of ten nodes.
	right := scene.Shape{Contains: func(x, _ float64) bool { return x > 0.43 }, Color: color.NRGBA{R: 220, G: 200, A: 255}}
	img, truth := scene.Scene{Background: color.NRGBA{B: 120, A: 255}, Shapes: []scene.Shape{right}}.Draw(100, 100, 1)
	a, err := Analyze(t.Context(), img, pixelgraph.Options{Size: 10})
	if err != nil {
		t.Fatal(err)
	}
	nodes := mask.New(10, 10)
	for _, bad := range []*mask.Mask{nil, truth, nodes} {
		if _, err := a.Refine(t.Context(), bad); err == nil {
			t.Error("labels that do not cover the nodes were accepted")
		}
	}
	for i := range nodes.Labels {
		nodes.Labels[i] = uint16(1 + min(i%10/4, 1))
	}
	got, err := a.Refine(t.Context(), nodes)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range truth.Labels {
		if got.Labels[i] != want {
			t.Fatalf("pixel (%d, %d) has label %d, want %d", i%100, i/100, got.Labels[i], want)
		}
	}
}
