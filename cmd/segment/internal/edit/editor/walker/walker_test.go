package walker

import (
	"image"
	"image/color"
	"testing"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// The labels of the scene.
const (
	sky = iota + 1
	shore
	disc
	box
)

func TestClaim(t *testing.T) {
	const width, height = 400, 300
	img, truth := scene.FourRegions(2).Draw(width, height, 1)
	for i := range 12 * height { // The graph's cells then start away from the picture's edge.
		img.SetNRGBA(i%12, i/12, color.NRGBA{})
		truth.Labels[i/12*width+i%12] = 0
	}
	analysis, err := segment.Analyze(t.Context(), img, pixelgraph.Options{Size: 80})
	if err != nil {
		t.Fatal(err)
	}
	result, err := analysis.Cut(t.Context(), segment.CutOptions{K: 1})
	if err != nil {
		t.Fatal(err)
	}
	w, right := New(result.Graph, analysis.Refine), edits.New(edits.Compress(truth))
	line := func(radius float64, points ...[2]float64) edits.Stroke {
		return edits.Stroke{Points: points, Radius: radius}
	}
	after := func(s edits.State, stroke edits.Stroke, target uint16) *mask.Mask {
		t.Helper()
		area, err := w.Claim(t.Context(), s, stroke, target)
		if err != nil {
			t.Fatal(err)
		}
		return s.Give(area, target).Mask.Mask()
	}
	differences := func(a, b *mask.Mask) (n int, around image.Rectangle) {
		for i := range a.Labels {
			if x, y := i%width, i/width; a.Labels[i] != b.Labels[i] && b.Labels[i] != 0 {
				n, around = n+1, around.Union(image.Rect(x, y, x+1, y+1))
			}
		}
		return n, around
	}
	aroundDisc := image.Rect(30, 30, 170, 170)

	for _, radius := range []float64{0.5, 5} {
		// Both shapes are lost in the sky. A stroke in one finds its outline, and leaves the other and the shore alone.
		lost := right.Merge([]uint16{sky, disc, box})
		got := after(lost, line(radius, [2]float64{80, 100}, [2]float64{120, 95}), disc)
		if n, around := differences(got, right.Merge([]uint16{sky, box}).Mask.Mask()); n > 150 || !around.In(aroundDisc) {
			t.Errorf("radius %g: %d pixels are wrong, within %v; the disc's outline is 377 long", radius, n, around)
		}
	}

	// A bite out of the disc is given back up to the old outline, to the pixel.
	bite := line(25, [2]float64{100, 100}).Area(width, height)
	if n, _ := differences(after(right.Give(bite, 9), line(3, [2]float64{100, 100}), disc), truth); n > 0 {
		t.Errorf("%d pixels of the bite are left", n)
	}

	// With no edge to stop at, a stroke takes next to nothing.
	if _, around := differences(after(right, line(4, [2]float64{190, 150}, [2]float64{210, 150}), 9), truth); !around.In(image.Rect(170, 130, 230, 170)) {
		t.Errorf("a stroke in the plain sky took %v", around)
	}

	// What was painted stays.
	painted := right.Merge([]uint16{sky, disc}).Paint(line(4, [2]float64{100, 60}).Area(width, height), sky)
	if got := after(painted, line(5, [2]float64{70, 120}, [2]float64{130, 120}), disc); got.Labels[60*width+100] != sky || got.Labels[140*width+100] != disc {
		t.Error("the stroke took painted pixels, or did not spread")
	}

	if n, _ := differences(after(right, line(5, [2]float64{-50, -50}, [2]float64{4, 100}), shore), truth); n > 0 {
		t.Errorf("a stroke on no kept pixel changed %d", n)
	}
}
