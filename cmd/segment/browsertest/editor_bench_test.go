package browsertest

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/disintegration/imaging"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/samples"
)

// stopwatch times each action in the page: from the browser's stamp on the last press of a key or lift of the mouse,
// until the frame with the new mask has been drawn.
const stopwatch = `{
	let start, revision = state.view.revision;
	window.laps = [];
	for (const type of ["keydown", "pointerup"]) addEventListener(type, event => (start = event.timeStamp), true);
	const canvas = document.querySelector("#overlay"), afterFrame = new MessageChannel();
	afterFrame.port1.onmessage = () => laps.push(performance.now() - start);
	new MutationObserver(() => {
		if (canvas.dataset.revision != revision) afterFrame.port2.postMessage(revision = canvas.dataset.revision);
	}).observe(canvas, {attributeFilter: ["data-revision"]});
}`

// BenchmarkEditor reports the median time from an action to the new overlay. Run it with -benchtime 1x.
//
// The server prepares the slider's next steps while the user looks, so a step and a jump to a k that it has not seen
// are timed apart.
func BenchmarkEditor(b *testing.B) {
	const actions, pause = 15, 250 * time.Millisecond
	astronaut, err := jpeg.Decode(bytes.NewReader(samples.All()[0].Data))
	must(b, err)
	for _, size := range []image.Point{astronaut.Bounds().Size(), {4000, 3000}} {
		b.Run(fmt.Sprintf("%dx%d", size.X, size.Y), func(b *testing.B) {
			dir, photo := b.TempDir(), imaging.Fill(astronaut, size.X, size.Y, imaging.Top, imaging.CatmullRom)
			must(b, safefile.Write(filepath.Join(dir, "photo.jpg"), func(w io.Writer) error { return jpeg.Encode(w, photo, &jpeg.Options{Quality: 92}) }))
			measure := func(unit string, setUp func(editor), act func(e editor, i int)) {
				address, kill := serve(b, dir, "photo.jpg", "-k", "2")
				defer kill()
				e := openEditor(b, address)
				defer func() { _ = chromedp.Cancel(e.ctx) }()
				setUp(e)
				e.Eval(stopwatch, nil)
				for i := range actions {
					time.Sleep(pause)
					act(e, i)
					e.Await(fmt.Sprint("laps.length > ", i))
				}
				var laps []float64
				e.Eval("laps", &laps)
				slices.Sort(laps)
				b.ReportMetric(laps[len(laps)/2], unit)
			}
			focus := func(id string) func(editor) {
				return func(e editor) { e.Eval(`document.getElementById("`+id+`").focus()`, nil) }
			}
			measure("ms/step", focus("count"), func(e editor, _ int) { e.press(kb.ArrowRight) })
			measure("ms/jump", focus("count-typed"), func(e editor, i int) {
				e.Eval(`document.querySelector("#count-typed").select()`, nil)
				e.press(fmt.Sprint(6+4*i) + kb.Enter)
			})
			rng := rand.New(rand.NewPCG(1, 2))
			measure("ms/stroke", func(e editor) { e.click("#auto") }, func(e editor, _ int) {
				at := image.Pt(rng.IntN(size.X*4/5), rng.IntN(size.Y*4/5))
				e.press("n")
				e.draw(at, at.Add(image.Pt(size.X/10, size.Y/20)), at.Add(size.Div(6)))
			})
			measure("ms/class", func(e editor) {
				e.click("#mode-classes")
				e.paintClass("a", size.Div(2))
				e.paintClass("b", size.Div(9))
			}, func(e editor, _ int) {
				at := image.Pt(rng.IntN(size.X*4/5), rng.IntN(size.Y*4/5))
				e.draw(at, at.Add(size.Div(12)))
			})
			b.ReportMetric(0, "ns/op")
		})
	}
}
