package imagefile

import (
	"bytes"
	"image"
	"slices"
	"testing"
)

func TestFaultsThatViewersPassOverInPNG(t *testing.T) {
	const afterHeader, endChunk = 33, 12
	for name, data := range map[string][]byte{"alpha": form(t, "alpha.png"), "color": form(t, "color-interlaced.png")} {
		end := len(data) - endChunk
		with := func(at int, chunk []byte) []byte { return slices.Concat(data[:at], chunk, data[at:]) }
		for fault, changed := range map[string][]byte{
			"no end chunk":           data[:end],
			"half an end chunk":      data[:end+6],
			"no last checksum":       data[:end-3],
			"tRNS of a wrong length": with(afterHeader, pngChunk("tRNS", []byte{0, 10})),
			"tRNS after the pixels":  with(end, pngChunk("tRNS", []byte{0, 10, 0, 20, 0, 250})),
			"a damaged comment":      with(afterHeader, []byte("\x00\x00\x00\x01tEXt?????")),
		} {
			if p, err := decode(changed, Options{}); err != nil || sceneError(t, name, p.Image) != 0 {
				t.Errorf("%s with %s: %v", name, fault, err)
			}
		}
		short := bytes.Index(data, []byte("IDAT")) - 4
		_, err := decode(slices.Concat(data[:short], pngChunk("IDAT", data[short+8:end-20])), Options{})
		wantError(t, err, "truncated")
	}
}

func TestTransparentColourInPNG(t *testing.T) {
	data := form(t, "color-interlaced.png")
	img := mustDecode(t, slices.Concat(data[:33], pngChunk("tRNS", []byte{0, 10, 0, 20, 0, 250}), data[33:])).Image
	if nrgbaAt(img, 0, 0).A != 0 || nrgbaAt(img, 1, 0).A != 255 {
		t.Errorf("got %v and %v", img.At(0, 0), img.At(1, 0))
	}
}

// The faxes have every code word, and a last strip that is shorter than the others.
func TestFaxes(t *testing.T) {
	for name, data := range fixtures(t, "faxes/*") {
		img := mustDecode(t, data).Image.(*image.Gray)
		for y := range 107 {
			run := max(y, 65*(y-63))
			if want := slices.Concat(make([]byte, run), bytes.Repeat([]byte{255}, run), make([]byte, 5700-2*run)); !bytes.Equal(img.Pix[y*5700:][:5700], want) {
				t.Fatalf("%s: row %d is wrong", name, y)
			}
		}
		clear(data[100:200])
		_, err := decode(data, Options{})
		wantError(t, err, "damaged")
	}
}
