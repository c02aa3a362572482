package browsertest

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp/kb"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
)

func TestToolsDoWhatIsExpected(t *testing.T) {
	dir := drawScenes(t, "a.png", "b.png")
	address, _ := serve(t, dir, ".", "-k", "1")
	e := openEditor(t, address)
	e.press("s")
	e.draw(box.Sub(image.Pt(70, 0)), box.Add(image.Pt(70, 0)))
	e.expect("a refused stroke leaves no paint", `!state.view.unsaved && !document.querySelector("#toast").hidden`)
	e.press("n")
	e.draw(disc)
	e.pressWithControl("z")
	e.expect("undo arms New again", `document.querySelector("#new").ariaPressed == "true"`)

	typeCount := func(n string) {
		e.Eval(`document.querySelector("#count-typed").select()`, nil)
		e.press(n + kb.Enter)
	}
	typeCount("4")
	typeCount("300")
	e.pressWithControl("z")
	const counts = `[document.querySelector("#count-typed").value, document.querySelector("#count").value, parseInt(document.querySelector("#legend-title").textContent)]`
	e.expect("undo reaches a typed count", counts+` == "4,4,4" && document.querySelector("#count").max == 24`)

	e.press(kb.Escape + "v")
	e.draw(shore)
	e.press("m")
	for _, at := range []image.Point{disc, sky, disc, box} {
		e.draw(at)
	}
	e.expectSameTint("clicks go on merging", box, disc, true)
	e.expectSameTint("but not into what another tool selected", shore, disc, false)
	e.expect("the panel has one count", counts+` == "2,2,2"`)
	e.press(".")
	e.expect("and a step adds one", counts+` == "3,3,3"`)

	e.click("#reset")
	typeCount("4")
	e.press(kb.Escape)
	e.draw(disc)
	e.press("c")
	e.click("#save-cutout")
	cutout, err := png.Decode(bytes.NewReader(contentOf(t, dir, "a.cutout.png")))
	must(t, err)
	if alpha := cutout.(*image.NRGBA).NRGBAAt; alpha(disc.X, disc.Y).A != 255 || alpha(box.X, box.Y).A != 0 {
		t.Error("the cut-out is not the selected segment")
	}
	e.Click("#next")
	e.Click(`#leaving [value="discard"]`)
	e.awaitPicture("b.png")
	e.expect("the Cut-out view does not carry over", `state.mode == "overlay"`)
	e.expectNoProblems()
}

func TestAFalseInstanceGoesToTheBackground(t *testing.T) {
	dir := t.TempDir()
	img, _ := scene.DrawDiscs(320, 240, color.NRGBA{A: 255}, 0, scene.Scattered(8, 6, 40, 9, color.NRGBA{255, 255, 255, 255}))
	must(t, safefile.Write(filepath.Join(dir, "a.png"), func(w io.Writer) error { return png.Encode(w, img) }))
	address, _ := serve(t, dir, "a.png", "--mode", "instances")
	e := openEditor(t, address)
	for _, step := range []string{"1 agar", "2 dust"} {
		label, name, _ := strings.Cut(step, " ")
		e.click("#legend [data-label='" + label + "'] .pick")
		e.press(kb.F2 + name + kb.Enter)
	}
	e.press(kb.Delete)
	e.expectSegments("one is gone", 48)
	e.expect("the background has its pixels, and keeps its name", `!state.areas[0] && state.view.edits.segments[0].name == "agar"`)
	e.click("#save")
	if out, err := command(t, dir, "a.png", "--table", "a.csv").CombinedOutput(); err != nil || !strings.Contains(string(out), "47 instances") {
		t.Errorf("the table's run says %q, %v", out, err)
	}
}

func TestThePageStaysReadable(t *testing.T) {
	address, _ := serve(t, drawScenes(t, "a.png"), "a.png", "-k", "20", "--alpha", "0.45")
	e := openEditor(t, address)
	e.expect("most of the overlay has the strength that is shown", `(canvas => {
		const alphas = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.filter((v, i) => i % 4 == 3 && v);
		return 2 * alphas.filter(v => v == 115).length > alphas.length;
	})(document.querySelector("#overlay"))`)
	e.press("b")
	e.click("#legend .pick")
	e.click("#legend .hide")
	e.expect("a hidden row is not faint", `getComputedStyle(document.querySelector(".concealed .pick")).opacity == 1`)

	at := e.onScreen(sky)[0]
	Call(e.Page, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: "mouseWheel", X: at[0], Y: at[1], DeltaX: 12, DeltaY: 20})
	e.idle()
	if now := e.onScreen(sky)[0]; int(at[0]-now[0]+0.5) != 12 || int(at[1]-now[1]+0.5) != 20 {
		t.Errorf("two fingers moved a point from %v to %v", at, now)
	}

	e.Resize(800, 700)
	e.expect("the options do not overprint", `[...document.querySelectorAll("#views, #target > *, #sizing")].map(part => part.getBoundingClientRect()).every((a, i, all) =>
		a.width > 10 && a.right <= 800 - 290 && all.slice(0, i).every(b => a.left >= b.right || a.top >= b.bottom))`)
}

func TestTheModelsNotesAreUpToDate(t *testing.T) {
	model := os.Getenv("SPECTRALSEG_TEST_MODEL")
	if info, err := os.Stat(model); err != nil {
		t.Skip("SPECTRALSEG_TEST_MODEL does not name DINOv2")
	} else if info.IsDir() {
		model = filepath.Join(model, "model.safetensors")
	}
	var isUp atomic.Bool
	hub := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if isUp.Load() {
			http.ServeFile(w, r, model)
		} else {
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(hub.Close)
	useHub(t, hub.URL)
	dir := drawScenes(t, "a.png")
	address, _ := serve(t, dir, "a.png")
	e := openEditor(t, address)
	e.Click("#objects")
	e.Await(`!document.querySelector("#problem").hidden`)
	isUp.Store(true)
	e.Click("#objects")
	e.Await(`state.view.edits.objects`)
	e.expect("the error goes with the success", `document.querySelector("#problem").hidden`)
	address, _ = serve(t, dir, "a.png", "-o", "elsewhere")
	e.visit(address)
	e.Await(`document.querySelector("#objects-note").textContent.includes("DINOv2")`)
}
