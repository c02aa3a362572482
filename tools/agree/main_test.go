package main

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"slices"
	"testing"
	"testing/fstest"
)

// halves returns a folder with a mask of 100 pixels, of which the first few have one label and the rest another.
func halves(t *testing.T, first int, left, right uint8) fstest.MapFS {
	pixels := slices.Concat(bytes.Repeat([]byte{left}, first), bytes.Repeat([]byte{right}, 100-first))
	var file bytes.Buffer
	if err := png.Encode(&file, &image.Gray{Pix: pixels, Stride: 100, Rect: image.Rect(0, 0, 100, 1)}); err != nil {
		t.Fatal(err)
	}
	return fstest.MapFS{"a.mask.png": {Data: file.Bytes()}}
}

func TestOnlyNearlyEqualMasksPass(t *testing.T) {
	if err := compare(io.Discard, halves(t, 50, 1, 2), halves(t, 51, 2, 1)); err != nil {
		t.Errorf("one pixel apart, and renamed: %v", err)
	}
	for name, folders := range map[string][2]fstest.MapFS{
		"three pixels apart": {halves(t, 50, 1, 2), halves(t, 53, 1, 2)},
		"a mask missing":     {halves(t, 50, 1, 2), {}},
		"no masks":           {{}, {}},
	} {
		if compare(io.Discard, folders[0], folders[1]) == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestOneOfEightMayDiffer(t *testing.T) {
	for different := range 3 {
		a, b := fstest.MapFS{}, fstest.MapFS{}
		for i, name := range "abcdefgh" {
			first := 50
			if i < different {
				first = 70
			}
			a[string(name)+".mask.png"], b[string(name)+".mask.png"] = halves(t, 50, 1, 2)["a.mask.png"], halves(t, first, 1, 2)["a.mask.png"]
		}
		if err := compare(io.Discard, a, b); (err == nil) != (different < 2) {
			t.Errorf("%d masks differ: %v", different, err)
		}
	}
}
