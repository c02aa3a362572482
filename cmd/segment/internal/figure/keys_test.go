package figure

import (
	"image"
	"strings"
	"testing"
)

func TestLegendShowsEveryKey(t *testing.T) {
	panels := []Panel{{Image: image.NewGray(image.Rect(0, 0, 400, 300))}}
	keys := []Key{{1, "sky"}, {2, strings.Repeat("a long name ", 30)}, {3, "sea"}, {4, "sand"}}
	bare, sheet := Sheet("title", panels).Bounds(), Sheet("title", panels, keys...)
	if sheet.Bounds().Dx() != bare.Dx() {
		t.Fatalf("the legend made the sheet %v, from %v", sheet.Bounds(), bare)
	}
	top, inked := map[int]int{}, 0
	for y := sheet.Bounds().Dy() - 1; y >= bare.Dy(); y-- {
		for x := range bare.Dx() {
			for i, tint := range Tints()[:len(keys)] {
				if sheet.At(x, y) == tint {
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
