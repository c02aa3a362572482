//go:build unix

package convert

import (
	"context"
	"errors"
	"image"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// install leaves only the given shell scripts on PATH, and checks at the end that no temporary file is left.
func install(t *testing.T, scripts map[string]string) {
	t.Helper()
	bin, temp := t.TempDir(), t.TempDir()
	for name, script := range scripts {
		if err := os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\nPATH='"+os.Getenv("PATH")+"'\n"+script), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", bin)
	t.Setenv("TMPDIR", temp)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(temp); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	})
}

func TestOutcomes(t *testing.T) {
	for want, scripts := range map[string]map[string]string{
		"install heif-convert":                      {"djxl": `echo wrong > "$2"`},
		"could not convert (cannot parse in.heic);": {"heif-dec": `touch "$2" "$TMPDIR/junk"; printf 'usage\ncannot parse %s\n' "$1" >&2; exit 1`},
		"(exit status 3)":                           {"heif-dec": "exit 3"},
		"(it wrote no picture)":                     {"heif-dec": ""},
		"by the second":                             {"heif-dec": "exit 1", "magick": `echo by the second > "$3"`},
		"by sips":                                   {"sips": `[ "$5" = --out ] && echo by sips > "$6"`},
		"the first":                                 {"heif-convert": `echo the first > out-1.png; touch out-2.png out-10.png out-1-depth.png`},
		"drwx------":                                {"heif-convert": `ls -ld . > "$2"`},
	} {
		t.Run(want, func(t *testing.T) {
			install(t, scripts)
			var got string
			if result, err := ToPNG(t.Context(), "heic", []byte("picture"), time.Minute); err != nil {
				got = err.Error()
			} else {
				got = strings.TrimSpace(string(result.PNG))
			}
			if !strings.Contains(got, want) || strings.Contains(got, "\n") {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestHangingConverterIsStopped(t *testing.T) {
	install(t, map[string]string{"heif-dec": `touch "$2"; sleep 600`, "magick": `touch "$3"`})
	_, err := ToPNG(t.Context(), "heic", nil, 50*time.Millisecond)
	if err == nil || !strings.Contains(err.Error(), "heif-dec did not convert within 50ms") {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStopsTheConvertersChildren(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	install(t, map[string]string{"djxl": "sleep 600 > '" + pipe + "' & wait"})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := make(chan error)
	go func() {
		_, err := ToPNG(ctx, "jxl", nil, time.Hour)
		done <- err
	}()
	child, err := os.Open(pipe) // It opens once the child runs, and ends when the child does.
	if err != nil {
		t.Fatal(err)
	}
	defer child.Close()
	cancel()
	_ = child.SetReadDeadline(time.Now().Add(30 * time.Second))
	if _, err := io.ReadAll(child); err != nil {
		t.Errorf("the child lives on: %v", err)
	}
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func phones(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join("..", "..", "testdata", "phones", name))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func TestHeaders(t *testing.T) {
	for name, want := range map[string]struct {
		size        image.Point
		orientation int
	}{
		"color.jxl": {image.Pt(27, 19), 0}, "color-1.avif": {image.Pt(19, 27), 8}, "color-2-1.avif": {image.Pt(27, 19), 4},
		"color-3-0.avif": {image.Pt(19, 27), 7}, "color-3-1.avif": {image.Pt(19, 27), 5},
	} {
		data := phones(t, name)
		plain, orientation := withoutTurns(data)
		_, left := withoutTurns(plain)
		if size := Size(filepath.Ext(name)[1:], data); size != want.size || orientation != want.orientation || left != 0 {
			t.Errorf("%s: size %v, orientation %d and then %d", name, size, orientation, left)
		}
	}
}

func FuzzHeaders(f *testing.F) {
	for _, name := range []string{"color.jxl", "color.heic", "color-3-0.avif", "../converted/second.heic", "../converted/cropped.avif", "../converted/floats.jxl"} {
		f.Add(phones(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		plain, orientation := withoutTurns(data)
		if alone, _ := primaryAlone(data); len(alone) != len(data) || len(converter{}.losses(data, nil)) > 1 {
			t.Errorf("%d bytes became %d", len(data), len(alone))
		}
		heif, jxl := Size("heic", data), Size("jxl", data)
		if len(plain) != len(data) || orientation > 8 || min(heif.X, heif.Y, jxl.X, jxl.Y) < 0 || len(Profile(data)) > len(data) {
			t.Errorf("orientation %d, sizes %v and %v", orientation, heif, jxl)
		}
	})
}
