package measure

import (
	"image"
	"image/draw"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func grayRow(levels ...uint8) *image.Gray {
	return &image.Gray{Pix: levels, Stride: len(levels), Rect: image.Rect(0, 0, len(levels), 1)}
}

func TestIgnoredLabelIsNotScored(t *testing.T) {
	exact, gray := &mask.Mask{Width: 6, Height: 1, Labels: []uint16{1, 1, 1, 2, 2, 2}}, grayRow(0, 0, 255, 255, 15, 15)
	rgb := image.NewNRGBA(gray.Rect)
	draw.Draw(rgb, rgb.Rect, gray, image.Point{}, draw.Src)
	wide := &raster.Float[float64]{Pix: []float64{7, 7, 255, 255, 15, 15}, Width: 6, Height: 1, Channels: 1}
	for _, img := range []image.Image{gray, rgb, wide} {
		// Scored as a region, 255 overlaps a segment by 1/4, and the others do by 2/3.
		for covering, ignore := range map[float64][]int{1: {255}, (2.0/3 + 1.0/4 + 2.0/3) / 3: {1, 2}} {
			r, err := newReference(img, ignore)
			if err != nil {
				t.Fatal(err)
			}
			s, err := score(exact, []*reference{r})
			if err != nil || s.Covering < covering-1e-12 || s.Covering > covering+1e-12 || (s.VI == 0) != (covering == 1) || r.hasVoid != (covering < 1) {
				t.Errorf("%T without %v: scores %+v, void %v, %v", img, ignore, s, r.hasVoid, err)
			}
		}
	}
	if _, err := newReference(grayRow(255, 255), []int{255}); err == nil {
		t.Error("a reference with nothing to score was taken")
	}
}

func TestWhiteIsNotAlwaysVoid(t *testing.T) {
	for _, img := range []*image.Gray{grayRow(0, 255), grayRow(0, 127, 255), grayRow(0, 85, 170, 255), grayRow(0, 1, 2)} {
		if r, err := newReference(img, nil); err != nil || r.hasVoid {
			t.Errorf("%v: %+v, %v", img.Pix, r, err)
		}
	}
}
