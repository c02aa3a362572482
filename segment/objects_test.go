package segment

import (
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"os"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

var loadTestModel = sync.OnceValues(func() (*pixelgraph.Model, error) { return pixelgraph.LoadModel(os.Getenv("SPECTRALSEG_TEST_MODEL")) })

func withModel(t testing.TB) pixelgraph.Options {
	t.Helper()
	if os.Getenv("SPECTRALSEG_TEST_MODEL") == "" {
		t.Skip("skipped: SPECTRALSEG_TEST_MODEL does not name DINOv2-small")
	}
	model, err := loadTestModel()
	if err != nil {
		t.Fatal(err)
	}
	return pixelgraph.Options{Model: model}
}

// A place is a point of a sample, in hundredths of its width and height.
type place struct {
	name string
	x, y int
}

func (p place) label(m *mask.Mask) uint16 { return m.Labels[p.y*m.Height/100*m.Width+p.x*m.Width/100] }

// checkParted wants one label at all the places of the thing, and others at those around it.
func checkParted(t *testing.T, m *mask.Mask, thing, around []place) {
	t.Helper()
	for _, p := range thing {
		if p.label(m) != thing[0].label(m) {
			t.Errorf("the %s is parted from the %s", p.name, thing[0].name)
		}
	}
	for _, p := range around {
		if p.label(m) == thing[0].label(m) {
			t.Errorf("the %s is joined to the %s", p.name, thing[0].name)
		}
	}
}

func TestTheAstronautIsOneThing(t *testing.T) {
	a := mustAnalyze(t, sample(t, "astronaut.jpg"), withModel(t))
	person := []place{{"suit", 30, 80}, {"face", 44, 24}, {"hair", 44, 8}, {"sleeve", 10, 70}}
	background := []place{{"wall", 65, 15}, {"flag", 7, 20}, {"shuttle", 82, 30}}
	markers := mask.New(a.picture.Width, a.picture.Height)
	stroke(markers, 1, markers.Width/5, markers.Width/2, markers.Height*3/4)
	stroke(markers, 2, markers.Width*3/5, markers.Width*9/10, markers.Height/4)
	for name, opts := range map[string]CutOptions{"spectral": {K: 2}, "recursive": {K: 2, Method: Recursive}, "markers": {Markers: markers}} {
		t.Run(name, func(t *testing.T) { checkParted(t, mustCut(t, a, opts).Mask, person, background) })
	}
}

func TestACatComesBeforeItsEyes(t *testing.T) {
	a := mustAnalyze(t, sample(t, "chelsea.jpg"), withModel(t))
	cat := []place{{"forehead", 52, 15}, {"left eye", 38, 38}, {"right eye", 70, 45}, {"nose", 58, 80}}
	for k := 2; k <= 4; k++ {
		checkParted(t, mustCut(t, a, CutOptions{K: k}).Mask, cat, []place{{"room", 95, 50}})
	}
}

func TestObjectsKeepADrawnSceneOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	img, truth := scene.FourRegions(8).Draw(480, 360, 1)
	var first *Result
	for _, threads := range []int{1, 5} {
		runtime.GOMAXPROCS(threads)
		a := mustAnalyze(t, img, withModel(t))
		for _, opts := range []CutOptions{{K: 4}, {K: 4, Method: Recursive}} {
			if got := scene.Agreement(mustCut(t, a, opts).Mask, truth); got < 0.998 {
				t.Errorf("%v: %.4f of the pixels are right", opts.Method, got)
			}
		}
		result := mustCut(t, a, CutOptions{})
		if first = cmp.Or(first, result); !slices.Equal(result.Mask.Labels, first.Mask.Labels) || !slices.Equal(result.Eigenvalues, first.Eigenvalues) {
			t.Errorf("%d threads give another result", threads)
		}
	}
}

func TestNoiseHasNoForeground(t *testing.T) {
	result := mustSegment(t, noise(300, 200), Options{Graph: withModel(t)})
	if highest := slices.Max(result.Graph.Subject); result.Mask.Segments() != 1 || highest > 0.5 {
		t.Errorf("%d segments, and a foreground with the probability %g", result.Mask.Segments(), highest)
	}
}

func TestObjectsInAwkwardPictures(t *testing.T) {
	strip, islands := image.NewGray16(image.Rect(0, 0, 3000, 4)), image.NewNRGBA(image.Rect(0, 0, 90, 40))
	draw.Draw(strip, image.Rect(0, 0, 1000, 4), image.NewUniform(color.Gray16{Y: 900}), image.Point{}, draw.Src)
	for _, x := range []int{5, 55} {
		draw.Draw(islands, image.Rect(x, 5, x+30-x/5, 35), image.White, image.Point{}, draw.Src)
	}
	for name, c := range map[string]struct {
		img   image.Image
		areas []int // of the labels from 0
	}{
		"one pixel":   {image.NewGray(image.Rect(0, 0, 1, 1)), []int{0, 1}},
		"deep strip":  {strip, []int{0, 8000, 4000}},
		"flat pieces": {islands, []int{3600 - 29*30 - 19*30, 29 * 30, 19 * 30}},
	} {
		a := mustAnalyze(t, c.img, withModel(t))
		areas := make([]int, 3)
		for _, label := range mustCut(t, a, CutOptions{K: 2}).Mask.Labels {
			areas[label]++
		}
		if !slices.Equal(areas[:len(c.areas)], c.areas) {
			t.Errorf("%s: the areas are %v, want %v", name, areas, c.areas)
		}
		mustCut(t, a, CutOptions{K: 50, Method: Recursive})
	}
}
