package browsertest

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/graph/graphdraw"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/sparse"
)

// secondPartAt finds, in a screenshot, the centre of the reddish ink that only the second part has.
func secondPartAt(t *testing.T, page *Page) (x, y float64) {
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

func TestGraphPageTurns(t *testing.T) {
	// The first vertex points at the reader, so that it follows the hand.
	const name = `</title><script>alert(1)</script>`
	weights, err := sparse.NewSymmetric(4, []sparse.Entry{{Row: 1, Col: 0, Value: 1}, {Row: 2, Col: 1, Value: 1}, {Row: 3, Col: 2, Value: 1}})
	must(t, err)
	f := graphdraw.Figure{
		Title: name, Weights: weights, Axes: [][]float64{{0, 1, 0, -1}, {0, 1, 0, -1}, {1, 0, -1, 0}}, Part: []int{1, 0, 0, 0},
		Name: func(v int) string { return []string{name, `"a" & 'b' ]]>`, "<!-- 猫", "bell\a"}[v] },
	}
	path := filepath.Join(t.TempDir(), "page.html")
	must(t, safefile.Write(path, graphdraw.Place(f).WriteHTML))
	page := Open(t, path)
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
	if shown != [3]string{name, name, name} {
		t.Errorf("title, heading and tooltip are %q, want %q", shown, name)
	}
}
