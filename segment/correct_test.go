package segment

import (
	"image"
	"image/color"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func TestCorrect(t *testing.T) {
	const width, height = 400, 300
	const sky, shore, disc, box = 1, 2, 3, 4
	img, truth := scene.FourRegions(2).Draw(width, height, 1)
	for i := range 12 * height { // The graph's nodes then start away from the picture's edge.
		img.SetNRGBA(i%12, i/12, color.NRGBA{})
		truth.Labels[i/12*width+i%12] = 0
	}
	a := mustAnalyze(t, img, pixelgraph.Options{Size: 80, Mode: pixelgraph.Regions})
	painted := func(m *mask.Mask, area image.Rectangle, label uint16) *mask.Mask {
		m = relabelled(m, func(label uint16) uint16 { return label })
		for y := area.Min.Y; y < area.Max.Y; y++ {
			stroke(m, label, area.Min.X, area.Max.X, y)
		}
		return m
	}
	inSky := func(lost ...uint16) *mask.Mask {
		return relabelled(truth, func(label uint16) uint16 {
			if slices.Contains(lost, label) {
				return sky
			}
			return label
		})
	}
	marks := mask.New(width, height)
	// after returns how many pixels differ from want after a stroke, and where.
	after := func(m *mask.Mask, line image.Rectangle, target uint16, want *mask.Mask) (n int, around image.Rectangle) {
		t.Helper()
		got, err := a.Correct(t.Context(), m, painted(marks, line, target), target)
		if err != nil {
			t.Fatal(err)
		}
		for i, label := range got.Labels {
			if x, y := i%width, i/width; label != want.Labels[i] {
				n, around = n+1, around.Union(image.Rect(x, y, x+1, y+1))
			}
		}
		return n, around
	}

	// Both shapes are lost in the sky. A stroke in one finds its outline, and leaves the other and the shore alone.
	for _, thickness := range []int{1, 5} {
		if n, around := after(inSky(disc, box), image.Rect(80, 98, 120, 98+thickness), disc, inSky(box)); n > 150 || !around.In(image.Rect(30, 30, 170, 170)) {
			t.Errorf("%d thick: %d pixels are wrong, within %v; the disc's outline is 377 long", thickness, n, around)
		}
	}
	// A bite out of the disc is given back up to the old outline, to the pixel.
	if n, _ := after(painted(truth, image.Rect(80, 80, 120, 120), 9), image.Rect(98, 98, 102, 102), disc, truth); n > 0 {
		t.Errorf("%d pixels of the bite are left", n)
	}
	// With no edge to stop at, a stroke takes next to nothing.
	if _, around := after(truth, image.Rect(190, 148, 210, 152), 9, truth); !around.In(image.Rect(170, 130, 230, 170)) {
		t.Errorf("a stroke in the plain sky took %v", around)
	}
	if n, _ := after(truth, image.Rect(0, 50, 5, 100), shore, truth); n > 0 {
		t.Errorf("a stroke on no kept pixel changed %d", n)
	}
	// What is marked with another label stays.
	dot := image.Rect(96, 56, 104, 64)
	marks = painted(marks, dot, sky)
	got, err := a.Correct(t.Context(), inSky(disc), painted(marks, image.Rect(70, 118, 130, 123), disc), disc)
	if err != nil || got.Labels[60*width+100] != sky || got.Labels[140*width+100] != disc {
		t.Errorf("the stroke took marked pixels, or did not spread: %v", err)
	}
	if _, err := a.Correct(t.Context(), truth, mask.New(3, 3), disc); err == nil {
		t.Error("strokes of another size were accepted")
	}
}
