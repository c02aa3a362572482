package imagefile

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// exifTurned is an EXIF block with orientation 6, and without the offset that should end it.
const exifTurned = "MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00"

func decode(data []byte, opts Options) (*Picture, error) {
	return Decode(context.Background(), bytes.NewReader(data), opts)
}

func mustDecode(t *testing.T, data []byte) *Picture {
	t.Helper()
	file, err := decode(data, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want one that says %q", err, words)
	}
}

func TestEveryFormGivesTheScene(t *testing.T) {
	for name, data := range forms(t, "*") {
		t.Run(name, func(t *testing.T) {
			tolerance := 0.0
			if strings.Contains(name, "lossy") {
				tolerance = 8 // The scene is steep, so shared chroma costs several levels.
			} else if strings.Contains(name, "cmyk") || strings.Contains(name, "premultiplied") {
				tolerance = 1
			}
			fromDisk, err := Read(t.Context(), filepath.Join("testdata", "forms", name), Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, file := range []*Picture{fromDisk, mustDecode(t, append(data, "trailing bytes"...))} {
				if got := sceneError(t, name, file.Image); got > tolerance {
					t.Errorf("mean error is %.2f, want at most %v", got, tolerance)
				}
				if strings.Contains(name, "frames") != (file.Pages == 2) || file.Notes != nil {
					t.Errorf("%d pages, notes %q", file.Pages, file.Notes)
				}
			}
		})
	}
}

func TestTruncatedFilesAreRefused(t *testing.T) {
	for name, data := range forms(t, "*") {
		if strings.Contains(name, "frames") { // The first may well be whole.
			continue
		}
		t.Run(name, func(t *testing.T) {
			for _, keep := range []int{20, len(data) / 3, len(data) * 2 / 3} {
				_, err := decode(data[:keep], Options{})
				wantError(t, err, "truncated")
			}
		})
	}
}

func TestSizeIsCheckedFromTheHeader(t *testing.T) {
	for name := range forms(t, "*") {
		f, err := Open(filepath.Join("testdata", "forms", name))
		if err != nil {
			t.Fatal(err)
		}
		if _, err := f.Header(t.Context(), Options{MaxPixels: 27*19 - 1}); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%s over the limit: %v", name, err)
		}
		if h, err := f.Header(t.Context(), Options{MaxPixels: 27 * 19}); err != nil || h.Width != 27 || h.Height != 19 {
			t.Errorf("%s at the limit: %+v, %v", name, h, err)
		}
		f.Close()
		if _, err := f.Read(t.Context(), Options{}); !errors.Is(err, fs.ErrClosed) {
			t.Errorf("%s after closing: %v", name, err)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	damage := func(name string, at int) string {
		data := form(t, name)
		data[at] ^= 0x55
		return string(data)
	}
	for content, cause := range map[string]string{
		"": "empty",
		"\xef\xbb\xbf <!DOCTYPE html><html><svg>":          "web page",
		`<?xml version="1.0"?><svg width="1">`:             "SVG",
		"%PDF-1.7":                                         "PDF",
		"\x00\x00\x00\x18ftypheic\x00\x00\x00\x00mif1heic": "HEIC",
		"\x00\x00\x00\x18ftypmif1\x00\x00\x00\x00mif1avif": "AVIF",
		"\x00\x00\x00\x18ftypcrx \x00\x00\x00\x01crx isom": "RAW",
		"II*\x00\x10\x00\x00\x00CR\x02\x00":                "RAW",
		"P5 is not a picture":                              "not a picture",
		"BMW owners' club newsletter":                      "not a picture",
		"P2 2 1 9 3 10":                                    "damaged",
		"P5 0 1 255 ":                                      "damaged",
		"\xff\xd8\xff\xc9\x00\x02":                         "arithmetic coding is not supported",
		damage("alpha.png", 60):                            "damaged",
		damage("color-tiled.tif", 40):                      "damaged",
	} {
		_, err := decode([]byte(content), Options{NoConverter: true})
		wantError(t, err, cause)
	}
}

func TestErrorsNameTheFileOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing.png")
	_, err := Read(t.Context(), path, Options{})
	if !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), path) != 1 {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, "testdata/forms/color.bmp", Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling got %v", err)
	}
}

func TestOrientationIsFoundInUnusualPlaces(t *testing.T) {
	segment := func(body string) []byte { return append([]byte{0xff, 0xe1, 0, byte(len(body) + 2)}, body...) }
	chunk := func(body string) []byte {
		framed := append(binary.BigEndian.AppendUint32(nil, uint32(len(body)-4)), body...)
		return binary.BigEndian.AppendUint32(framed, crc32.ChecksumIEEE([]byte(body)))
	}
	jpeg, png := form(t, "gray-lossy.jpg"), form(t, "alpha.png")
	end := len(png) - 12
	for name, data := range map[string][]byte{
		"after XMP":        slices.Concat(jpeg[:2], segment("http://ns.adobe.com/xap/1.0/\x00<x/>"), segment("Exif\x00\x00"+exifTurned), jpeg[2:]),
		"after the pixels": slices.Concat(png[:end], chunk("eXIf"+exifTurned), png[end:]),
		"as text":          slices.Concat(png[:end], chunk(fmt.Sprintf("tEXtRaw profile type exif\x00\nexif\n 22\n%x\n", exifTurned)), png[end:]),
	} {
		if size := mustDecode(t, data).Image.Bounds().Size(); size != image.Pt(19, 27) {
			t.Errorf("%s: size is %v", name, size)
		}
	}
}

func TestUprightMovesEveryPixel(t *testing.T) {
	for _, size := range []image.Point{{70, 66}, {5, 3}} {
		bounds := image.Rectangle{Max: size}
		gray, float := image.NewGray16(bounds), &raster.Float[float32]{Width: size.X, Height: size.Y, Channels: 1}
		for i := range size.X * size.Y {
			binary.BigEndian.PutUint16(gray.Pix[2*i:], uint16(i*259))
			float.Pix = append(float.Pix, float32(i%255)/255)
		}
		pictures := []image.Image{gray, float}
		for ratio := range image.YCbCrSubsampleRatio410 + 1 {
			m := image.NewYCbCr(bounds, ratio)
			copy(m.Y, gray.Pix)
			copy(m.Cb, gray.Pix[1:])
			copy(m.Cr, gray.Pix[4:])
			pictures = append(pictures, m)
		}
		for _, img := range pictures {
			for orientation := 1; orientation <= 8; orientation++ {
				checkUpright(t, img, orientation)
			}
		}
	}
}

func checkUpright(t *testing.T, img image.Image, orientation int) {
	t.Helper()
	got, size := upright(img, orientation), img.Bounds().Size()
	for y := range size.Y {
		for x := range size.X {
			// From the EXIF standard's table of the sides on which the first row and the first column lie.
			backX, backY := size.X-1-x, size.Y-1-y
			at := []image.Point{{x, y}, {backX, y}, {backX, backY}, {x, backY}, {y, x}, {backY, x}, {backY, backX}, {y, backX}}[orientation-1]
			if color.RGBAModel.Convert(got.At(at.X, at.Y)) != color.RGBAModel.Convert(img.At(x, y)) {
				t.Fatalf("%T of %v, orientation %d: pixel (%d, %d) is not at %v", img, size, orientation, x, y, at)
			}
		}
	}
}

func TestSmallFirstFrameKeepsItsPlace(t *testing.T) {
	palette := color.Palette{color.White}
	var data bytes.Buffer
	if err := gif.EncodeAll(&data, &gif.GIF{
		Image: []*image.Paletted{image.NewPaletted(image.Rect(2, 1, 4, 3), palette)}, Delay: []int{0},
		Config: image.Config{ColorModel: palette, Width: 6, Height: 5},
	}); err != nil {
		t.Fatal(err)
	}
	img := mustDecode(t, data.Bytes()).Image
	if img.Bounds().Dx() != 6 || img.At(1, 1) != (color.NRGBA{}) || img.At(3, 2) != (color.NRGBA{255, 255, 255, 255}) {
		t.Errorf("bounds %v, outside %v, inside %v", img.Bounds(), img.At(1, 1), img.At(3, 2))
	}
}

func TestIsPicture(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct {
		name, content string
		want          bool
	}{{"broken.JPG", "", true}, {"a.heic", "", true}, {"scan", "P5 1 1 255 x", true}, {"notes.txt", "P5 to do", false}, {"a.pdf", "%PDF-", false}} {
		path := filepath.Join(dir, c.name)
		if err := os.WriteFile(path, []byte(c.content), 0o666); err != nil {
			t.Fatal(err)
		}
		if IsPicture(path) != c.want {
			t.Errorf("IsPicture(%s) is not %v", c.name, c.want)
		}
	}
}
