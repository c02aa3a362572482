package graphdraw

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/browsertest"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
)

// secondPartAt finds, in a screenshot, the centre of the reddish ink that only the second part has.
func secondPartAt(t *testing.T, page *browsertest.Page) (x, y float64) {
	t.Helper()
	if problems := page.Problems(); len(problems) > 0 { // also waits for the next frame
		t.Fatal(problems)
	}
	const belowHeader = 70
	img, count := page.Screenshot(), 0.0
	for row := belowHeader; row < img.Bounds().Dy(); row++ {
		for column := range img.Bounds().Dx() {
			if r, _, b, _ := img.At(column, row).RGBA(); r > b+0x3000 {
				x, y, count = x+float64(column), y+float64(row), count+1
			}
		}
	}
	if count == 0 {
		t.Fatal("the page does not show the vertex")
	}
	return x / count, y / count
}

func TestPageTurnsInChromium(t *testing.T) {
	// The first vertex points at the reader, so that it follows the hand.
	f := pathFigure(t, []float64{0, 1, 0, -1}, []float64{0, 1, 0, -1}, []float64{1, 0, -1, 0})
	f.Part = []int{1, 0, 0, 0}
	path := filepath.Join(t.TempDir(), "page.html")
	if err := safefile.Write(path, Place(f).WriteHTML); err != nil {
		t.Fatal(err)
	}
	page := browsertest.Open(t, path)
	startX, startY := secondPartAt(t, page)

	page.Do(chromedp.DragAndDropXY(700, 500, 600, 500, 2))
	x, y := secondPartAt(t, page)
	if x > startX-100 {
		t.Errorf("a drag to the left moved the near vertex from x = %.0f to %.0f", startX, x)
	}
	page.Do(chromedp.KeyEvent(kb.ArrowUp))
	if _, raised := secondPartAt(t, page); raised > y-15 {
		t.Errorf("the up arrow moved the near vertex from y = %.0f to %.0f", y, raised)
	}
	page.Click("button")
	if x, y = secondPartAt(t, page); math.Hypot(x-startX, y-startY) > 1 {
		t.Errorf("after a reset the vertex is at %.0f, %.0f, not %.0f, %.0f", x, y, startX, startY)
	}

	page.Do(chromedp.MouseClickXY(x, y))
	var shown [3]string
	page.Eval(`[document.title, ...["h1", "#name:not([hidden])"].map(s => document.querySelector(s).textContent)]`, &shown)
	if name := awkwardNames[0]; shown != [3]string{name, name, name} {
		t.Errorf("title, heading and tooltip are %q, want %q", shown, name)
	}
}
