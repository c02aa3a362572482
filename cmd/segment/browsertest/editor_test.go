package browsertest

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Points of the scene, which is 400 x 300.
var sky, shore, disc, box = image.Pt(200, 30), image.Pt(200, 280), image.Pt(99, 99), image.Pt(285, 90)

func drawScenes(t *testing.T, names ...string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for seed, name := range names {
		img, _ := scene.FourRegions(2).Draw(400, 300, uint64(seed))
		must(t, safefile.Write(filepath.Join(dir, name), func(w io.Writer) error { return png.Encode(w, img) }))
	}
	return dir
}

func contentOf(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return data
}

const leavingAsks = `!dispatchEvent(new Event("beforeunload", {cancelable: true}))`

func TestEditorCorrectsSavesAndResumes(t *testing.T) {
	const name = `<img src=x onerror=alert(1)> "sun", 猫`
	dir := drawScenes(t, "a.png", "b.png")
	address, kill := serve(t, dir, ".", "-k", "3", "-o", "out", "--save", "regions")
	e := openEditor(t, address)
	e.expectSegments("it starts from -k", 3)
	e.expect("nothing is unsaved yet", "!"+leavingAsks)

	var slider [3]float64
	e.Eval(`(box => [box.left, box.width, box.top + box.height / 2])(document.querySelector("#count").getBoundingClientRect())`, &slider)
	along := func(share float64) [2]float64 { return [2]float64{slider[0] + share*slider[1], slider[2]} }
	e.drag("mouse", [][2]float64{along(0.12), along(0.3), along(0.2), along(0)})
	e.expectSameTint("the slider is at one segment", disc, box, true)
	e.pressWithControl("z")
	e.expectSegments("one undo takes back the whole drag", 3)
	e.press(kb.ArrowRight)
	e.expectSegments("the slider takes a step", 4)
	e.expectSameTint("four segments part the shapes", disc, box, false)

	e.draw(disc)
	e.draw(box)
	e.expectSameTint("two clicks merge", disc, box, true)
	e.click("#undo")
	e.expectSameTint("undo parts them", disc, box, false)
	e.click("#redo")
	e.expectSegments("redo merges again", 3)
	e.press(kb.F2 + name + kb.Enter)
	e.expect("the name stays text", fmt.Sprintf(`document.querySelector("#legend .selected .name").textContent == %q && !document.querySelector("#legend img")`, name))

	e.press("n")
	e.draw(box, box.Add(image.Pt(15, 5)))
	boxCorner := box.Add(image.Pt(-45, 5))
	e.expectSameTint("a stroke takes the whole box", box, boxCorner, true)
	e.expectSameTint("and makes it a segment", box, disc, false)
	e.press("b")
	painted, touched, erased := image.Pt(30, 200), image.Pt(200, 170), image.Pt(360, 180)
	e.drag("pen", e.onScreen(painted, painted.Add(image.Pt(20, 0))))
	e.expectSameTint("the pen paints", painted, box, true)
	e.expectSameTint("and no further", painted.Add(image.Pt(0, -12)), sky, true)
	e.touch([]image.Point{touched}, []image.Point{touched.Add(image.Pt(20, 0))})
	e.expectSameTint("a finger paints", touched, box, true)
	e.Eval(`void (window.revision = state.view.revision)`, nil)
	e.touch([]image.Point{{180, 150}, {220, 150}}, []image.Point{{160, 150}, {240, 150}})
	e.expect("two fingers zoom, and paint nothing", `parseInt(document.querySelector("#zoom-actual").textContent) > 350 && revision == state.view.revision`)
	e.press("0e")
	e.draw(erased)
	e.press(",.")
	e.expectSameTint("the slider keeps the corrections", painted, box, true)

	Call(e.Page, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "rawKeyDown", Key: "q"})
	e.expect("a held key bares the picture", `getComputedStyle(document.querySelector("#overlay")).visibility == "hidden"`)
	Call(e.Page, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyUp", Key: "q"})
	e.press("g")
	e.Await(`document.querySelector("#thumbnails").textContent.includes("λ") && document.querySelector("#eigenvector:not([hidden])")?.naturalWidth`)
	e.press("o")
	e.click("#legend .selected .hide")
	if tint := e.tintAt(box); tint[3] != 0 {
		t.Errorf("a hidden segment has the tint %v", tint)
	}
	e.click("#legend .selected .hide")

	e.expect("leaving asks first", leavingAsks)
	e.Click("#next")
	e.click(`#leaving [value=""]`)
	e.expect("cancelling stays", `state.number == 1 && state.view.unsaved`)
	e.Click("#extras [name=coco]")
	e.Click("#next")
	e.Click(`#leaving [value="save"]`)
	e.awaitPicture("b.png")
	e.expectSegments("the next picture is untouched", 3)
	e.expectNoProblems()

	saved := contentOf(t, dir, "out", "a.mask.png")
	img, err := png.Decode(bytes.NewReader(saved))
	must(t, err)
	m, err := mask.FromImage(img)
	must(t, err)
	for point, want := range map[image.Point]uint16{sky: 1, shore: 2, disc: 3, box: 4, boxCorner: 4, painted: 4, touched: 4, erased: 0} {
		if got := m.Labels[point.Y*m.Width+point.X]; got != want {
			t.Errorf("the saved mask has label %d at %v, want %d", got, point, want)
		}
	}
	if out, err := command(t, dir, "a.png", "--edits", "out/a.edits.json", "-o", "again", "--save", "regions,coco").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for _, file := range []string{"a.mask.png", "a.overlay.png", "a.regions.csv", "a.coco.json"} {
		content := contentOf(t, dir, "out", file)
		if !bytes.Equal(content, contentOf(t, dir, "again", file)) {
			t.Errorf("%s differs between Save and --edits", file)
		}
		if !strings.HasSuffix(file, ".png") && !bytes.Contains(content, []byte("猫")) {
			t.Errorf("%s lacks the segment's name", file)
		}
	}

	// Another run, whose automatic result would be quite different.
	e.Do(chromedp.Navigate("about:blank"))
	kill()
	address, _ = serve(t, dir, "a.png", "-k", "2", "--size", "40", "-o", "out", "--port", address.Port())
	e.Do(chromedp.Navigate(address.String()))
	e.ready()
	e.expect("the name is resumed", fmt.Sprintf(`document.querySelector("#legend [data-label='3'] .name").textContent == %q`, name))
	e.expectSameTint("the brush is resumed", painted, box, true)
	must(t, os.Remove(filepath.Join(dir, "out", "a.mask.png")))
	e.pressWithControl("s")
	if !bytes.Equal(saved, contentOf(t, dir, "out", "a.mask.png")) {
		t.Error("the resumed mask differs from the one saved")
	}
	e.expectNoProblems()
}

func TestEditorLosesNothing(t *testing.T) {
	// A hub that sends the start of the model, and then nothing.
	hub := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = w.Write(make([]byte, 3e6))
		<-r.Context().Done()
	}))
	t.Cleanup(hub.Close)
	dir := drawScenes(t, "a.png")
	useHub(t, hub.URL)
	address, kill := serve(t, dir, "a.png", "-k", "4", "-o", "out")
	e := openEditor(t, address)

	e.Click("#objects")
	e.Await(`document.querySelector("#objects-note").textContent.includes("3 of 88 MB") && document.querySelector("#download").value > 0`)
	e.draw(disc, sky, box)
	e.expectSegments("a drag merges, even during a download", 2)
	e.Click("#objects")
	e.Await(`document.querySelector("#download").hidden && !document.querySelector("#objects").checked`)

	obstacle := filepath.Join(dir, "out", "a.mask.png")
	must(t, os.MkdirAll(obstacle, 0o777))
	e.click("#save")
	e.expect("a failed save is said", `/Saving failed.*a\.mask\.png/.test(document.querySelector("#problem:not([hidden])").textContent) && state.view.unsaved`)
	must(t, os.Remove(obstacle))
	e.click("#save")
	e.expect("the second try works", `document.querySelector("#problem").hidden && !state.view.unsaved`)

	e.press(kb.Escape + "n")
	e.draw(box)
	kill()
	rescued := e.download()
	if file, err := edits.Parse([]byte(rescued)); err != nil || len(file.Segments) != 3 {
		t.Fatalf("the page's copy lacks the last stroke, or is unreadable: %v", err)
	}

	address, _ = serve(t, dir, "a.png", "-o", "out")
	e.visit(address)
	e.expectSegments("the saved work is resumed", 2)
	e.drop(rescued)
	e.expectSameTint("the copy brings back the rest", box, sky, false)
}
