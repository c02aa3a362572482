package browsertest

import (
	"bytes"
	"image"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// paintClass makes a class, and paints a short stroke of it at each point.
func (e editor) paintClass(name string, points ...image.Point) {
	e.t.Helper()
	e.press("n")
	e.Await(`document.activeElement.matches("#legend input")`)
	e.press(name + kb.Enter)
	for _, at := range points {
		e.draw(at, at.Add(image.Pt(15, 3)))
	}
}

func TestClassesAreLearnedLive(t *testing.T) {
	dir := drawScenes(t, "a.png", "b.png", "c.png")
	address, kill := serve(t, dir, ".", "-o", "out")
	e := openEditor(t, address)
	e.click("#mode-classes")
	e.expect("no strokes are no work", "!"+leavingAsks)
	e.paintClass("air", sky)
	e.paintClass("sand", shore)
	e.paintClass("sun", disc)
	e.expectSameTint("the picture follows", image.Pt(30, 20), sky, true)
	e.expectSameTint("class by class", image.Pt(30, 280), sky, false)
	e.Click("#next")
	e.Click(`#leaving [value="save"]`)
	e.awaitPicture("b.png")
	e.expectSameTint("the next opens classified", disc, sky, false)
	e.paintClass("kite", box)
	e.click("#legend [data-label='1'] .pick")
	e.press(kb.F2 + "sky" + kb.Enter)
	e.click("#classify-all")
	e.expectText("#toast", "Classified 3 pictures")
	e.expectNoProblems()

	if out, err := command(t, dir, ".", "--like", ".", "-o", "out", "--skip-existing").CombinedOutput(); err != nil || !bytes.Contains(out, []byte("learned 4 classes from 2 examples")) {
		t.Fatalf("%v: %s", err, out)
	}
	files := []string{"a.mask.png", "b.mask.png", "c.mask.png", "c.overlay.png", "classes.csv"}
	var written [][]byte
	for _, file := range files {
		written = append(written, contentOf(t, dir, "out", file))
	}
	must(t, command(t, dir, ".", "--like", ".", "-o", "out", "--table", "out/classes.csv").Run())
	for i, file := range files {
		if !bytes.Equal(written[i], contentOf(t, dir, "out", file)) {
			t.Errorf("%s differs between the editor and the command", file)
		}
	}

	kill()
	address, _ = serve(t, dir, ".", "-o", "out")
	e.visit(address)
	e.expectText("#legend", "sky")
	e.expectSameTint("another run knows the strokes of all pictures", box, sky, false)
	e.expectText("#standing", "Saved")
	e.click("#mode-regions")
	e.expect("regions come back", `!state.view.classes && !state.areas[0]`)
}
