package bmp

import (
	"encoding/binary"
	"image"
	"slices"
	"testing"
)

// build returns a file of 4 x 2 pixels with a 40-byte header and a palette of one colour.
func build(height int32, depth, compression uint32, pixels ...byte) []byte {
	fields := []uint32{0, 0, 58, infoHeaderSize, 4, uint32(height), depth<<16 | 1, compression, 0, 0, 0, 0, 0, 0}
	file, _ := binary.Append([]byte("BM"), le, fields)
	return append(file, pixels...)
}

func TestIndices(t *testing.T) {
	for name, c := range map[string]struct{ file, want []byte }{
		"top down":   {build(-2, 4, compressionNone, 0x12, 0x34, 0, 0, 0x56, 0x78), []byte{1, 2, 3, 4, 5, 6, 7, 8}},
		"4-bit runs": {build(2, 4, compressionRuns4, 3, 0x12, 0, 0, 0, 3, 0x45, 0x60, 0, 1), []byte{4, 5, 6, 0, 1, 2, 1, 0}},
		"a jump":     {build(2, 8, compressionRuns8, 1, 9, 0, 2, 1, 1, 200, 7, 0, 1), []byte{0, 0, 7, 7, 9, 0, 0, 0}},
	} {
		header, err := Open(c.file)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if img, err := header.Decode(); err != nil || !slices.Equal(img.(*image.Paletted).Pix, c.want) {
			t.Errorf("%s: got %v, %v", name, img, err)
		}
	}
}

func TestFourthByteIsPaddingUnlessDeclared(t *testing.T) {
	header, err := Open(build(2, 32, compressionNone, slices.Repeat([]byte{1, 2, 3, 255, 1, 2, 3, 0}, 4)...))
	if err != nil {
		t.Fatal(err)
	}
	if img, err := header.Decode(); err != nil || !slices.Equal(img.(*image.NRGBA).Pix, slices.Repeat([]byte{3, 2, 1, 255}, 8)) {
		t.Errorf("got %v, %v", img, err)
	}
}
