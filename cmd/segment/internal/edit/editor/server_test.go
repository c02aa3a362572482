package editor

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/download"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/method"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/safefile"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
)

const host = "127.0.0.1:8123"

// A client calls a server's handler directly. The server has four scenes of 80 x 60, with the first pixel transparent.
type client struct {
	*Server
	t    *testing.T
	last view
}

func drawnInput(dir, name string, draw func() image.Image) Input {
	base := filepath.Join(dir, name)
	return Input{
		Name: name, EditsPath: base + edits.Suffix, FindEdits: func() string { return edits.Find(base, name, 0) },
		Open: func(context.Context) (*Picture, error) {
			img := draw()
			identity, err := edits.Identify(name, "", 1, img)
			write := func(context.Context, *safefile.Group, *edits.File, segment.Result, []string) (_, _ []string, _ error) {
				return
			}
			return &Picture{Image: img, Identity: identity, WriteOutputs: write, WrittenExtras: func() []string { return nil }}, err
		},
	}
}

func newClient(t *testing.T, dir string, adjust func(*Config)) *client {
	c := Config{Method: "spectral", Settings: method.Defaults(), Overlay: edits.Overlay{Style: "tint"}, Tell: func(string) {}, NeedsDownload: func() bool { return true }}
	c.Settings.K, c.Settings.Size = 4, new(30)
	for seed := range uint64(4) {
		name := fmt.Sprint("scene", seed+1)
		c.Inputs = append(c.Inputs, drawnInput(dir, name, func() image.Image {
			img, _ := scene.FourRegions(2).Draw(80, 60, seed)
			img.SetNRGBA(0, 0, color.NRGBA{})
			return img
		}))
	}
	if adjust != nil {
		adjust(&c)
	}
	client := &client{Server: New(t.Context(), c, &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 8123}), t: t}
	client.ok("pictures/1", "")
	return client
}

func (c *client) serve(r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	c.guard.ServeHTTP(w, r)
	return w
}

// call posts a body on the last revision seen, or with none gets the path.
func (c *client) call(path, body string) *httptest.ResponseRecorder {
	verb := http.MethodGet
	if body != "" {
		verb, path = http.MethodPost, fmt.Sprint(path, "?revision=", c.last.Revision)
	}
	return c.serve(httptest.NewRequest(verb, c.Address()+"api/"+path, strings.NewReader(body)))
}

func (c *client) ok(path, body string) view {
	c.t.Helper()
	w := c.call(path, body)
	if c.last = (view{}); w.Code != http.StatusOK || json.Unmarshal(w.Body.Bytes(), &c.last) != nil {
		c.t.Fatalf("%s %s: %d %s", path, body, w.Code, w.Body)
	}
	return c.last
}

func (c *client) act(body string) view { c.t.Helper(); return c.ok("pictures/1/actions", body) }

func (c *client) refused(path, body string, status int, words string) {
	c.t.Helper()
	if w := c.call(path, body); w.Code != status || !strings.Contains(w.Body.String(), words) {
		c.t.Errorf("%s %.80s: got %d %q, want %d and %q", path, body, w.Code, w.Body, status, words)
	}
}

const (
	merge = `{"type":"merge","labels":[3,4]}`
	save  = `{"overlay":{"style":"mean"}}`
)

func TestOnlyItsUserGetsIn(t *testing.T) {
	c := newClient(t, t.TempDir(), nil)
	token := "/" + c.guard.token
	for _, test := range []struct {
		path, host, origin string
		want               int
	}{
		{path: token + "/", want: 200},
		{path: token + "/main.js", host: "localhost:8123", origin: "http://localhost:8123", want: 200},
		{path: token, want: 303},
		{path: "/" + c.guard.ticket + "/", want: 303},
		{path: "/" + c.guard.ticket + "/", want: 403}, // the second time

		{path: "/", want: 403},
		{path: "/main.js", want: 403},
		{path: "/api/pictures/1/picture.png", want: 403},
		{path: token[:len(token)-1] + "/", want: 403},
		{path: "/" + newClient(t, t.TempDir(), nil).guard.token + "/", want: 403},

		{path: token + "/", host: "example.test:8123", want: 403},
		{path: token + "/", host: "127.0.0.1:8124", want: 403},
		{path: token + "/api/session", origin: "http://example.test", want: 403},
		{path: token + "/api/session", origin: "http://127.0.0.1:8124", want: 403},
		{path: token + "/api/session", origin: "null", want: 403},

		{path: token + "/api/pictures/0", want: 404},
		{path: token + "/api/pictures/5/picture.png", want: 404},
		{path: token + "/api/pictures/scene1", want: 404},
		{path: token + "/api/pictures/..%2Fserver.go/picture.png", want: 404},
		{path: token + "/../server.go", want: 404},
		{path: token + "/..%2Fserver.go", want: 404},
		{path: token + "/server.go", want: 404},
	} {
		r := httptest.NewRequest(http.MethodGet, test.path, nil)
		if r.Host = cmp.Or(test.host, host); test.origin != "" {
			r.Header.Set("Origin", test.origin)
		}
		w := c.serve(r)
		if w.Code != test.want || w.Code >= 400 && strings.Contains(w.Body.String(), c.guard.token) {
			t.Errorf("%+v: got %d %.60q", test, w.Code, w.Body)
		}
	}
}

func TestBadRequestsChangeNothing(t *testing.T) {
	c := newClient(t, t.TempDir(), nil)
	before := c.last
	for body, words := range map[string]string{
		`{"type":"undo"`:                                            "malformed",
		`{"type":"undo"}{}`:                                         "malformed",
		`{"type":"undo","path":"a"}`:                                "malformed",
		`{"type":"merge","labels":[1,-2]}`:                          "malformed",
		`null`:                                                      "no action",
		`{"type":"merge"}`:                                          "no such segment",
		`{"type":"merge","labels":[1,0]}`:                           "no such segment",
		`{"type":"cut","k":1000000}`:                                "from 1 to",
		`{"type":"cut","objects":true}`:                             "cannot use the model",
		`{"type":"stroke","radius":2}`:                              "points",
		`{"type":"brush","points":[[1,1]]}`:                         "radius",
		`{"type":"name","labels":[1],"name":"a\u0007b"}`:            "control",
		`{"type":"brush","points":[[1e300,1]],"radius":2}`:          "far outside",
		`{"type":"stroke","points":[[9,9]],"radius":2,"target":77}`: "no such segment",
		`{"type":"erase","points":[[40,30]],"radius":80}`:           "no segment at all",
	} {
		c.refused("pictures/1/actions", body, http.StatusBadRequest, words)
	}
	c.refused("pictures/1/save", `{"overlay":{"style":"tint"},"extras":["../a"]}`, http.StatusBadRequest, "no output")
	c.refused("pictures/1/load", `{"format":"spectralseg-edits","version":9}`, http.StatusBadRequest, "version 9")

	huge := `{"type":"undo"` + strings.Repeat(" ", mostRequestBytes) + "}"
	c.refused("pictures/1/actions", huge, http.StatusRequestEntityTooLarge, "larger than 1 MB")
	ofUnknownLength := httptest.NewRequest(http.MethodPost, c.Address()+"api/pictures/1/actions", io.MultiReader(strings.NewReader(huge)))
	if w := c.serve(ofUnknownLength); w.Code != http.StatusRequestEntityTooLarge {
		t.Errorf("a large request of unknown length got %d", w.Code)
	}
	c.last.Revision--
	c.refused("pictures/1/actions", merge, http.StatusConflict, "another tab")
	if after := c.ok("pictures/1", ""); after.Revision != before.Revision || !after.Edits.Equal(before.Edits.State) {
		t.Error("a refused request changed the picture")
	}
}

func TestUndoCoversEverything(t *testing.T) {
	c := newClient(t, t.TempDir(), nil)
	states := []edits.State{c.last.Edits.State}
	for _, body := range []string{
		merge,
		`{"type":"cut","k":2}`,
		`{"type":"stroke","points":[[20,20]],"radius":2}`,
		`{"type":"erase","points":[[1,1]],"radius":5}`,
		`{"type":"brush","points":[[1,1]],"radius":4,"target":3}`,
		`{"type":"name","labels":[3],"name":"box"}`,
		`{"type":"hide","labels":[3],"on":true}`,
		`{"type":"lock","labels":[3]}`,
		`{"type":"reset"}`,
	} {
		s := c.act(body).Edits.State
		if s.Equal(states[len(states)-1]) || s.Mask.At(0, 0) != 0 {
			t.Fatalf("%s did nothing, or labelled a transparent pixel", body)
		}
		states = append(states, s)
	}
	for i := len(states) - 2; i >= 0; i-- {
		if v := c.act(`{"type":"undo"}`); !v.Edits.Equal(states[i]) || v.Unsaved != (i > 0) {
			t.Fatalf("undo does not lead back to step %d", i)
		}
	}
	for i, want := range states[1:] {
		if !c.act(`{"type":"redo"}`).Edits.Equal(want) {
			t.Fatalf("redo does not lead to step %d", i+1)
		}
	}
}

func TestSliderGivesThePlainCommandsSegments(t *testing.T) {
	for _, name := range []string{"spectral", "recursive", "otsu", "watershed"} {
		c := newClient(t, t.TempDir(), func(c *Config) { c.Method = name })
		picture, _ := c.shelf.Inputs[0].Open(t.Context())
		want, err := method.Run(t.Context(), name, picture.Image, withCount(c.shelf.Settings, 3))
		if err != nil {
			t.Fatal(err)
		}
		got := c.act(`{"type":"cut","k":3}`).Edits.Mask.Mask()
		got.SortByArea()
		if want.Mask.SortByArea(); !slices.Equal(got.Labels, want.Mask.Labels) {
			t.Errorf("%s: the masks differ", name)
		}
		at := image.Pt(57, 18) // in the box
		if v := c.act(`{"type":"stroke","points":[[57,18]],"radius":2}`); v.Edits.Mask.At(at.X+7, at.Y+2) != v.Created {
			t.Errorf("%s: a stroke does not spread", name)
		}
	}
}

func TestUnsavedWorkOutlastsOtherPictures(t *testing.T) {
	c := newClient(t, t.TempDir(), nil)
	merged := c.act(merge).Edits.State
	for _, n := range "234" {
		c.ok("pictures/"+string(n), "")
	}
	if v := c.ok("pictures/1", ""); !v.Edits.Equal(merged) || len(c.shelf.slots) > keptOpen {
		t.Errorf("the merge is lost, or %d pictures are open", len(c.shelf.slots))
	}
	if v := c.ok("pictures/1/discard", "{}"); len(v.Edits.Segments) != 4 || v.Unsaved {
		t.Error("the merge was not discarded")
	}
}

func TestAnotherPicturesEditsAreKept(t *testing.T) {
	dir := t.TempDir()
	c := newClient(t, dir, nil)
	c.act(merge)
	saved := c.ok("pictures/1/save", save).Edits
	if v := newClient(t, dir, nil).last; !v.Edits.Equal(saved.State) || v.Edits.Overlay.Style != "mean" || !v.Stored {
		t.Error("the edits were not resumed")
	}

	if err := os.Rename(c.shelf.Inputs[0].EditsPath, c.shelf.Inputs[1].EditsPath); err != nil {
		t.Fatal(err)
	}
	if v := c.ok("pictures/2", ""); !strings.Contains(v.Warning, "another picture") || len(v.Edits.Segments) != 4 {
		t.Errorf("the warning is %q, with %d segments", v.Warning, len(v.Edits.Segments))
	}
	c.ok("pictures/2/save", save)
	if kept, err := edits.Read(filepath.Join(dir, "scene2.old-1.edits.json")); err != nil || !kept.Equal(saved.State) {
		t.Errorf("saving lost the other picture's edits: %v", err)
	}
}

func TestMissingModelLeavesAWorkingEditor(t *testing.T) {
	tries := 0
	c := newClient(t, t.TempDir(), func(c *Config) {
		c.Objects, c.LoadModel = true, func(context.Context, func(download.Progress)) (*pixelgraph.Model, error) {
			tries++
			return nil, errors.New("no network")
		}
	})
	if !strings.Contains(c.last.Warning, "no network") || c.last.Edits.Objects {
		t.Errorf("the warning is %q", c.last.Warning)
	}
	c.refused("model", "{}", http.StatusInternalServerError, "no network")
	if c.act(merge); tries != 2 {
		t.Errorf("the model was tried %d times, want 2", tries)
	}
}
