package browsertest

import (
	"bufio"
	"fmt"
	"image"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// built holds the command, from the first test that needs it until the last has ended.
var built string

func TestMain(m *testing.M) {
	m.Run()
	os.RemoveAll(built)
}

var build = sync.OnceValue(func() (err error) {
	if built, err = os.MkdirTemp("", "segment"); err != nil {
		return err
	}
	if out, err := exec.Command("go", "build", "-C", "..", "-o", built, ".").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	return nil
})

// command returns a run of the real command in dir.
func command(t testing.TB, dir string, args ...string) *exec.Cmd {
	t.Helper()
	find(t)
	must(t, build())
	cmd := exec.Command(filepath.Join(built, "segment"), args...)
	cmd.Dir = dir
	return cmd
}

// start starts the editor, and returns the address that it prints.
func start(t testing.TB, dir string, args ...string) (*url.URL, *exec.Cmd) {
	t.Helper()
	cmd := command(t, dir, append([]string{"edit", "--no-open"}, args...)...)
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	line, err := bufio.NewReader(stdout).ReadString('\n')
	must(t, err)
	address, err := url.Parse(strings.TrimSpace(line))
	must(t, err)
	return address, cmd
}

// serve is start with a way to kill it.
func serve(t testing.TB, dir string, args ...string) (address *url.URL, kill func()) {
	t.Helper()
	address, cmd := start(t, dir, args...)
	return address, func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
}

// useHub has later commands download the model from an address, into empty caches.
func useHub(t *testing.T, address string) {
	find(t)
	must(t, build()) // before the caches move
	for _, name := range []string{"XDG_CACHE_HOME", "HF_HUB_CACHE", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	t.Setenv("HF_HUB_OFFLINE", "")
	t.Setenv("HF_ENDPOINT", address)
}

// An editor is the page of segment edit. Its points are pixels of the picture.
type editor struct{ *Page }

func openEditor(t testing.TB, address *url.URL) editor {
	t.Helper()
	e := editor{Visit(t, address)}
	e.ready()
	return e
}

// visit leaves the page without a question.
func (e editor) visit(address *url.URL) {
	e.t.Helper()
	e.Eval(`void (state.view = undefined)`, nil)
	e.Do(chromedp.Navigate("about:blank"), chromedp.Navigate(address.String()))
	e.ready()
}

func (e editor) awaitPicture(name string) {
	e.t.Helper()
	e.Await(fmt.Sprintf(`state.view?.edits.picture.name == %q`, name))
	e.idle()
}

// ready waits for the page to open its picture, and lets later scripts read its state.
func (e editor) ready() {
	e.t.Helper()
	e.Eval(`import("./state.js").then(module => { window.state = module.state; })`, nil)
	e.idle()
}

// idle waits until every action is answered and drawn.
func (e editor) idle() {
	e.t.Helper()
	e.Await(`state.view && !state.pending && !state.waiting && document.querySelector("#overlay").dataset.revision == state.view.revision`)
	e.Eval(`new Promise(requestAnimationFrame)`, nil)
}

func (e editor) onScreen(points ...image.Point) (at [][2]float64) {
	e.t.Helper()
	var place [3]float64
	e.Eval(`(box => [box.x, box.y, box.width / state.view.edits.picture.width])(document.querySelector("#paper").getBoundingClientRect())`, &place)
	for _, p := range points {
		at = append(at, [2]float64{place[0] + place[2]*(float64(p.X)+0.5), place[1] + place[2]*(float64(p.Y)+0.5)})
	}
	return at
}

// drag presses the mouse or pen at the first point and lifts it at the last.
func (e editor) drag(pointer input.DispatchMouseEventPointerType, at [][2]float64) {
	e.t.Helper()
	send := func(kind input.DispatchMouseEventType, at [2]float64, buttons int64) {
		Call(e.Page, input.DispatchMouseEvent, input.DispatchMouseEventParams{
			Type: kind, X: at[0], Y: at[1], Button: "left", Buttons: buttons, ClickCount: 1, PointerType: pointer,
		})
	}
	send("mousePressed", at[0], 1)
	for _, point := range at[1:] {
		send("mouseMoved", point, 1)
	}
	send("mouseReleased", at[len(at)-1], 0)
	e.idle()
}

func (e editor) draw(points ...image.Point) {
	e.t.Helper()
	e.drag("mouse", e.onScreen(points...))
}

// touch moves fingers through the given steps, each of which has a point for every finger.
func (e editor) touch(steps ...[]image.Point) {
	e.t.Helper()
	var events []input.DispatchTouchEventParams
	for _, step := range steps {
		event := input.DispatchTouchEventParams{Type: "touchMove"}
		for finger, at := range e.onScreen(step...) {
			event.TouchPoints = append(event.TouchPoints, &input.TouchPoint{X: at[0], Y: at[1], ID: new(float64(finger))})
		}
		events = append(events, event)
	}
	events[0].Type = "touchStart"
	for _, event := range append(events, input.DispatchTouchEventParams{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}}) {
		Call(e.Page, input.DispatchTouchEvent, event)
	}
	e.idle()
}

func (e editor) press(keys string) {
	e.t.Helper()
	e.Do(chromedp.KeyEvent(keys))
	e.idle()
}

func (e editor) pressWithControl(key string) {
	e.t.Helper()
	const control = 2
	Call(e.Page, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "rawKeyDown", Key: key, Modifiers: control})
	e.idle()
}

func (e editor) click(selector string) {
	e.t.Helper()
	e.Click(selector)
	e.idle()
}

// expect checks that a JavaScript expression is true.
func (e editor) expect(why, condition string) {
	e.t.Helper()
	var met bool
	if e.Eval("Boolean("+condition+")", &met); !met {
		e.t.Fatalf("%s: %s is false", why, condition)
	}
}

func (e editor) expectText(selector, text string) {
	e.t.Helper()
	var got string
	if e.Eval(fmt.Sprintf(`document.querySelector(%q)?.textContent ?? ""`, selector), &got); !strings.Contains(got, text) {
		e.t.Fatalf("%s says %q, without %q", selector, got, text)
	}
}

func (e editor) expectSegments(why string, n int) {
	e.t.Helper()
	e.expect(why, fmt.Sprintf(`document.querySelectorAll("#legend li[data-label]").length == %d`, n))
}

// tintAt returns the colour that the overlay's canvas has at a point.
func (e editor) tintAt(p image.Point) (rgba [4]int) {
	e.t.Helper()
	e.Do(chromedp.MouseEvent("mouseMoved", 1, 1)) // The segment under the pointer is highlighted.
	at := e.onScreen(p)[0]
	e.Eval(fmt.Sprintf(`new Promise(requestAnimationFrame).then(() => {
		const canvas = document.querySelector("#overlay"), box = canvas.getBoundingClientRect(), copy = new OffscreenCanvas(1, 1).getContext("2d");
		copy.drawImage(canvas, Math.round(box.x - %f), Math.round(box.y - %f));
		return [...copy.getImageData(0, 0, 1, 1).data];
	})`, at[0], at[1]), &rgba)
	return rgba
}

func (e editor) expectSameTint(why string, a, b image.Point, same bool) {
	e.t.Helper()
	if first, second := e.tintAt(a), e.tintAt(b); (first == second) != same || first[3] == 0 {
		e.t.Fatalf("%s: the overlay is %v at %v and %v at %v", why, first, a, second, b)
	}
}

func (e editor) expectNoProblems() {
	e.t.Helper()
	if problems := e.Problems(); len(problems) > 0 {
		e.t.Errorf("the console is not empty: %q", problems)
	}
}
