package mask

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"image/jpeg"
	"slices"
	"strings"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// seeds draws n squares, 20 to a row and numbered in reading order.
func seeds(n, side, pitch int) *Mask {
	return drawn(20*pitch+9, (n/20+2)*pitch, func(x, y int) int {
		if label := 1 + x/pitch + y/pitch*20; x < 20*pitch && x%pitch < side && y%pitch < side && label <= n {
			return label
		}
		return 0
	})
}

// stored returns the ways in which a file may hold the labels, each turned into a number.
func stored(m *Mask, number func(label int) int) map[string]image.Image {
	box := image.Rect(0, 0, m.Width, m.Height)
	grey, deep, rgb := image.NewGray(box), image.NewGray16(box), image.NewNRGBA(box)
	clear16 := image.NewNRGBA64(box)
	wide := &raster.Float[float64]{Width: m.Width, Height: m.Height, Channels: 1, Pix: make([]float64, len(m.Labels))}
	highest := 0
	for i, label := range m.Labels {
		if x, y, v := i%m.Width, i/m.Width, number(int(label)); label != 0 {
			highest = max(highest, v)
			grey.Pix[i], wide.Pix[i] = uint8(v), float64(v)
			deep.SetGray16(x, y, color.Gray16{uint16(v)})
			clear16.SetNRGBA64(x, y, color.NRGBA64{uint16(v), uint16(v), uint16(v), 0xffff})
			rgb.SetNRGBA(x, y, color.NRGBA{uint8(v), uint8(v >> 8), 0, 255})
		}
	}
	forms := map[string]image.Image{"16 bits": deep, "16 bits with no-data": clear16, "wide": wide, "packed in RGB": rgb}
	if highest < 256 {
		indexed := func(p color.Palette) image.Image {
			return &image.Paletted{Pix: grey.Pix, Stride: grey.Stride, Rect: box, Palette: p}
		}
		forms["8 bits"], forms["palette"] = grey, indexed(palette.Plan9)
		forms["repeating palette"] = indexed(append(color.Palette{color.Black}, slices.Repeat(color.Palette{red, green, blue}, 85)...))
		forms["short palette"] = indexed(color.Palette{color.Black})
	}
	return forms
}

func TestNumberedMarkersAreReadExactly(t *testing.T) {
	for _, n := range []int{2, 20, 255, 301, 5000} {
		numbers := map[string]func(int) int{
			"rising":  func(label int) int { return label },
			"falling": func(label int) int { return n + 1 - label },
			"spread":  func(label int) int { return 1 + (label-1)*(65534/(n-1)) },
		}
		for _, layout := range [][2]int{{1, 3}, {3, 5}, {2, 2}} { // dots, apart, touching
			want := seeds(n, layout[0], layout[1])
			for order, number := range numbers {
				for form, img := range stored(want, number) {
					if got, colors, err := FromStrokes(img); err != nil || len(colors) != n || !slices.Equal(got.Labels, want.Labels) {
						t.Errorf("%d seeds %v, %s, %s: got %d, %v", n, layout, order, form, len(colors), err)
					}
				}
			}
		}
	}
}

func TestDarkNumbersMayBeSlivers(t *testing.T) {
	for _, n := range []int{20, 301} {
		want := drawn(2*n, 9, func(x, _ int) int { return (x + 1) * (1 - x/n) })
		if got, _, err := FromStrokes(stored(want, func(label int) int { return label })["16 bits"]); err != nil || !slices.Equal(got.Labels, want.Labels) {
			t.Errorf("%d lines side by side are misread (%v)", n, err)
		}
	}
}

func TestIndexZeroIsUnmarkedWhateverItsColour(t *testing.T) {
	want := seeds(20, 2, 6)
	img := want.Image().(*image.Paletted)
	img.Palette[0] = white
	if got, _, err := FromStrokes(img); err != nil || !slices.Equal(got.Labels, want.Labels) {
		t.Errorf("misread (%v)", err)
	}
}

func TestSoftGreyStrokesAreNoNumbers(t *testing.T) {
	colors := []color.NRGBA{grey, white, {R: 190, G: 190, B: 190, A: 255}}
	for _, b := range []brush{{6, 1}, {6, 3}} {
		painted := paintRows(b, color.Black, colors, false)
		greys := make(color.Palette, 256)
		for i := range greys {
			greys[i] = color.Gray{uint8(i)}
		}
		for _, img := range []draw.Image{image.NewGray(painted.Rect), image.NewGray16(painted.Rect), image.NewPaletted(painted.Rect, greys)} {
			draw.Draw(img, painted.Rect, painted, image.Point{}, draw.Src)
			t.Run(fmt.Sprintf("%T %v", img, b), func(t *testing.T) { checkRows(t, img, colors) })
		}
		var file bytes.Buffer
		if err := jpeg.Encode(&file, painted, nil); err != nil {
			t.Fatal(err)
		}
		if m, _, err := fromLabelImage(must(jpeg.Decode(&file))); m != nil || err != nil {
			t.Errorf("the ripples of JPEG are taken for numbers (%v)", err)
		}
	}
}

func TestTooManyNumbersAreAnError(t *testing.T) {
	img := &raster.Float[float32]{Width: 300, Height: 300, Channels: 1}
	for i := range 300 * 300 {
		img.Pix = append(img.Pix, float32(i))
	}
	if _, _, err := FromStrokes(img); err == nil || !strings.Contains(err.Error(), "65535 values") {
		t.Errorf("got %v", err)
	}
}
