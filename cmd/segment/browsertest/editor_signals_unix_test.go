//go:build unix

package browsertest

import (
	"syscall"
	"testing"

	"github.com/chromedp/cdproto/input"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
)

func TestAServerThatStopsLosesNothing(t *testing.T) {
	dir := drawScenes(t, "a.png")
	address, server := start(t, dir, "a.png", "-k", "4")
	e := openEditor(t, address)
	e.draw(disc, sky)
	must(t, server.Process.Signal(syscall.SIGSTOP))
	e.Click("#save")
	if file, err := edits.Parse([]byte(e.download())); err != nil || len(file.Segments) != 3 {
		t.Fatalf("with the server suspended, the download is wrong: %v", err)
	}
	e.expect("it no longer says Saving", `document.querySelector("#waiting").hidden`)
	must(t, server.Process.Signal(syscall.SIGCONT))
	e.Await(`!state.lost && state.view.stored`)

	e.draw(box, sky)
	e.press("n")
	at := e.onScreen(shore, shore.Add(disc.Sub(box)))
	mouse := func(kind input.DispatchMouseEventType, at [2]float64) {
		Call(e.Page, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: kind, X: at[0], Y: at[1], Button: "left", Buttons: 1, ClickCount: 1})
	}
	mouse("mousePressed", at[0])
	must(t, server.Process.Signal(syscall.SIGINT))
	e.Await(`state.lost`)
	mouse("mouseMoved", at[1])
	mouse("mouseReleased", at[1])
	file, err := edits.Parse([]byte(e.download()))
	if must(t, err); len(file.Segments) != 3 || file.Mask.At(shore.X-50, shore.Y+2) == file.Mask.At(shore.X+50, shore.Y) {
		t.Errorf("the download lacks the stroke that was under way")
	}

	_ = server.Wait()
	address, _ = serve(t, dir, "a.png")
	e = openEditor(t, address)
	e.expectSegments("work that was unsaved at Ctrl-C comes back", 2)
	e.expectText("#standing", "Unsaved")
}
