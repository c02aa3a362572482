//go:build unix

package imagefile

import (
	"bytes"
	"encoding/base64"
	"errors"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// onlyConverter leaves one program on PATH: a shell script.
func onlyConverter(t *testing.T, name, script string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\nPATH='"+os.Getenv("PATH")+"'\n"+script), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
}

// copyOf returns a script that answers with one of the forms.
func copyOf(t *testing.T, name string) string {
	path, err := filepath.Abs(filepath.Join("testdata", "forms", name))
	if err != nil {
		t.Fatal(err)
	}
	return "cp '" + path + `' "$2"`
}

func TestConverterNeverSeesTheName(t *testing.T) {
	data := fixture(t, "phones/color.heic")
	onlyConverter(t, "heif-dec", `[ "${1##*/}" = in.heic ] && `+copyOf(t, "color-interlaced.png"))
	t.Chdir(t.TempDir())
	const name = "-x;$(y).heic"
	if err := os.WriteFile(name, data, 0o666); err != nil {
		t.Fatal(err)
	}
	p, err := Read(t.Context(), name, Options{})
	if err != nil || p.Format != "heic" || sceneError(t, "color", p.Image) != 0 {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestPictureIsNotTurnedTwice(t *testing.T) {
	onlyConverter(t, "heif-convert", copyOf(t, "color-turned.png")) // It has turned the pixels, and kept the EXIF block.
	if size := mustDecode(t, fixture(t, "phones/color-1.avif")).Image.Bounds().Size(); size.X != 19 {
		t.Errorf("size is %v", size)
	}
}

func TestPixelLimitHoldsForConvertedFiles(t *testing.T) {
	onlyConverter(t, "heif-dec", copyOf(t, "alpha.png"))
	files := fixtures(t, "phones/*") // No converter takes the JPEG XL file, so its header must tell.
	files["a header without a size"] = []byte("\x00\x00\x00\x10ftypheic\x00\x00\x00\x00")
	for name, data := range files {
		if _, err := decode(data, Options{MaxPixels: 27*19 - 1}); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestConverterThatWritesNonsense(t *testing.T) {
	onlyConverter(t, "djxl", `echo nonsense > "$2"`)
	_, err := decode(fixture(t, "phones/color.jxl"), Options{})
	wantError(t, err, "djxl did not turn it into a readable PNG")
}

func TestRealConverters(t *testing.T) {
	for _, c := range []struct{ program, files string }{
		{"heif-convert", "*.heic"}, {"heif-convert", "*.avif"}, {"avifdec", "*.avif"}, {"djxl", "*.jxl"},
	} {
		t.Run(c.program+c.files, func(t *testing.T) {
			if _, err := exec.LookPath(c.program); err != nil {
				t.Skipf("%s is not installed", c.program)
			}
			onlyConverter(t, c.program, "exec "+c.program+` "$@"`)
			for name, data := range fixtures(t, "phones/"+c.files) {
				p := mustDecode(t, data)
				if got := sceneError(t, "color", p.Image); got > 4 {
					t.Errorf("%s: mean error is %.1f", name, got)
				}
				if p.Format == "avif" && !bytes.Equal(p.Profile, fixture(t, "tagged/profile.icc")) {
					t.Errorf("%s has lost its profile", name)
				}
			}
		})
	}
}

func TestAConverterWithoutADecoderIsNotBlamedOnThePicture(t *testing.T) {
	onlyConverter(t, "heif-convert", `echo "Could not decode image: 0: Unsupported feature: Unsupported codec" >&2; exit 1`)
	_, err := decode(fixture(t, "phones/color.heic"), Options{})
	if wantError(t, err, "libheif-plugin-libde265"); strings.Contains(err.Error(), "damaged") {
		t.Error(err)
	}
}

func TestWhatAConverterLosesGetsANote(t *testing.T) {
	t.Run("crop", func(t *testing.T) {
		var whole bytes.Buffer
		if err := png.Encode(&whole, image.NewGray(image.Rect(0, 0, 96, 64))); err != nil {
			t.Fatal(err)
		}
		onlyConverter(t, "avifdec", "echo "+base64.StdEncoding.EncodeToString(whole.Bytes())+` | base64 -d > "$2"`)
		wantNote(t, mustDecode(t, fixture(t, "converted/cropped.avif")), "avifdec ignored its crop to 32 x 16 pixels")
	})
	t.Run("floats", func(t *testing.T) {
		onlyConverter(t, "djxl", copyOf(t, "alpha.png"))
		wantNote(t, mustDecode(t, fixture(t, "converted/floats.jxl")), "clips any outside 0 to 1")
		if notes := mustDecode(t, fixture(t, "phones/color.jxl")).Notes; notes != nil {
			t.Errorf("bytes got the notes %q", notes)
		}
	})
}

func TestThePrimaryPictureIsTaken(t *testing.T) {
	if _, err := exec.LookPath("heif-convert"); err != nil {
		t.Skip("heif-convert is not installed")
	}
	p := mustDecode(t, fixture(t, "converted/second.heic"))
	if wantNote(t, p, "it holds 2 pictures"); p.Image.Bounds().Size() != image.Pt(64, 96) {
		t.Errorf("its size is %v", p.Image.Bounds().Size())
	}
}
