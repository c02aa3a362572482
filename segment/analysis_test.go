package segment

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func mustAnalyze(t testing.TB, img image.Image, opts pixelgraph.Options) *Analysis {
	t.Helper()
	a, err := Analyze(context.Background(), img, opts)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func mustCut(t testing.TB, a *Analysis, opts CutOptions) *Result {
	t.Helper()
	result, err := a.Cut(context.Background(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestCutsSideBySideEqualSeparateRuns(t *testing.T) {
	img, graph := sample(t, "coins.png"), pixelgraph.Options{Size: 40}
	markers := mask.New(img.Bounds().Dx(), img.Bounds().Dy())
	stroke(markers, 1, 5, 100, 5)
	stroke(markers, 2, 40, 50, 125)
	all := []Options{
		{K: 15}, {K: 2}, {K: 8}, {K: 8, Seed: 3}, {}, {Detail: new(0.9)}, {Markers: markers},
		{Method: Recursive, K: 6}, {Method: Recursive, K: 2}, {Method: Recursive},
	}
	a, results, errs := mustAnalyze(t, img, graph), make([]*Result, len(all)), make([]error, len(all))
	var running sync.WaitGroup
	for i, opts := range all {
		running.Go(func() { results[i], errs[i] = a.Cut(context.Background(), opts.cutOptions()) })
	}
	running.Wait()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
	for i, opts := range all {
		opts.Graph = graph
		if want := mustSegment(t, img, opts); !slices.Equal(results[i].Mask.Labels, want.Mask.Labels) || !slices.Equal(results[i].Eigenvalues, want.Eigenvalues) {
			t.Errorf("cut %d differs from a run of its own", i)
		}
	}
}

func TestEigenvectorsAreFoundOnce(t *testing.T) {
	a := mustAnalyze(t, sample(t, "coffee.jpg"), pixelgraph.Options{Size: 30})
	found := map[*float64]bool{}
	for k := 2; k <= 20; k++ {
		found[&mustCut(t, a, CutOptions{K: k}).Eigenvectors[1][0]] = true
	}
	if len(found) != 2 {
		t.Errorf("%d sets of eigenvectors served k = 2 to 20, want one up to 12 and one beyond", len(found))
	}
}

func TestACancelledCutSpoilsNoLaterOne(t *testing.T) {
	img, truth := scene.FourRegions(4).Draw(160, 120, 1)
	a := mustAnalyze(t, img, pixelgraph.Options{Size: 40})
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	for _, opts := range []CutOptions{{K: 4}, {K: 4, Method: Recursive}} {
		if _, err := a.Cut(cancelled, opts); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: got %v", opts.Method, err)
		}
		if got := scene.Agreement(mustCut(t, a, opts).Mask, truth); got < 0.99 {
			t.Errorf("%v: %.3f of the pixels are right", opts.Method, got)
		}
	}
}

// countedImage counts how often its pixels are read.
type countedImage struct {
	image.Image
	reads atomic.Int64
}

func (c *countedImage) At(x, y int) color.Color {
	c.reads.Add(1)
	return c.Image.At(x, y)
}

func TestTheRegionOfInterestIsReadOnce(t *testing.T) {
	const side = 40
	white := image.NewGray(image.Rect(0, 0, side, side))
	draw.Draw(white, white.Rect, image.White, image.Point{}, draw.Src)
	roi := &countedImage{Image: white}
	mustSegment(t, image.NewGray16(white.Rect), Options{Graph: pixelgraph.Options{ROI: roi}})
	if got := roi.reads.Load(); got != side*side {
		t.Errorf("%d reads of %d pixels", got, side*side)
	}
}

func TestEnumsHaveNames(t *testing.T) {
	got := fmt.Sprint(Spectral, Recursive, Method(7), pixelgraph.Contour, pixelgraph.Color, pixelgraph.Affinity(-1))
	if want := "spectral recursive Method(7) contour color Affinity(-1)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// BenchmarkFurtherCut sets the cuts at k = 2 to 20 of one analysis against whole runs at the same k.
// The eigenvectors that the first k above 12 adds are counted.
func BenchmarkFurtherCut(b *testing.B) {
	const fewest, most = 2, 20
	img := sample(b, "astronaut.jpg")
	var whole, further time.Duration
	for b.Loop() {
		a := mustAnalyze(b, img, pixelgraph.Options{})
		for k := fewest; k <= most; k++ {
			start := time.Now()
			mustCut(b, a, CutOptions{K: k})
			between := time.Now()
			mustSegment(b, img, Options{K: k})
			further, whole = further+between.Sub(start), whole+time.Since(between)
		}
	}
	b.ReportMetric(further.Seconds()*1000/float64(b.N*(most-fewest+1)), "ms/cut")
	b.ReportMetric(further.Seconds()/whole.Seconds(), "cut/whole")
}
