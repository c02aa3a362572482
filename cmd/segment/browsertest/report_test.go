package browsertest

import (
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/report"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
)

const pictureWidth = 700 // wider than a thumbnail

var fileNames = []string{`<b>x&"y".png`, "=1+1.png", "a|b.png", "Été #1 100%.png"}

// setFigures gives spectral and Otsu times and scores that put the pictures in a different order for each way to sort.
func setFigures(r *measure.Results) {
	for i, seconds := range []float64{0.3, 0.1, 0.4, 0.2} {
		r.Images[i].Runs[0].Seconds = seconds
	}
	for i, covering := range [][2]float64{{0.6, 0.5}, {0.7, 0.8}, {0.2, 0.6}} {
		r.Images[i].Runs[0].Covering, r.Images[i].Runs[1].Covering = covering[0], covering[1]
	}
	r.Summarize()
}

func writePictures(t *testing.T) string {
	img := image.NewGray(image.Rect(0, 0, pictureWidth, 160))
	for i := range img.Pix {
		img.Pix[i] = uint8(60 + 120*(i%pictureWidth/400))
	}
	dir := t.TempDir()
	for _, name := range fileNames {
		file, err := os.Create(filepath.Join(dir, name))
		must(t, err)
		must(t, png.Encode(file, img))
		must(t, file.Close())
	}
	return dir
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// movedReport runs a real benchmark, then deletes its inputs and moves its folder, and returns the page's path.
func movedReport(t *testing.T) string {
	pictures, root := writePictures(t), t.TempDir()
	found, err := measure.Folder(pictures)
	must(t, err)
	config := measure.Config{
		Inputs: found, Methods: []string{"spectral", "otsu"}, Settings: method.Defaults(), Repeat: 1,
		Dir: filepath.Join(root, "first"),
	}
	config.Settings.Size = new(24)
	config.Truth, err = measure.FindTruth(pictures, found[:3]) // A grey picture can be its own label map.
	must(t, err)
	must(t, measure.All(t.Context(), config, func(results *measure.Results) error {
		setFigures(results)
		return report.Write(config.Dir, results)
	}))
	moved := filepath.Join(root, "moved #2")
	must(t, os.Rename(config.Dir, moved))
	must(t, os.RemoveAll(pictures))
	return filepath.Join(moved, report.Page)
}

func TestReportPage(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not allow the file names that this test is about")
	}
	page := Open(t, movedReport(t))
	checkViews(t, page)
	checkSorting(t, page)
	checkViewer(t, page)

	page.Resize(360, 700)
	var overflow int
	page.Eval(`document.documentElement.scrollWidth - innerWidth`, &overflow)
	if overflow > 0 {
		t.Errorf("on a phone the page is %d pixels too wide", overflow)
	}
	if problems := page.Problems(); len(problems) > 0 {
		t.Errorf("the browser reported:\n%s", strings.Join(problems, "\n"))
	}
}

func checkViews(t *testing.T, page *Page) {
	for _, view := range []string{"mask", "outline", "overlay"} {
		page.Click(fmt.Sprintf(`input[value=%s] + span`, view))
		var cells []struct {
			Source      string
			Shown, Full int
		}
		page.Eval(`Promise.all([...document.querySelectorAll("#grid .picture")].map(async link => {
			const shown = link.querySelector("img"), full = Object.assign(new Image(), {src: link.href});
			shown.loading = "eager";
			await Promise.allSettled([shown.decode(), full.decode()]);
			return {source: shown.currentSrc, shown: shown.naturalWidth, full: full.naturalWidth};
		}))`, &cells)
		if len(cells) != 4*4-1 {
			t.Fatalf("%d pictures, want 15", len(cells))
		}
		for i, cell := range cells {
			want := view
			if i%4 == 0 {
				want = "original"
			}
			if !strings.Contains(filepath.Base(cell.Source), want) || cell.Shown == 0 || cell.Full != pictureWidth {
				t.Errorf("picture %d should be a loaded %s, but is %+v", i, want, cell)
			}
		}
	}
}

func checkSorting(t *testing.T, page *Page) {
	choose := func(menu, value string) {
		page.Eval(fmt.Sprintf(`{ const menu = document.querySelector("select[name=%s]"); menu.value = %q;
			menu.dispatchEvent(new Event("change", {bubbles: true})) }`, menu, value), nil)
	}
	expect := func(step string, order ...int) {
		var got, want []string
		page.Eval(`[...document.querySelectorAll("#grid .name")].filter(e => e.checkVisibility()).map(e => e.innerText)`, &got)
		for _, i := range order {
			want = append(want, fileNames[i])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: the rows are %q, want %q", step, got, want)
		}
	}
	choose("sort", "time")
	expect("by time", 1, 3, 0, 2)
	choose("sort", "score")
	expect("by score", 1, 0, 2, 3)
	page.Click("button[name=reverse]")
	expect("by score, reversed", 2, 0, 1, 3)
	page.Click("button[name=reverse]")
	choose("method", "otsu")
	expect("by Otsu's score", 1, 2, 0, 3)
	choose("sort", "loss")
	page.Click("input[name=lost]")
	expect("only losses", 2, 1)
	page.Click("input[name=lost]")
	page.Do(chromedp.Reload())
	expect("by loss, after a reload", 2, 1, 0, 3)
	choose("sort", "name")
	expect("by name", 0, 1, 2, 3)
}

func checkViewer(t *testing.T, page *Page) {
	expect := func(want string) {
		var got string
		page.Eval(`(async () => {
			const picture = document.querySelector("dialog[open] img");
			return picture ? picture.decode().then(() => picture.alt + " " + picture.naturalWidth) : "closed";
		})()`, &got)
		if got != want {
			t.Errorf("the viewer shows %q, want %q", got, want)
		}
	}
	page.Click("#image-3 [data-method=spectral] img")
	expect(fmt.Sprint(fileNames[3], ", spectral ", pictureWidth))
	page.Do(chromedp.KeyEvent(kb.ArrowRight))
	expect(fmt.Sprint(fileNames[3], ", otsu ", pictureWidth))
	page.Do(chromedp.KeyEvent(kb.Escape))
	expect("closed")
	page.Await(`history.state === null`)
	page.Click("#image-3 [data-method=spectral] img")
	page.Eval(`history.back()`, nil)
	page.Await(`!document.querySelector("dialog[open]")`)
}
