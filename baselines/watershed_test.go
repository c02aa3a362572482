package baselines

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"math"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func noisyJPEG(t *testing.T) (image.Image, *mask.Mask) {
	img, truth := scene.FourRegions(8).Draw(800, 600, 1)
	var file bytes.Buffer
	if err := jpeg.Encode(&file, img, &jpeg.Options{Quality: 85}); err != nil {
		t.Fatal(err)
	}
	decoded, err := jpeg.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	return decoded, truth
}

func TestWatershedFindsDrawnRegions(t *testing.T) {
	img, truth := noisyJPEG(t)
	for _, k := range []int{0, 4} {
		m := method(Watershed).labels(t, img, Options{K: k})
		if scores, err := mask.Compare(m, truth); err != nil || m.Segments() != 4 || scores.Covering < 0.99 {
			t.Errorf("k = %d: %d segments, %+v, %v", k, m.Segments(), scores, err)
		}
	}
}

func TestMarkersPickOutOneShape(t *testing.T) {
	img, truth := noisyJPEG(t)
	want := func(i int) uint16 {
		if truth.Labels[i] == 3 {
			return 7
		}
		return 300
	}
	markers := mask.New(800, 600)
	for i := 20 * 800; i < len(markers.Labels)-20*800; i++ {
		if i%800/4 == 50 || i%800/4 == 145 {
			if truth.Labels[i-20*800] == truth.Labels[i+20*800] { // well clear of the edges
				markers.Labels[i] = want(i)
			}
		}
	}
	before, wrong := slices.Clone(markers.Labels), 0
	for i, label := range method(Watershed).labels(t, img, Options{Markers: markers}).Labels {
		if label != want(i) {
			wrong++
		}
	}
	if wrong > len(before)/200 || !slices.Equal(before, markers.Labels) {
		t.Errorf("%d pixels are wrong, or the markers were changed", wrong)
	}
}

func TestAPlateauIsSplitByDistance(t *testing.T) {
	markers := mask.New(40, 30)
	markers.Labels[5*40+4], markers.Labels[20*40+30] = 1, 2
	m := method(Watershed).labels(t, gray(40, 30, func(int, int) int { return 9 }), Options{Markers: markers})
	for i, label := range m.Labels {
		steps := func(x, y int) float64 { return math.Abs(float64(i%40-x)) + math.Abs(float64(i/40-y)) }
		if (label == 1) != (steps(4, 5) < steps(30, 20)) || label == 0 {
			t.Fatalf("(%d, %d) has label %d", i%40, i/40, label)
		}
	}
}

func TestAPieceWithoutMarkersTakesTheNearestLabel(t *testing.T) {
	roi := &image.Gray{Rect: image.Rect(0, 0, 8, 1), Stride: 8, Pix: []uint8{1, 1, 0, 0, 1, 0, 1, 1}}
	markers := &mask.Mask{Width: 8, Height: 1, Labels: []uint16{1, 0, 3, 0, 0, 0, 0, 2}}
	result, err := Watershed(t.Context(), noise(8, 1), Options{Markers: markers, ROI: roi})
	if err != nil || !slices.Equal(result.Mask.Labels, []uint16{1, 1, 0, 0, 2, 0, 2, 2}) || len(result.Notes) != 1 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestMoreDetailGivesMoreSegments(t *testing.T) {
	img, last := astronaut(t), 1
	for _, detail := range []float64{0, 0.25, 0.5, 0.75, 1} {
		got := method(Watershed).labels(t, img, Options{Detail: &detail}).Segments()
		if got <= last {
			t.Errorf("detail %v gives %d segments, after %d", detail, got, last)
		}
		last = got
	}
}

func TestGrayIgnoresHue(t *testing.T) {
	// By BT.601 both colours have brightness 76.
	img, _ := scene.Scene{
		Background: color.NRGBA{R: 255, A: 255},
		Shapes:     []scene.Shape{{Contains: scene.Ellipse(0.5, 0.5, 0.3, 0.3, 0), Color: color.NRGBA{G: 130, A: 255}}},
	}.Draw(60, 60, 1)
	for useGray, want := range map[bool]int{false: 2, true: 1} {
		if got := method(Watershed).labels(t, img, Options{K: 2, Gray: useGray}).Segments(); got != want {
			t.Errorf("gray %v: %d segments, want %d", useGray, got, want)
		}
	}
}
