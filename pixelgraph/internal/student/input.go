package student

import (
	"image"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

// A place is what is known of a node beside its samples. x and y run from -1 to 1.
type place struct {
	mean [3]float32 // of the picture, in opponent colours; the samples have lost it, but sky is blue
	x, y float32
}

var cues = [...]struct {
	name  string
	value func(p place) float32
}{
	{"brightness", func(p place) float32 { return (p.mean[0] - 128) / 64 }},
	{"red-green", func(p place) float32 { return p.mean[1] / 64 }},
	{"yellow-blue", func(p place) float32 { return p.mean[2] / 64 }},
	{"x", func(p place) float32 { return p.x }},
	{"y", func(p place) float32 { return p.y }},
	{"radius", func(p place) float32 { return p.x*p.x + p.y*p.y }},
	{"one", func(place) float32 { return 1 }},
}

// inputNames lists what the student reads, in order. Its file holds the list that it was trained with.
func inputNames() []string {
	names := []string{"samples"}
	for _, c := range cues {
		names = append(names, c.name)
	}
	return names
}

// input returns nodes of 2 x 2 samples, each followed by its cues.
func input(arena *contour.Arena, rgb [][3]float32, grid image.Point) *contour.Tensor {
	t, mean := contour.Input(arena, rgb, grid.X*PatchSide/2, grid.Y*PatchSide/2, len(cues))
	for y := range t.Height {
		for x := range t.Width {
			p := place{mean, float32(2*x+1)/float32(t.Width) - 1, float32(2*y+1)/float32(t.Height) - 1}
			spare := t.From(x, y)[contour.InputChannels:]
			for i := range cues {
				spare[i] = cues[i].value(p)
			}
		}
	}
	return t
}
