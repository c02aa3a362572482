package imagefile

import (
	"image"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
)

var sceneBounds = image.Rect(0, 0, 27, 19)

// sceneAt returns a pixel of the scene that testdata/make.py saved under the given name.
func sceneAt(name string, x, y int) color.NRGBA {
	c := color.NRGBA{R: uint8(9*x + 10), G: uint8(12*y + 20), B: uint8(250 - 5*(x+y)), A: 255}
	name, holed := strings.CutPrefix(name, "holed-")
	if holed && x < 16 {
		return color.NRGBA{}
	}
	switch {
	case strings.HasPrefix(name, "gray"):
		c.R = uint8(6*x + 5*y)
		c.G, c.B = c.R, c.R
	case strings.HasPrefix(name, "bits"):
		c.R = uint8((x/4 + y/3) % 2 * 255)
		c.G, c.B = c.R, c.R
	case strings.HasPrefix(name, "alpha") && x < 3:
		c.A = 0
	case strings.HasPrefix(name, "alpha"):
		c.A = uint8(255 - 4*y)
	}
	return c
}

// sceneError returns the mean difference of img's samples from the scene's.
func sceneError(t *testing.T, name string, img image.Image) float64 {
	t.Helper()
	if img.Bounds() != sceneBounds {
		t.Fatalf("bounds are %v, want %v", img.Bounds(), sceneBounds)
	}
	img = raster.Stretch(img, nil)
	apart := func(a, b uint8) int { return int(max(a, b) - min(a, b)) }
	sum := 0
	for y := range sceneBounds.Dy() {
		for x := range sceneBounds.Dx() {
			got, want := nrgbaAt(img, x, y), sceneAt(name, x, y)
			if sum += apart(got.A, want.A); want.A != 0 {
				sum += apart(got.R, want.R) + apart(got.G, want.G) + apart(got.B, want.B)
			}
		}
	}
	return float64(sum) / float64(3*sceneBounds.Dx()*sceneBounds.Dy())
}

// forms returns the saved scenes whose names match pattern.
func forms(tb testing.TB, pattern string) map[string][]byte { return fixtures(tb, "forms/"+pattern) }

// fixtures returns the files under testdata that match pattern, by their own names.
func fixtures(tb testing.TB, pattern string) map[string][]byte {
	tb.Helper()
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
	if len(paths) == 0 {
		tb.Fatalf("no file matches %s", pattern)
	}
	files := map[string][]byte{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			tb.Fatal(err)
		}
		files[filepath.Base(path)] = data
	}
	return files
}

func form(tb testing.TB, name string) []byte { return forms(tb, name)[name] }

func fixture(tb testing.TB, path string) []byte { return fixtures(tb, path)[filepath.Base(path)] }

func nrgbaAt(img image.Image, x, y int) color.NRGBA {
	return color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
}
