package main

import (
	"bytes"
	"encoding/json"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/bench/measure"
	"github.com/spectralseg/spectralseg/samples"
)

// inBenchFolder moves the test to a new folder that holds a two-tone picture at each path.
func inBenchFolder(t *testing.T, paths ...string) {
	t.Chdir(t.TempDir())
	img := image.NewGray(image.Rect(0, 0, 40, 30))
	for i := range img.Pix {
		img.Pix[i] = uint8(50 + 150*(i%40/25))
	}
	var data bytes.Buffer
	if err := png.Encode(&data, img); err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		putBenchFile(t, path, data.Bytes())
	}
}

func putBenchFile(t *testing.T, path string, data []byte) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}

func runBench(t *testing.T, args string, wantCode int) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if code := run(t.Context(), strings.Fields("bench "+args), &out, &errs); code != wantCode {
		t.Fatalf("bench %s: exit code %d, want %d\n%s", args, code, wantCode, errs.String())
	}
	return out.String(), errs.String()
}

func benchResults(t *testing.T, dir string) (results measure.Results) {
	data, err := os.ReadFile(filepath.Join(dir, "results.json"))
	if err == nil {
		err = json.Unmarshal(data, &results)
	}
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestBenchUsesTheSamplesWithoutAFolder(t *testing.T) {
	inBenchFolder(t)
	stdout, stderr := runBench(t, "--methods otsu", exitDone)
	if !strings.Contains(stdout, "Otsu") || !strings.HasSuffix(stdout, filepath.Join("segment-report", "report.html")+"\n") || stderr != "" {
		t.Errorf("printed %q and %q", stdout, stderr)
	}
	if got, want := benchResults(t, "segment-report").Summary["otsu"].Images, len(samples.All()); got != want {
		t.Errorf("%d images, want %d", got, want)
	}
}

func TestBenchWritesTheWholeReport(t *testing.T) {
	inBenchFolder(t, "in/a.png", "truth/a_1.png")
	putBenchFile(t, "in/broken.png", []byte("\x89PNG"))
	_, stderr := runBench(t, "in -o out -k 2 --truth truth --repeat 2 --size 20 --save sheet,eigenvectors", exitFailed)
	if !strings.Contains(stderr, "broken.png: ") {
		t.Errorf("the bad file is not named in %q", stderr)
	}
	for _, path := range strings.Fields(`report.html results.csv summary.md times.svg quality.svg stages.svg sheets/a.sheet.png
		spectral/a.mask.png spectral/a.overlay.png spectral/a.eigenvectors.png otsu/a.mask.png watershed/a.mask.png`) {
		if _, err := os.Stat(filepath.Join("out", path)); err != nil {
			t.Error(err)
		}
	}
	results := benchResults(t, "out")
	if otsu := results.Summary["otsu"]; otsu.Covering != 1 {
		t.Errorf("Otsu's covering of two flat tones is %v", otsu.Covering)
	}
	for name, want := range map[string]string{"k": "2", "size": "20", "seed": "0", "sigma": "automatic", "methods": "spectral,otsu,watershed"} {
		if got := results.Settings[name]; got != want {
			t.Errorf("the setting %s is recorded as %q, want %q", name, got, want)
		}
	}
}

func TestBenchDoesNotReadItsOwnReport(t *testing.T) {
	for _, output := range []string{".", "report"} {
		inBenchFolder(t, "a.png")
		for range 2 {
			runBench(t, ". --methods otsu --save sheet -o "+output, exitDone)
		}
		if results := benchResults(t, output); len(results.Images) != 1 {
			t.Errorf("-o %s: the second run took %d images", output, len(results.Images))
		}
	}
}

func TestBenchRefusesBeforeWritingAnything(t *testing.T) {
	inBenchFolder(t, "in/a.png", "out/previews/a.png", "out/otsu/a.mask.png", "odd/report.html")
	for args, want := range map[string]string{
		"in in":                                 "one folder",
		"in/a.png":                              "is a file",
		"in --methods otsu,magic":               `not "magic"`,
		"in --methods=":                         "at least one",
		"in --repeat 0":                         "--repeat",
		"in -k 0":                               "-k",
		"in --save coco":                        "sheet or eigenvectors",
		"in --methods otsu --save eigenvectors": "needs spectral",
		"in --truth in/":                        "another folder",
		"out/previews -o out":                   "choose another -o",
		"in --truth out/otsu -o out":            "choose another -o",
		"odd -o odd":                            "choose another -o",
	} {
		if _, stderr := runBench(t, args, exitUsage); !strings.Contains(stderr, want) {
			t.Errorf("bench %s: %q lacks %q", args, stderr, want)
		}
	}
	for args, want := range map[string]string{"missing": "missing: ", "out": "no pictures", "in --truth missing": "--truth missing: "} {
		if _, stderr := runBench(t, args, exitFailed); !strings.Contains(stderr, want) {
			t.Errorf("bench %s: %q lacks %q", args, stderr, want)
		}
	}
	if _, err := os.Stat("segment-report"); err == nil {
		t.Error("a refused run made its output folder")
	}
}

func TestBenchFollowsLinksBeforeOverwriting(t *testing.T) {
	inBenchFolder(t, "in/a.png", "out/otsu/a.overlay.png")
	if err := os.Symlink("../out/otsu/a.overlay.png", "in/b.png"); err != nil {
		t.Skip("cannot make a link:", err)
	}
	if _, stderr := runBench(t, "in -o out", exitUsage); !strings.Contains(stderr, "b.png") {
		t.Errorf("%q does not name the input at risk", stderr)
	}
}
