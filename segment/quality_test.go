package segment

import (
	"image/color"
	"math/rand/v2"
	"testing"

	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// These floors guard the fitted models, on pictures whose right answers are known.

func TestRandomScenesAreCovered(t *testing.T) {
	rng := rand.New(rand.NewPCG(77, 0)) // no fitting uses this seed
	const count = 8
	covering := 0.0
	for range count {
		img, truth := scene.Random(rng).Draw(240, 160, rng.Uint64())
		scores, err := mask.Compare(mustSegment(t, img, Options{}).Mask, truth)
		if err != nil {
			t.Fatal(err)
		}
		covering += scores.Covering / count
	}
	if covering < 0.95 {
		t.Errorf("the mean covering is %.3f", covering)
	}
}

func TestEachOfThe24CoinsIsASegment(t *testing.T) {
	if got := mustSegment(t, sample(t, "coins.png"), Options{}).Mask.Segments(); got < 25 || got > 27 {
		t.Errorf("%d segments for 24 coins and a table", got)
	}
}

func TestATextureIsOneRegionAgainstAnother(t *testing.T) {
	// A disc of fine checks on plain grey of the same mean.
	img, truth := scene.Scene{Shapes: []scene.Shape{{Contains: scene.Ellipse(0.7, 0.5, 0.3, 0.3, 0)}}}.Draw(400, 300, 1)
	for i, label := range truth.Labels {
		level := uint8(128)
		if label == 2 {
			level = uint8(88 + 80*((i%400/5+i/400/5)%2))
		}
		copy(img.Pix[4*i:], []uint8{level, level, level, 255})
	}
	if got := scene.Agreement(mustSegment(t, img, Options{}).Mask, truth); got < 0.97 {
		t.Errorf("%.3f of the pixels are right", got)
	}
}

func TestTheCupIsPartedFromTheTable(t *testing.T) {
	m := mustSegment(t, sample(t, "coffee.jpg"), Options{K: 3}).Mask
	checkParted(t, m, []place{{"table", 90, 30}, {"table's front", 85, 90}}, []place{{"cup", 48, 10}, {"saucer", 22, 55}})
}

func TestNoSegmentIsSpentOnAFrameOrASpot(t *testing.T) {
	s := scene.FourRegions(4)
	_, truth := s.Draw(480, 360, 1)
	black := color.NRGBA{A: 255}
	s.Shapes = append(s.Shapes,
		scene.Shape{Contains: scene.Ellipse(0.62, 0.55, 0.02, 0.02, 0), Color: black},
		scene.Shape{Contains: func(x, y float64) bool { return min(x, y, 4.0/3-x, 1-y) < 0.015 }, Color: black})
	img, _ := s.Draw(480, 360, 1)
	// The frame and the spot, 5% of the picture, may go to any segment. The smallest shape is 8%.
	if got := scene.Agreement(mustSegment(t, img, Options{K: 4}).Mask, truth); got < 0.94 {
		t.Errorf("%.3f of the pixels are right", got)
	}
}
