package segment

import (
	"image"
	"image/color"
	"math"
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

// line returns label 999 along a line through a centre, in a mask like m.
func line(m *mask.Mask, x, y, reach, angle float64) *mask.Mask {
	strokes := mask.New(m.Width, m.Height)
	sin, cos := math.Sincos(angle)
	for i := range strokes.Labels {
		dx, dy := float64(i%m.Width)-x, float64(i/m.Width)-y
		if math.Hypot(max(math.Abs(dx*cos+dy*sin)-reach, 0), dy*cos-dx*sin) <= 3 {
			strokes.Labels[i] = 999
		}
	}
	return strokes
}

func TestALineTakesAClearObject(t *testing.T) {
	taken := 0
	for name, disc := range map[string]scene.Disc{"astronaut.jpg": {X: 171, Y: 384.5, Radius: 37}, "coffee.jpg": {X: 365.5, Y: 282, Radius: 41}} { // the patch; the spoon's bowl
		a := mustAnalyze(t, sample(t, name), pixelgraph.Options{})
		m := mustCut(t, a, CutOptions{K: 2}).Mask
		for i, reach := range []float64{0.5, 0.6, 0.7, 0.8, 0.5, 0.6, 0.7, 0.8, 0} {
			got, err := a.Correct(t.Context(), m, line(m, disc.X, disc.Y, reach*disc.Radius, float64(i)*math.Pi/8), 999)
			if err != nil {
				t.Fatal(err)
			}
			var both, either float64
			for i, label := range got.Labels {
				if inside := math.Hypot(float64(i%m.Width)-disc.X, float64(i/m.Width)-disc.Y) <= disc.Radius; inside && label == 999 {
					both, either = both+1, either+1
				} else if inside || label == 999 {
					either++
				}
			}
			if t.Logf("%s, line %d: IoU %.2f", name, i, both/either); reach > 0 && both >= 0.8*either {
				taken++
			} else if reach == 0 && both < 0.7*either {
				t.Errorf("%s: a click does not take the object", name)
			}
		}
	}
	if taken < 14 {
		t.Errorf("%d of 16 lines took their object", taken)
	}
}
