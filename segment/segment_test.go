package segment

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/samples"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse/graphfile"

	_ "image/jpeg"
	_ "image/png"
)

// routes are the ways through the pipeline, on a graph small enough for quick tests.
var routes = map[string]Options{
	"spectral":  {Graph: pixelgraph.Options{Size: 50}},
	"recursive": {Graph: pixelgraph.Options{Size: 50}, Method: Recursive},
	"kmeans":    {Graph: pixelgraph.Options{Size: 50}, Method: KMeans},
	"color":     {Graph: pixelgraph.Options{Size: 50, Affinity: pixelgraph.Color, Radius: 2}},
}

func mustSegment(t testing.TB, img image.Image, opts Options) *Result {
	t.Helper()
	result, err := Image(context.Background(), img, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func sample(t testing.TB, name string) image.Image {
	t.Helper()
	all := samples.All()
	img, _, err := image.Decode(bytes.NewReader(all[slices.IndexFunc(all, func(s samples.Sample) bool { return s.Name == name })].Data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func TestDrawnSceneComesBack(t *testing.T) {
	img, truth := scene.FourRegions(8).Draw(480, 360, 1)
	before := slices.Clone(img.Pix)
	for name, opts := range routes {
		for _, opts.K = range []int{4, 0} {
			if got := scene.Agreement(mustSegment(t, img, opts).Mask, truth); got < 0.998 {
				t.Errorf("%s, k = %d: %.4f of the pixels are right", name, opts.K, got)
			}
		}
	}
	if !slices.Equal(img.Pix, before) {
		t.Error("the picture was changed")
	}
}

func TestKMeansKSegmentsByFallingArea(t *testing.T) {
	img := sample(t, "coffee.jpg")
	for name, opts := range routes {
		for _, opts.K = range []int{1, 3, 70} {
			result := mustSegment(t, img, opts)
			areas := make([]int, opts.K+1)
			for _, label := range result.Mask.Labels {
				areas[label]++
			}
			falling := slices.IsSortedFunc(areas[1:], func(a, b int) int { return b - a })
			if areas[0] != 0 || areas[opts.K] == 0 || !falling || result.Notes != nil {
				t.Errorf("%s, k = %d: areas %v, notes %q", name, opts.K, areas, result.Notes)
			}
		}
	}
}

func TestDetailAddsSegments(t *testing.T) {
	img := sample(t, "astronaut.jpg")
	for name, opts := range routes {
		var counts []int
		for _, detail := range []float64{0, 0.5, 1} {
			opts.Detail = &detail
			counts = append(counts, mustSegment(t, img, opts).Mask.Segments())
		}
		if counts[0] >= counts[1] || counts[1] >= counts[2] {
			t.Errorf("%s: %v segments", name, counts)
		}
	}
}

func TestLookalikesShareALabelWhenKIsSmall(t *testing.T) {
	s := scene.Scene{Background: color.NRGBA{60, 60, 70, 255}, Noise: 6}
	for i := range 12 {
		bright := uint8(170 + 4*i)
		disc := scene.Ellipse(0.2+0.31*float64(i%4), 0.19+0.31*float64(i/4), 0.1, 0.1, 0)
		s.Shapes = append(s.Shapes, scene.Shape{Contains: disc, Color: color.NRGBA{bright, bright, 120, 255}})
	}
	img, truth := s.Draw(400, 300, 1)
	if got := scene.Agreement(mustSegment(t, img, Options{}).Mask, truth); got < 0.995 {
		t.Errorf("a segment for each disc: %.4f of the pixels are right", got)
	}
	for i, label := range truth.Labels {
		truth.Labels[i] = min(label, 2)
	}
	if got := scene.Agreement(mustSegment(t, img, Options{K: 2}).Mask, truth); got < 0.995 {
		t.Errorf("discs against background: %.4f of the pixels are right", got)
	}
}

func TestGrayIgnoresHue(t *testing.T) {
	// Both colours have the brightness 100.
	s := scene.Scene{Background: color.NRGBA{100, 100, 100, 255}, Shapes: []scene.Shape{
		{Contains: scene.Ellipse(0.5, 0.5, 0.3, 0.3, 0), Color: color.NRGBA{200, 49, 100, 255}},
	}}
	img, _ := s.Draw(60, 60, 1)
	for gray, want := range map[bool]int{false: 2, true: 1} {
		if got := mustSegment(t, img, Options{Graph: pixelgraph.Options{Gray: gray}}).Mask.Segments(); got != want {
			t.Errorf("gray %v: %d segments, want %d", gray, got, want)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	img := sample(t, "chelsea.jpg")
	var first *Result
	for _, threads := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(threads)
		result := mustSegment(t, img, Options{Seed: 7})
		if first == nil {
			first = result
		} else if !slices.Equal(result.Mask.Labels, first.Mask.Labels) || !slices.Equal(result.Eigenvalues, first.Eigenvalues) {
			t.Errorf("%d threads give another result than one", threads)
		}
	}
}

func noise(width, height int) *image.Gray {
	img, rng := image.NewGray(image.Rect(5, -3, 5+width, height-3)), rand.New(rand.NewPCG(1, 1))
	for i := range img.Pix {
		img.Pix[i] = uint8(rng.Uint32())
	}
	return img
}

func TestDegeneratePictures(t *testing.T) {
	for picture, c := range map[string]struct {
		img     image.Image
		k, want int
	}{
		"one pixel":  {noise(1, 1), 4, 1},
		"one row":    {noise(300, 1), 4, 4},
		"one column": {noise(1, 3000), 4, 4},
		"one colour": {image.NewGray(image.Rect(0, 0, 70, 60)), 4, 1},
		"noise":      {noise(40, 40), 4, 4},
		"few pixels": {noise(3, 2), 100000, 6},
	} {
		for name, opts := range routes {
			if m := mustSegment(t, c.img, opts).Mask; slices.Contains(m.Labels, 0) {
				t.Errorf("%s, %s: a pixel has no label", picture, name)
			}
			opts.K = c.k
			result := mustSegment(t, c.img, opts)
			size := image.Pt(result.Mask.Width, result.Mask.Height)
			if got := result.Mask.Segments(); got != c.want || size != c.img.Bounds().Size() || (len(result.Notes) > 0) != (c.want < c.k) {
				t.Errorf("%s, %s: %d segments of size %v, notes %q", picture, name, got, size, result.Notes)
			}
		}
	}
}

func TestPixelsLeftOutGetLabelZero(t *testing.T) {
	img, truth := scene.FourRegions(8).Draw(240, 180, 1)
	for i, label := range truth.Labels {
		if label == 1 { // without the sky, three pieces remain
			truth.Labels[i], img.Pix[4*i+3] = 0, 0
		}
	}
	for name, opts := range routes {
		for _, opts.K = range []int{0, 2, 3} {
			m := mustSegment(t, img, opts).Mask
			if !slices.EqualFunc(m.Labels, truth.Labels, func(a, b uint16) bool { return (a == 0) == (b == 0) }) {
				t.Errorf("%s, k = %d: label 0 is not exactly where the picture is transparent", name, opts.K)
			}
			if opts.K == 2 && m.Segments() != 2 || opts.K == 3 && scene.Agreement(m, truth) < 0.999 {
				t.Errorf("%s, k = %d: %d segments, %.4f right", name, opts.K, m.Segments(), scene.Agreement(m, truth))
			}
		}
	}
}

func TestHundredsOfDetachedSpecks(t *testing.T) {
	img, roi := noise(50, 50), noise(50, 50)
	for i := range roi.Pix {
		roi.Pix[i] = uint8(255 * (i % 2) * (i / 50 % 2))
	}
	for name, opts := range routes {
		opts.K, opts.Graph.ROI = 3, roi
		if got := mustSegment(t, img, opts).Mask.Segments(); got != 3 {
			t.Errorf("%s: %d segments", name, got)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	img := noise(8, 8)
	for _, opts := range []Options{
		{K: -1}, {Detail: new(1.5)}, {Detail: new(math.NaN())}, {K: 2, Detail: new(0.5)}, {Method: 9},
		{Markers: mask.New(8, 8)}, {Markers: mask.New(4, 4)}, {Graph: pixelgraph.Options{Size: -5}},
	} {
		if _, err := Image(context.Background(), img, opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
	if _, err := Image(context.Background(), nil, Options{}); err == nil {
		t.Error("no picture was accepted")
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Image(ctx, img, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context gave %v", err)
	}
}

func BenchmarkImage(b *testing.B) {
	img := sample(b, "chelsea.jpg")
	var sum Times
	for b.Loop() {
		t := mustSegment(b, img, Options{}).Times
		sum = Times{Graph: sum.Graph + t.Graph, Eigen: sum.Eigen + t.Eigen, Cluster: sum.Cluster + t.Cluster, Refine: sum.Refine + t.Refine}
	}
	b.ReportMetric(sum.Graph.Seconds()*1e3/float64(b.N), "graph-ms")
	b.ReportMetric(sum.Eigen.Seconds()*1e3/float64(b.N), "eigen-ms")
	b.ReportMetric(sum.Cluster.Seconds()*1e3/float64(b.N), "cluster-ms")
	b.ReportMetric(sum.Refine.Seconds()*1e3/float64(b.N), "refine-ms")
}

func TestAnEdgeThroughARowOfNodesMakesNoSliver(t *testing.T) {
	// With nodes of 8 pixels, every side of the box halves a row or column of them.
	s := scene.Scene{Background: color.NRGBA{70, 110, 165, 255}, Noise: 6, Shapes: []scene.Shape{
		{Contains: scene.Box(0.5, 0.5, 204.0/800, 148.0/800, 0), Color: color.NRGBA{60, 20, 30, 255}},
	}}
	img, truth := s.Draw(800, 800, 1)
	if m := mustSegment(t, img, Options{}).Mask; m.Segments() != 2 || scene.Agreement(m, truth) < 0.9999 {
		t.Errorf("%d segments, %.5f of the pixels right", m.Segments(), scene.Agreement(m, truth))
	}
}

func TestNormalizedCutIsASumOverTheSavedGraph(t *testing.T) {
	img, _ := scene.FourRegions(8).Draw(48, 36, 1)
	result := mustSegment(t, img, Options{K: 6, Method: KMeans, Graph: pixelgraph.Options{Size: pixelgraph.FullSize, Affinity: pixelgraph.Color}})
	var file strings.Builder
	if err := graphfile.WriteMatrixMarket(&file, result.Graph.Weights); err != nil {
		t.Fatal(err)
	}
	var cuts, volumes [7]float64
	lines := slices.DeleteFunc(slices.Collect(strings.Lines(file.String())), func(line string) bool { return line[0] == '%' })
	for _, line := range lines[1:] {
		var i, j int
		var weight float64
		if _, err := fmt.Sscan(line, &i, &j, &weight); err != nil {
			t.Fatal(err)
		}
		a, b := result.Mask.Labels[i-1], result.Mask.Labels[j-1]
		volumes[a] += weight
		if volumes[b] += weight; a != b {
			cuts[a], cuts[b] = cuts[a]+weight, cuts[b]+weight
		}
	}
	want := 0.0
	for label := 1; label < len(cuts); label++ {
		want += cuts[label] / volumes[label]
	}
	if got := result.NormalizedCut(); !(math.Abs(got-want) < 1e-9*want) {
		t.Errorf("got %g, want %g", got, want)
	}
}
