package browsertest

import (
	"image"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/segment/export"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func TestSVGFillsItsMask(t *testing.T) {
	// Rings within rings, with some left out; thin slanted lines; and noise.
	const width, height = 300, 200
	m, picture, random := mask.New(width, height), image.NewGray(image.Rect(0, 0, width, height)), rand.New(rand.NewPCG(1, 2))
	for i := range m.Labels {
		x, y := float64(i%width), float64(i/width)
		switch m.Labels[i] = uint16(math.Hypot(x-100, y-90)/13) % 5; {
		case x > 200 && math.Mod(x+0.4*y, 17) < 1.5:
			m.Labels[i] = 5
		case y > 130 && random.IntN(2) == 0:
			m.Labels[i] = 6
		}
		picture.Pix[i] = 100
	}
	path := filepath.Join(t.TempDir(), "overlay.svg")
	must(t, safefile.Write(path, func(w io.Writer) error {
		return export.WriteSVG(w, &imagefile.Picture{Image: picture}, m, mask.OverlayOptions{})
	}))
	page := Open(t, path)
	page.Eval(`for (const p of document.querySelectorAll("path"))
		p.style.cssText = "fill-opacity: 1; stroke: none; shape-rendering: crispEdges; fill: rgb(" + p.id + ", 0, 0)"`, nil)
	if problems := page.Problems(); len(problems) > 0 {
		t.Fatal(problems)
	}
	shot, right := page.Screenshot(), 0
	for i, label := range m.Labels {
		if red, _, _, _ := shot.At(i%width, i/width).RGBA(); uint16(red>>8) == label || label == 0 && red>>8 == 100 {
			right++
		}
	}
	share := float64(right) / (width * height)
	if t.Logf("%.2f%% of the pixels agree", 100*share); share < 0.99 {
		t.Fail()
	}
}
