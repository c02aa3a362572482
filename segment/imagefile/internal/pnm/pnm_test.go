package pnm

import (
	"image"
	"slices"
	"testing"
)

func TestHeaderQuirks(t *testing.T) {
	for file, want := range map[string][]byte{
		"P5#a\n2#b\n1 255\n #":           {' ', '#'},
		"P5\r\n2 1\r\n255\r\nab":         {'a', 'b'},
		"P5 2 1 255\r\nb":                {'\n', 'b'},
		"P2 2 1 3 1 # comment\n3":        {85, 255},
		"P1 3 1 01 0":                    {255, 0, 255},
		"P5 1 1 255 aP5 1 1 255 bP5 1 1": {'a'},
	} {
		document, err := Open([]byte(file))
		if err != nil {
			t.Fatalf("%q: %v", file, err)
		}
		header, _ := document.Page(0)
		img, err := header.Decode()
		if err != nil || !slices.Equal(img.(*image.Gray).Pix, want) || (document.Pages == 2) != (len(want) == 1) {
			t.Errorf("%q: got %v in %d frames, %v", file, img, document.Pages, err)
		}
	}
}
