package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/spectralseg/spectralseg/segment/mask"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"segment": main})
}

// modelVariable names the environment variable that gives the path of the real model.
const modelVariable = "SPECTRALSEG_TEST_MODEL"

// serveHub stands in for Hugging Face. It has the model under /mirror, if there is one, and lists the requests
// in the file of that name.
func serveHub(env *testscript.Env, model string) {
	hub := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if log, err := os.OpenFile(filepath.Join(env.WorkDir, "requests"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666); err == nil {
			fmt.Fprintln(log, r.URL.Path)
			log.Close()
		}
		if model != "" && strings.HasPrefix(r.URL.Path, "/mirror/") {
			http.ServeFile(w, r, model)
		} else {
			http.NotFound(w, r)
		}
	}))
	env.Defer(hub.Close)
	env.Setenv("HF_ENDPOINT", hub.URL)
	for _, name := range []string{"HOME", "USERPROFILE", "LocalAppData"} {
		env.Setenv(name, filepath.Join(env.WorkDir, "home"))
	}
}

func TestScripts(t *testing.T) {
	model := os.Getenv(modelVariable)
	if info, err := os.Stat(model); err == nil && info.IsDir() {
		model = filepath.Join(model, "model.safetensors")
	}
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv(modelVariable, model)
			serveHub(env, model)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "model" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return model != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"draw": drawCommand, "discs": discsCommand, "labels": labelsCommand, "exits": exitsCommand, "tensors": tensorsCommand,
			"pixel": pixelCommand, "fixture": fixtureCommand, "carries": carriesCommand, "halfzero": halfZeroCommand,
		},
	})
}

// The scripts' pictures are 60 x 40. The scene is three upright bands, 30, 20 and 10 pixels wide.
var (
	bandMiddles = []int{15, 40, 55}
	drawings    = map[string]func(x, y int) color.NRGBA{
		"scene": func(x, _ int) color.NRGBA {
			return []color.NRGBA{{30, 40, 120, 255}, {200, 110, 60, 255}, {240, 240, 200, 255}}[min(x/30, 1)+x/50]
		},
		// Green comes first in reading order, on the narrowest band. Red marks both others.
		"strokes": func(x, y int) color.NRGBA {
			if x == 55 && y > 2 {
				return color.NRGBA{G: 255, A: 255}
			} else if (x == 15 || x == 40) && y > 9 {
				return color.NRGBA{R: 255, A: 255}
			}
			return color.NRGBA{}
		},
		"nothing": func(int, int) color.NRGBA { return color.NRGBA{} },
		"right-half": func(x, _ int) color.NRGBA {
			level := uint8(min(x/30, 1) * 255)
			return color.NRGBA{level, level, level, 255}
		},
	}
)

// draw DRAWING FILE... saves a drawing, as JPEG if the name ends in .jpg and otherwise as PNG.
func drawCommand(ts *testscript.TestScript, _ bool, args []string) {
	img := image.NewNRGBA(image.Rect(0, 0, 60, 40))
	for i := range 60 * 40 {
		img.SetNRGBA(i%60, i/60, drawings[args[0]](i%60, i/60))
	}
	for _, name := range args[1:] {
		var file bytes.Buffer
		if strings.HasSuffix(name, ".jpg") {
			ts.Check(jpeg.Encode(&file, img, nil))
		} else {
			ts.Check(png.Encode(&file, img))
		}
		ts.Check(os.MkdirAll(filepath.Dir(ts.MkAbs(name)), 0o777))
		ts.Check(os.WriteFile(ts.MkAbs(name), file.Bytes(), 0o666))
	}
}

// labels MASK A B C checks the labels across the middle of each of the scene's bands.
func labelsCommand(ts *testscript.TestScript, _ bool, args []string) {
	img, err := png.Decode(strings.NewReader(ts.ReadFile(args[0])))
	ts.Check(err)
	m, err := mask.FromImage(img)
	ts.Check(err)
	if m.Width != 60 || m.Height != 40 {
		ts.Fatalf("the mask is %d x %d", m.Width, m.Height)
	}
	for band, want := range args[1:] {
		for x := bandMiddles[band] - 8 + 3*band; x <= bandMiddles[band]+8-3*band; x++ {
			if got := strconv.Itoa(int(m.Labels[20*60+x])); got != want {
				ts.Fatalf("the label at x = %d is %s, want %s", x, got, want)
			}
		}
	}
}

// pixel FILE X Y RRGGBBAA checks a pixel's colour.
func pixelCommand(ts *testscript.TestScript, _ bool, args []string) {
	img, err := png.Decode(strings.NewReader(ts.ReadFile(args[0])))
	ts.Check(err)
	var x, y int
	_, err = fmt.Sscan(args[1]+" "+args[2], &x, &y)
	ts.Check(err)
	c := color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
	if got := fmt.Sprintf("%x", []byte{c.R, c.G, c.B, c.A}); got != args[3] {
		ts.Fatalf("the pixel is %s, want %s", got, args[3])
	}
}

// tensors FILE HEADER N saves a safetensors file with N bytes after its header.
func tensorsCommand(ts *testscript.TestScript, _ bool, args []string) {
	size, err := strconv.Atoi(args[2])
	ts.Check(err)
	length := binary.LittleEndian.AppendUint64(nil, uint64(len(args[1])))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), slices.Concat(length, []byte(args[1]), make([]byte, size)), 0o666))
}

// halfzero FILE COPY saves a copy whose second half is zeros, as a download that was cut short may be.
func halfZeroCommand(ts *testscript.TestScript, _ bool, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	clear(data[len(data)/2:])
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), data, 0o666))
}

// exits CODE ARG... runs segment and checks its exit code.
func exitsCommand(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec("segment", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, want %s", code, args[0])
	}
}
