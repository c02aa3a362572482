package baselines

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"image/draw"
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
)

type method func(context.Context, image.Image, Options) (*Result, error)

var methods = map[string]method{"otsu": Otsu, "sauvola": Sauvola, "watershed": Watershed}

func eachMethod(t *testing.T, test func(*testing.T, method)) {
	for name, m := range methods {
		t.Run(name, func(t *testing.T) { test(t, m) })
	}
}

func (m method) labels(t testing.TB, img image.Image, opts Options) *mask.Mask {
	t.Helper()
	result, err := m(t.Context(), img, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result.Mask
}

func gray(width, height int, level func(x, y int) int) *image.Gray {
	img := image.NewGray(image.Rect(0, 0, width, height))
	for i := range img.Pix {
		img.Pix[i] = uint8(level(i%width, i/width))
	}
	return img
}

func noise(width, height int) *image.Gray {
	rng := rand.New(rand.NewPCG(1, 1))
	return gray(width, height, func(int, int) int { return rng.IntN(256) })
}

func astronaut(t testing.TB) image.Image {
	img, _, err := image.Decode(bytes.NewReader(samples.All()[0].Data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func TestDegeneratePicturesGetValidMasks(t *testing.T) {
	pictures := map[string]*image.Gray{
		"one pixel":    noise(1, 1),
		"one row":      noise(30000, 1),
		"one column":   noise(1, 500),
		"one colour":   gray(40, 30, func(int, int) int { return 0 }),
		"checkerboard": gray(31, 32, func(x, y int) int { return (x + y) % 2 * 255 }),
		"noise":        noise(150, 170),
	}
	eachMethod(t, func(t *testing.T, run method) {
		for name, img := range pictures {
			for _, k := range []int{0, 1, 2, 5, 300, math.MaxInt} {
				result, err := run(t.Context(), img, Options{K: k})
				if err != nil {
					t.Fatal(name, k, err)
				}
				m, sorted := result.Mask, *result.Mask
				sorted.Labels = slices.Clone(m.Labels)
				sorted.SortByArea()
				if len(m.Labels) != len(img.Pix) || slices.Contains(m.Labels, 0) || !slices.Equal(m.Labels, sorted.Labels) {
					t.Errorf("%s, k = %d: not every pixel has a label from 1 by falling area", name, k)
				}
				if got := m.Segments(); k > 0 && (got > k || (got < k) != (len(result.Notes) > 0)) {
					t.Errorf("%s, k = %d: %d segments with notes %q", name, k, got, result.Notes)
				}
			}
		}
	})
}

func TestLeftOutPixelsInfluenceNothing(t *testing.T) {
	keep := func(x, y int) bool { return math.Hypot(float64(x-150), float64(y-120)) < 100 || x > 260 && y%50 < 30 }
	img, _ := scene.FourRegions(6).Draw(320, 240, 1)
	roi, holed, rng := image.NewGray(img.Rect), image.NewNRGBA(img.Rect), rand.New(rand.NewPCG(2, 2))
	for i := range roi.Pix {
		x, y := i%320, i/320
		holed.SetNRGBA(x, y, color.NRGBA{R: uint8(rng.Uint32()), G: uint8(x)})
		if keep(x, y) {
			c := img.NRGBAAt(x, y)
			c.A = uint8(1 + rng.IntN(255)) // counts with its own colour
			roi.Pix[i] = 255
			holed.SetNRGBA(x, y, c)
		}
	}
	eachMethod(t, func(t *testing.T, run method) {
		for _, k := range []int{2, 9} { // fewer and more than there are pieces
			a, b := run.labels(t, img, Options{K: k, ROI: roi}), run.labels(t, holed, Options{K: k})
			if strings.HasSuffix(t.Name(), "sauvola") {
				k = 2
			}
			if !slices.Equal(a.Labels, b.Labels) || a.Segments() != k {
				t.Errorf("k = %d: the masks differ, or have %d segments", k, a.Segments())
			}
			for i, label := range a.Labels {
				if (label != 0) != keep(i%320, i/320) {
					t.Fatalf("k = %d: pixel %d has label %d", k, i, label)
				}
			}
		}
	})
}

func TestARectangularRegionOfInterestIsACrop(t *testing.T) {
	img, box := astronaut(t).(*image.YCbCr), image.Rect(101, 33, 400, 310)
	roi := image.NewGray(img.Rect)
	draw.Draw(roi, box, image.White, image.Point{}, draw.Src)
	eachMethod(t, func(t *testing.T, run method) {
		whole, crop := run.labels(t, img, Options{K: 5, ROI: roi}), run.labels(t, img.SubImage(box), Options{K: 5})
		if kept := slices.DeleteFunc(whole.Labels, func(l uint16) bool { return l == 0 }); !slices.Equal(kept, crop.Labels) {
			t.Error("the labels differ")
		}
	})
}

func TestThreadsChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	img := astronaut(t)
	eachMethod(t, func(t *testing.T, run method) {
		runtime.GOMAXPROCS(1)
		one := run.labels(t, img, Options{})
		runtime.GOMAXPROCS(8)
		if !slices.Equal(one.Labels, run.labels(t, img, Options{}).Labels) {
			t.Error("the labels differ")
		}
	})
}

func TestBadInputIsAnError(t *testing.T) {
	img := noise(8, 6)
	eachMethod(t, func(t *testing.T, run method) {
		for _, opts := range []Options{
			{K: -1}, {Detail: new(1.5)}, {Detail: new(math.NaN())},
			{ROI: noise(6, 8)}, {ROI: image.NewGray(img.Rect)},
			{Markers: mask.New(6, 8)}, {Markers: mask.New(8, 6)}, {Markers: &mask.Mask{Width: 8, Height: 6}},
		} {
			if _, err := run(t.Context(), img, opts); err == nil || !strings.HasPrefix(err.Error(), "baselines: ") {
				t.Errorf("%+v: got %v", opts, err)
			}
		}
		if _, err := run(t.Context(), nil, Options{}); err == nil {
			t.Error("no error without a picture")
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := run(ctx, img, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("after cancelling: got %v", err)
		}
	})
}

func BenchmarkMethods(b *testing.B) {
	img := astronaut(b)
	for name, run := range methods {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run.labels(b, img, Options{})
			}
		})
	}
}

func TestNoPixelsIsTheErrorThatSpectralGives(t *testing.T) {
	transparent := image.NewNRGBA(image.Rect(0, 0, 4, 4))
	_, otsuErr := Otsu(t.Context(), transparent, Options{})
	_, watershedErr := Watershed(t.Context(), transparent, Options{})
	if !errors.Is(otsuErr, pixelgraph.ErrNoPixels) || !errors.Is(watershedErr, pixelgraph.ErrNoPixels) {
		t.Errorf("got %v and %v", otsuErr, watershedErr)
	}
}
