// Package browsertest lets a test open a page in headless Chromium and use it as a reader would.
// Its tests cover every page that the command makes. It is a module of its own, so that the library's users do not
// depend on the browser's client.
package browsertest

import (
	"bytes"
	"context"
	"encoding/json"
	"image"
	"image/png"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// patience bounds a browser's whole life, so that a page that never answers fails the test instead of hanging it.
const patience = 3 * time.Minute

// A Page is an open browser tab. Its methods end the test when the browser reports an error.
type Page struct {
	t      testing.TB
	ctx    context.Context
	server string // the only place on the network that the page may ask, if any

	mu       sync.Mutex
	problems []string
}

// Open shows the HTML file at path in a window of 1280 by 900 pixels, and closes the browser when the test ends.
// Without Chromium on PATH it skips the test, or fails it if the environment has CI=true.
func Open(t testing.TB, path string) *Page {
	t.Helper()
	absolute, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	return Visit(t, &url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")})
}

// Visit is [Open] for an address, which may be that of a server at 127.0.0.1.
func Visit(t testing.TB, address *url.URL) *Page {
	t.Helper()
	options := launchOptions(find(t))
	ctx, stopClock := context.WithTimeout(context.Background(), patience)
	t.Cleanup(stopClock)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stopBrowser)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)

	p := &Page{t: t, ctx: ctx, server: "http://" + address.Host + "/"}
	p.Resize(1280, 900)
	p.check(chromedp.Listen(ctx, p.observe))
	p.Do(chromedp.Navigate(address.String()))
	return p
}

func find(t testing.TB) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") == "true" {
		t.Fatal("no Chromium on PATH, and browser tests must run when CI=true")
	}
	t.Skip("browser test skipped: no Chromium on PATH")
	return ""
}

func launchOptions(program string) []chromedp.ExecAllocatorOption {
	return append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(program),
		chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium refuses to start as root with its sandbox on.
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-sync", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
}

func (p *Page) observe(event any) {
	var problem string
	switch e := event.(type) {
	case *runtime.EventConsoleAPICalled:
		problem = "console." + string(e.Type) + ":"
		for _, arg := range e.Args {
			problem += " " + string(arg.Value) + arg.Description
		}
	case *runtime.EventExceptionThrown:
		problem = "exception: " + e.ExceptionDetails.Text
		if thrown := e.ExceptionDetails.Exception; thrown != nil {
			problem += " " + thrown.Description
		}
	case *log.EventEntryAdded:
		problem = "browser log: " + e.Entry.Text + " " + e.Entry.URL
	case *network.EventRequestWillBeSent:
		scheme, _, _ := strings.Cut(e.Request.URL, ":")
		if scheme != "file" && scheme != "data" && scheme != "blob" && !strings.HasPrefix(e.Request.URL, p.server) {
			problem = "outside request: " + e.Request.URL
		}
	}
	if problem != "" {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.problems = append(p.problems, problem)
	}
}

// Problems lists what a sound page never causes: console messages, uncaught exceptions, files that failed
// to load and requests to any server but its own.
func (p *Page) Problems() []string {
	p.t.Helper()
	p.Eval(`new Promise(done => requestAnimationFrame(() => setTimeout(done, 50)))`, nil) // Let late events arrive.
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.problems)
}

// Do runs any chromedp actions, such as [chromedp.KeyEvent] or [chromedp.DragAndDropXY].
func (p *Page) Do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	p.check(chromedp.Do(p.ctx, steps...))
}

// Eval runs a JavaScript expression, waits for it if it is a promise, and decodes its value into result as
// [json.Unmarshal] would. A nil result discards the value.
func (p *Page) Eval(expression string, result any) {
	p.t.Helper()
	if result == nil {
		p.Do(chromedp.Evaluate[chromedp.Void](expression, chromedp.EvalAwaitPromise))
		return
	}
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[[]byte](expression, chromedp.EvalAwaitPromise))
	p.check(err)
	p.check(json.Unmarshal(value, result))
}

// Await waits until a JavaScript expression is true.
func (p *Page) Await(condition string) {
	p.t.Helper()
	var met bool
	p.Eval(`(async () => {
		for (const end = Date.now() + 60000; Date.now() < end; await new Promise(done => setTimeout(done, 10))) {
			if (`+condition+`) return true;
		}
		return false;
	})()`, &met)
	if !met {
		p.t.Fatalf("browser: waited in vain for %s; problems: %q", condition, p.Problems())
	}
}

// Call sends a command of the DevTools protocol.
func Call[Params, Result any](p *Page, command cdp.Command[Params, Result], params Params) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, command, params)
	p.check(err)
}

// Click presses the mouse on the first element that matches a CSS selector, once it is visible.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.Do(chromedp.Click(chromedp.CSS(selector)))
}

// Resize sets the window's size in CSS pixels.
func (p *Page) Resize(width, height int) {
	p.t.Helper()
	p.Do(chromedp.EmulateViewport(int64(width), int64(height)))
}

// Screenshot returns what the window shows.
func (p *Page) Screenshot() image.Image {
	p.t.Helper()
	data, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	p.check(err)
	img, err := png.Decode(bytes.NewReader(data))
	p.check(err)
	return img
}

func (p *Page) check(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatalf("browser: %v", err)
	}
}
