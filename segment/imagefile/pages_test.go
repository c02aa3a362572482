package imagefile

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
)

func mustOpen(t *testing.T, path string) *File {
	t.Helper()
	f, err := Open(filepath.Join("testdata", path))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f
}

func mustRead(t *testing.T, f *File, opts Options) *Picture {
	t.Helper()
	p, err := f.Read(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestStacksGiveEachPageAndChannel(t *testing.T) {
	for name := range fixtures(t, "stacks/*.tif") {
		t.Run(name, func(t *testing.T) {
			hasScale := strings.HasPrefix(name, "imagej") || strings.HasPrefix(name, "ome")
			for i, p := range wantPages(t, mustOpen(t, "stacks/"+name), 1, 6) {
				if p.Notes != nil || hasScale && fmt.Sprintf("%.9v %.9v", p.Resolution, p.Calibration.Height) != "{4 2 micron} 0.5" {
					t.Errorf("page %d: notes %q, resolution %v, calibration %v", i+1, p.Notes, p.Resolution, p.Calibration)
				}
				want := cmp.Or(map[string]*Place{"bands.tif": {}, "ome-two-series.tif": {Series: i/3 + 1, Slice: i%3 + 1}}[name], &Place{Slice: i%3 + 1, Time: i/3 + 1})
				if p.Place != *want {
					t.Errorf("page %d is at %+v, want %+v", i+1, p.Place, want)
				}
			}
		})
	}
}

// wantPages checks that the file holds just these pages of the stack that the fixtures share, and returns them.
func wantPages(t *testing.T, f *File, first, last int) (pages []*Picture) {
	t.Helper()
	if f.Pages() != last-first+1 {
		t.Fatalf("%d pages", f.Pages())
	}
	for page := 1; page <= f.Pages(); page++ {
		both := mustRead(t, f, Options{Page: page})
		if both.Channels != 2 {
			t.Fatalf("page %d has %d channels", page, both.Channels)
		}
		for c, plane := range both.Image.(*raster.Channels).Planes {
			want, alone := color.Gray16{Y: uint16(10*(first+page-1) + c + 1)}, mustRead(t, f, Options{Page: page, Channels: []int{c + 1}})
			if plane.At(3, 2) != want || alone.Image.At(3, 2) != want {
				t.Errorf("page %d, channel %d: got %v, and %v alone", page, c+1, plane.At(3, 2), alone.Image.At(3, 2))
			}
		}
		pages = append(pages, both)
	}
	return pages
}

func TestImageJsCalibration(t *testing.T) {
	want := Calibration{Width: 0.25, Height: 0.5, Depth: 1.5, Unit: "micron", OriginX: 2, OriginY: -1, InvertY: true}
	if got := mustDecode(t, fixture(t, "stacks/imagej-centimetres.tif")).Calibration; got != want {
		t.Errorf("got %+v", got)
	}
	if got := mustDecode(t, fixture(t, "tagged/photo.tif")).Calibration; got != (Calibration{}) {
		t.Errorf("a printer's resolution gave %+v", got)
	}
}

func TestStackThatIsCutShort(t *testing.T) {
	data := fixture(t, "stacks/imagej-one-directory.tif")
	data = data[:len(data)-30]
	if _, err := decode(data, Options{Page: 5}); err != nil {
		t.Error(err)
	}
	_, err := decode(data, Options{Page: 6})
	wantError(t, err, "truncated")
	for _, name := range []string{"square.gif", "square.png"} {
		data := fixture(t, "stacks/"+name)
		if p := mustDecode(t, data[:len(data)-25]); p.Pages != 3 || len(p.Notes) != 1 {
			t.Errorf("%s: %d pages, notes %q", name, p.Pages, p.Notes)
		}
	}
}

func TestAbsentPagesAndChannelsAreRefused(t *testing.T) {
	f := mustOpen(t, "stacks/imagej.tif")
	for cause, opts := range map[string]Options{
		"no page 7: it has 6 pages":       {Page: 7},
		"no page -1":                      {Page: -1},
		"no channel 3: it has 2 channels": {Channels: []int{1, 3}},
		"no channel 0":                    {Channels: []int{0}},
		"twice":                           {Channels: []int{1, 1}},
	} {
		_, err := f.Read(t.Context(), opts)
		wantError(t, err, cause)
	}
}

func TestAChannelOfAnyFormIsThatOfTheScene(t *testing.T) {
	for name, data := range forms(t, "[ac]*") {
		p, err := decode(data, Options{Channels: []int{2}})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		green := nrgbaAt(raster.Stretch(p.Image, nil), 10, 9)
		if want := sceneAt(name, 10, 9).G; green.R != green.B || max(green.G, want)-min(green.G, want) > 8 {
			t.Errorf("%s: got %v, want a grey of %d", name, green, want)
		}
	}
}

func TestAlphaWhenChannelsArePicked(t *testing.T) {
	for _, c := range []struct {
		name     string
		channels []int
		heeded   bool
	}{
		{"alpha.png", []int{1, 3}, true}, {"alpha.png", []int{1, 2, 3}, false}, {"alpha.png", []int{4}, false},
		{"alpha.tif", []int{2}, false}, {"holed-color-late-alpha.tif", []int{1, 4}, true},
		{"holed-color-mask.tif", []int{1, 2, 3}, true}, {"holed-color-16.tif", []int{3}, true},
	} {
		img := mustRead(t, mustOpen(t, "forms/"+c.name), Options{Channels: c.channels}).Image
		if (nrgbaAt(img, 0, 0).A == 0) != c.heeded || nrgbaAt(img, 20, 0).A != 255 {
			t.Errorf("%s with %v: got %v and %v", c.name, c.channels, img.At(0, 0), img.At(20, 0))
		}
	}
}

func TestFramesAreShownOnThoseBefore(t *testing.T) {
	for name := range fixtures(t, "stacks/square.*") {
		f := mustOpen(t, "stacks/"+name)
		for _, n := range []int{3, 4, 1, 2, 2} {
			img := mustRead(t, f, Options{Page: n}).Image
			for i := range 27 * 19 {
				at := image.Pt(i%27, i/27)
				want := sceneAt("gray", at.X, at.Y)
				if at.In(image.Rect(4*n, 2*n, 4*n+3, 2*n+3)) {
					want = color.NRGBA{255, 255, 255, 255}
				}
				if got := nrgbaAt(img, at.X, at.Y); got != want {
					t.Fatalf("%s, frame %d at %v: got %v, want %v", name, n, at, got, want)
				}
			}
		}
	}
}

func TestFramesAreDisposedOf(t *testing.T) {
	palette := color.Palette{color.Gray{10}, color.Gray{20}}
	dot := func(x int) *image.Paletted {
		return &image.Paletted{Pix: []uint8{1}, Stride: 1, Rect: image.Rect(x, 0, x+1, 1), Palette: palette}
	}
	var data bytes.Buffer
	if err := gif.EncodeAll(&data, &gif.GIF{
		Image: []*image.Paletted{image.NewPaletted(image.Rect(0, 0, 4, 1), palette), dot(0), dot(1), dot(2)}, Delay: make([]int, 4),
		Disposal: []byte{gif.DisposalNone, gif.DisposalBackground, gif.DisposalPrevious, gif.DisposalNone},
	}); err != nil {
		t.Fatal(err)
	}
	p, err := decode(data.Bytes(), Options{Page: 4})
	if err != nil {
		t.Fatal(err)
	}
	if got := p.Image.(*image.NRGBA).Pix; !slices.Equal(got, []uint8{0, 0, 0, 0, 10, 10, 10, 255, 20, 20, 20, 255, 10, 10, 10, 255}) {
		t.Errorf("got %v", got)
	}
}
