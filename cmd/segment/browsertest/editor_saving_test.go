package browsertest

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
)

func savedEdits(t *testing.T, path ...string) *edits.File {
	t.Helper()
	file, err := edits.Parse(contentOf(t, path...))
	must(t, err)
	return file
}

func TestTwoEditorsAndTwoTabsKeepEachOthersWork(t *testing.T) {
	dir := drawScenes(t, "a.png", "b.png")
	first, _ := serve(t, dir, ".", "-k", "4", "-o", "out")
	second, _ := serve(t, dir, ".", "-k", "4", "-o", "out")
	a, b := openEditor(t, first), openEditor(t, second)
	a.draw(disc, sky)
	a.click("#save")
	b.draw(disc, sky, box)
	b.click("#save")
	b.expectText("#problem:not([hidden])", "a.old-1.edits.json")
	if kept, now := savedEdits(t, dir, "out", "a.old-1.edits.json"), savedEdits(t, dir, "out", "a.edits.json"); len(kept.Segments) != 3 || len(now.Segments) != 2 {
		t.Errorf("the copy has %d segments and the file %d, want 3 and 2", len(kept.Segments), len(now.Segments))
	}

	a.draw(sky, shore)
	b.Eval(`sessionStorage.clear()`, nil)
	b.visit(first)
	b.Click("#next")
	b.Click(`#leaving [value="discard"]`)
	b.awaitPicture("b.png")
	a.click("#undo")
	a.click("#redo")
	a.expectSegments("another tab's Discard leaves the work", 2)
}

func TestSavedFilesAgree(t *testing.T) {
	dir := drawScenes(t, "c.png")
	address, kill := serve(t, dir, ".", "-k", "4")
	e := openEditor(t, address)
	e.Click("#extras [name=regions]")
	e.Click("#extras [name=coco]")
	e.visit(address)
	e.click("#save")
	table, before := filepath.Join(dir, "c.regions.csv"), string(contentOf(t, dir, "c.mask.png"))+string(contentOf(t, dir, "c.edits.json"))
	must(t, os.Remove(table))
	must(t, os.Mkdir(table, 0o777))
	e.draw(disc, sky)
	e.click("#save")
	if e.expectText("#problem:not([hidden])", "Saving failed"); before != string(contentOf(t, dir, "c.mask.png"))+string(contentOf(t, dir, "c.edits.json")) {
		t.Error("a save that failed replaced files")
	}
	must(t, os.Remove(table))
	e.Click("#extras [name=coco]")
	e.click("#save")
	if _, err := os.Stat(filepath.Join(dir, "c.coco.json")); err == nil {
		t.Error("the COCO file of the earlier mask is still there")
	}

	kill()
	out, err := command(t, dir, ".").CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--edits c.edits.json brings it back") {
		t.Errorf("the plain command says %q, %v", out, err)
	}

	// A picture of the same stem changes the outputs' names.
	must(t, os.WriteFile(filepath.Join(dir, "c.bmp"), []byte("P5 2 1 255 az"), 0o666))
	address, _ = serve(t, dir, "c.png", "-k", "4")
	e.visit(address)
	e.expectSegments("the saved work is still found", 3)
	must(t, os.Remove(filepath.Join(dir, "c.bmp")))
	address, _ = serve(t, dir, "c.png")
	e.visit(address)
	e.expect("outputs that are there are ticked", `document.querySelector("#extras [name=regions]").checked`)
}

func TestNothingGoesWithoutAQuestion(t *testing.T) {
	dir := drawScenes(t, "a.png", "b.png")
	address, _ := serve(t, dir, ".", "-k", "4")
	e := openEditor(t, address)
	e.click("#style-mean")
	e.Click("#next")
	e.Await(`document.querySelector("#leaving").open`)
	e.click(`#leaving [value=""]`)
	e.click("#style-tint")

	e.draw(disc)
	e.press(kb.F2 + "sun")
	e.expect("a name that is being typed", leavingAsks)
	e.press(kb.Enter)
	e.draw(box)
	e.press(kb.F2 + "kite" + kb.Enter)
	e.draw(disc)
	e.draw(box)
	e.Click(`#naming [value="kite"]`)
	e.Await(`state.view.edits.segments.length == 3`)
	e.expectText("#legend .selected", "kite")
	e.click("#style-outline")
	e.click("#save")

	address, _ = serve(t, dir, "a.png", "--edits", "a.edits.json", "-o", "elsewhere", "--style", "tint")
	e.visit(address)
	e.expectText("#standing", "Unsaved")
	saved := contentOf(t, dir, "a.edits.json")
	e.drop("\ufeff" + string(saved))
	e.expect("a loaded file brings its style", `state.overlay.style == "outline" && document.querySelector("#problem").hidden`)
	e.drop(string(saved[:len(saved)/2]))
	e.expectText("#problem", "cut short")
	e.drop(string(bytes.ToUpper(saved)))
	e.expectText("#problem", "not a file of edits")
}

func (e editor) drop(content string) {
	e.t.Helper()
	e.Eval(fmt.Sprintf(`{
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%q], "a.edits.json"));
		dispatchEvent(new DragEvent("drop", {dataTransfer}));
	}`, content), nil)
	e.idle()
}

// download returns the file that the banner offers.
func (e editor) download() string {
	e.t.Helper()
	e.Await(`!document.querySelector("#lost").hidden`)
	e.Eval(`void (HTMLAnchorElement.prototype.click = () => {}, URL.createObjectURL = blob => (window.copy = blob, "blob:"))`, nil)
	e.Click("#lost button")
	var content string
	e.Eval(`copy.text()`, &content)
	return content
}

func TestTheStripShowsWhatIsDone(t *testing.T) {
	address, _ := serve(t, drawScenes(t, "img1.png", "img10.png", "img2.png"), ".", "-k", "4")
	e := openEditor(t, address)
	e.Click("#strip-list button:nth-child(2)")
	e.awaitPicture("img2.png")
	e.draw(disc)
	e.press(kb.F2 + "sun" + kb.Enter)
	e.click("#save")
	e.Do(chromedp.KeyEvent(kb.ArrowLeft))
	e.awaitPicture("img1.png")
	e.Await(`document.querySelector("#strip-count").textContent == "1 of 3 saved" && document.querySelector("#names option")?.value == "sun"`)
	e.Await(`document.querySelector("#strip-list [data-state=saved] img").naturalWidth == 128`)
	e.Click("#next-unsaved")
	e.awaitPicture("img10.png")
	e.expectNoProblems()
}
