package browsertest

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"testing"
)

func TestEditorShowsAThousandThings(t *testing.T) {
	dir, box := t.TempDir(), image.Rect(0, 0, 800, 500)
	picture, numbers := image.NewGray(box), image.NewGray16(box)
	for i := range picture.Pix {
		x, y, label := i%800, i/800, 1
		if x%20 >= 14 && y%20 >= 14 {
			picture.Pix[i], label = 200, 2+x/20+y/20*40
		}
		numbers.SetGray16(x, y, color.Gray16{Y: uint16(label)})
	}
	for name, img := range map[string]image.Image{"a.png": picture, "numbers.png": numbers} {
		var file bytes.Buffer
		must(t, png.Encode(&file, img))
		must(t, os.WriteFile(filepath.Join(dir, name), file.Bytes(), 0o666))
	}
	address, _ := serve(t, dir, "a.png", "--markers", "numbers.png", "--method", "watershed")
	e := openEditor(t, address)

	var legend [3]string
	e.Eval(`["#legend-title", "#legend li:nth-child(2) .area", "#legend .more"].map(part => document.querySelector(part).textContent)`, &legend)
	if want := [3]string{"1,001 segments", "36 px", "701 more; select one on the picture to list it."}; legend != want {
		t.Errorf("the legend says %q", legend)
	}
	var ground, thing [4]int
	for at, pixel := range map[string]*[4]int{"5": &ground, "17": &thing} {
		e.Eval(`import("./viewport.js").then(({ viewport: { x, y, scale } }) =>
			[...document.querySelector("#overlay").getContext("2d").getImageData(x + scale * `+at+`, y + scale * `+at+`, 1, 1).data])`, pixel)
	}
	if ground[3] != 0 || thing[3] < 100 || thing[0] < 2*thing[2] {
		t.Errorf("the ground is drawn as %v, and the first thing, which is orange, as %v", ground, thing)
	}
}
