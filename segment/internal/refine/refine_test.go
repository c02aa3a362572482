package refine

import (
	"context"
	"image"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func upsample(t testing.TB, coarse *mask.Mask, img image.Image) *mask.Mask {
	t.Helper()
	picture, err := raster.New(img, nil)
	if err != nil {
		t.Fatal(err)
	}
	refiner, err := New(context.Background(), picture, img.Bounds(), len(coarse.Labels), false)
	if err != nil {
		t.Fatal(err)
	}
	m, err := refiner.Upsample(context.Background(), coarse)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestOutlinesLandOnTheTrueEdges(t *testing.T) {
	s := scene.FourRegions(12)
	img, truth := s.Draw(801, 599, 1)
	_, coarse := s.Draw(48, 36, 1) // blocks of 17 pixels, which alone get 2% wrong
	if got := scene.Agreement(upsample(t, coarse, img), truth); got < 0.9995 {
		t.Errorf("%.4f of the pixels are right", got)
	}
}

func TestALabelWithoutAnEdgeSurvives(t *testing.T) {
	coarse := mask.New(9, 9)
	for i := range coarse.Labels {
		coarse.Labels[i] = 1
	}
	coarse.Labels[40] = 2
	for _, side := range []int{9, 20, 300} {
		if got := upsample(t, coarse, image.NewGray(image.Rect(0, 0, side, side))).Segments(); got != 2 {
			t.Errorf("%d pixels a side: %d segments", side, got)
		}
	}
}
