package figure

import (
	"image"
	"image/color"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func TestLegendShowsEveryKey(t *testing.T) {
	panels := []Panel{{Image: image.NewGray(image.Rect(0, 0, 400, 300))}}
	keys := []Key{{1, "sky", look.Tint(1)}, {2, strings.Repeat("a long name ", 30), look.Tint(2)}, {3, "sea", look.Tint(3)}, {4, "sand", look.Tint(9)}}
	bare, sheet := Sheet("title", panels).Bounds(), Sheet("title", panels, keys...)
	if sheet.Bounds().Dx() != bare.Dx() {
		t.Fatalf("the legend made the sheet %v, from %v", sheet.Bounds(), bare)
	}
	top, inked := map[int]int{}, 0
	for y := sheet.Bounds().Dy() - 1; y >= bare.Dy(); y-- {
		for x := range bare.Dx() {
			for i, key := range keys {
				if sheet.At(x, y) == key.Color {
					top[i+1] = y
				}
			}
			if sheet.At(x, y) == darkInk {
				inked++
			}
		}
	}
	if len(top) != len(keys) || top[1] >= top[2] || top[2] >= top[3] || top[3] != top[4] || inked == 0 {
		t.Errorf("the swatches start at the rows %v, with %d pixels of text", top, inked)
	}
}

func TestALongLegendCountsWhatItLeavesOut(t *testing.T) {
	keys := abridged(slices.Repeat([]Key{{1, "cell", look.Tint(1)}}, 1000))
	if last := keys[len(keys)-1].text(); len(keys) != 60 || last != "and 941 more" {
		t.Errorf("%d keys, ending in %q", len(keys), last)
	}
}

func TestLabelsOfManyThingsAreColouredOnAPlainGround(t *testing.T) {
	m := mask.New(3000, 5)
	for i := range m.Labels {
		m.Labels[i] = 1
	}
	for i := range 300 {
		m.Labels[2*3000+10*i] = uint16(2 + i)
	}
	img, likeTheMask := Labels(m, false)
	if ground, thing := color.RGBAModel.Convert(img.At(5, 0)), color.RGBAModel.Convert(img.At(2990, 2)); likeTheMask || ground != groundInk || thing != look.Tint(301) {
		t.Errorf("the ground is %v and the last thing %v", ground, thing)
	}
}
