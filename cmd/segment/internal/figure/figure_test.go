package figure

import (
	"bytes"
	"image"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/goregular"
)

func flat(width, height int, c color.Color) *image.NRGBA {
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	fill(img, img.Rect, c)
	return img
}

// extent returns the smallest box around the pixels of one colour.
func extent(img image.Image, c color.RGBA) (box image.Rectangle) {
	sheet, want := img.(*image.RGBA), []uint8{c.R, c.G, c.B, c.A}
	for y := range sheet.Rect.Dy() {
		row := sheet.Pix[y*sheet.Stride:][:sheet.Stride]
		if first := bytes.Index(row, want); first >= 0 {
			box = box.Union(image.Rect(first/4, y, bytes.LastIndex(row, want)/4+1, y+1))
		}
	}
	return box
}

var red, green = color.RGBA{250, 1, 2, 255}, color.RGBA{3, 251, 4, 255}

func TestSheetPlacesPanels(t *testing.T) {
	for _, c := range []struct {
		name        string
		size, drawn image.Point
		stacked     bool
	}{
		{"photograph", image.Pt(400, 300), image.Pt(400, 300), false},
		{"icon", image.Pt(32, 16), image.Pt(320, 160), false},
		{"one pixel", image.Pt(1, 1), image.Pt(320, 320), false},
		{"panorama", image.Pt(3200, 100), image.Pt(1600, 50), true},
		{"one row", image.Pt(5000, 1), image.Pt(1600, 1), true},
	} {
		sheet := Sheet("title", []Panel{{flat(c.size.X, c.size.Y, red), "a\nb"}, {flat(c.size.X, c.size.Y, green), ""}})
		first, second := extent(sheet, red), extent(sheet, green)
		if first.Size() != c.drawn || second.Size() != c.drawn {
			t.Errorf("%s: panels at %v and %v, want size %v", c.name, first, second, c.drawn)
		}
		if below, beside := second.Min.Y > first.Max.Y, second.Min.X > first.Max.X; below != c.stacked || beside == c.stacked {
			t.Errorf("%s: panels at %v and %v, want stacked %v", c.name, first, second, c.stacked)
		}
	}
}

func TestTextGrowsWithThePicture(t *testing.T) {
	height := func(side int) int {
		return extent(Sheet("H", []Panel{{Image: flat(side, side/3, red)}, {Image: flat(side, side/3, red)}}), darkInk).Dy()
	}
	if small, large := height(480), height(1440); small < 8 || large < 5*small/2 {
		t.Errorf("the title is %d pixels high, and %d for a picture three times the size", small, large)
	}
}

func TestResizeFadesThinLinesEvenly(t *testing.T) {
	for column := 10; column < 23; column++ {
		line := image.NewGray(image.Rect(5, 5, 5+39, 6))
		line.Pix[column] = 255
		ink := 0
		for pixel := range slices.Chunk(Resize(line, image.Pt(30, 1)).Pix, 4) {
			ink += int(pixel[0])
		}
		if want := 255 * 30 / 39; ink < want*85/100 || ink > want*115/100 {
			t.Errorf("a line in column %d leaves %d of ink, want about %d", column, ink, want)
		}
	}
}

func TestResizeIgnoresTheColourOfTransparentPixels(t *testing.T) {
	half := flat(2, 1, color.RGBA{255, 0, 0, 255})
	half.SetNRGBA(1, 0, color.NRGBA{0, 255, 0, 0})
	if got := Resize(half, image.Pt(1, 1)).NRGBAAt(0, 0); got.G != 0 || got.R != 255 || got.A < 127 || got.A > 128 {
		t.Errorf("red beside transparent green gave %v, want half-transparent red", got)
	}
}

func TestResizeSurvivesAnIndexPastThePalette(t *testing.T) {
	img := image.NewPaletted(image.Rect(0, 0, 2, 1), color.Palette{color.White})
	img.Pix[1] = 9
	if got := Resize(img, image.Pt(1, 1)).Pix[0]; got != 128 {
		t.Errorf("white beside a missing colour gave %d, want the grey between white and black", got)
	}
}

func TestManyPanelsMakeNoLargerASheet(t *testing.T) {
	area := func(panels int) int {
		size := newLayout(slices.Repeat([]Panel{{Image: image.Rect(0, 0, 4000, 3000)}}, panels)).picture
		return panels * size.X * size.Y
	}
	if ten, sixty := area(10), area(60); sixty > ten*101/100 {
		t.Errorf("ten panels have %d pixels, and sixty %d", ten, sixty)
	}
}

func penWithFonts(paths ...string) *pen {
	p := newPen(regular(), 16, darkInk)
	p.finder = newFontFinder(func() []string { return paths })
	return p
}

func TestLongTextKeepsBothEnds(t *testing.T) {
	p := penWithFonts()
	cut := p.fit([]rune("start-"+strings.Repeat("x", 240)+"-0042.png"), 300)
	if text := string(cut); !strings.HasPrefix(text, "start-") || !strings.HasSuffix(text, "-0042.png") || !strings.Contains(text, "…") {
		t.Errorf("got %q", text)
	}
	if width := advance(p.shape(cut)); width > 300 || width < 300-p.size {
		t.Errorf("the text is %d pixels wide in a box of 300", width)
	}
}

func TestCharactersWithoutAFontAreSpelledOut(t *testing.T) {
	for text, want := range map[string]string{
		"Été Ελλάδα Москва": "Été Ελλάδα Москва",
		"E\u0301":           "É",
		"猫.png":             "[U+732B].png",
		"a\x00\tb\u202e":    "a[U+0000] b[U+202E]",
	} {
		if got := string(penWithFonts().legible(text)); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}

func TestFinderPassesOverBadFonts(t *testing.T) {
	dir := t.TempDir()
	paths := []string{filepath.Join(dir, "missing.ttf")}
	for name, data := range map[string][]byte{"cut.ttf": goregular.TTF[:500], "good.ttf": goregular.TTF} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	finder := penWithFonts(append(paths, filepath.Join(dir, "cut.ttf"), filepath.Join(dir, "good.ttf"))...).finder
	if finder.find('Ж') == nil || finder.find('猫') != nil {
		t.Error("the Go font has Ж and lacks 猫, but the finder says otherwise")
	}
}

func TestRightToLeftTextIsReordered(t *testing.T) {
	var order []int
	for _, run := range penWithFonts().shape([]rune("a אבג b")) {
		for _, glyph := range run.Glyphs {
			order = append(order, glyph.TextIndex())
		}
	}
	if want := []int{0, 1, 4, 3, 2, 5, 6}; !slices.Equal(order, want) {
		t.Errorf("characters are drawn in the order %v, want %v", order, want)
	}
}
