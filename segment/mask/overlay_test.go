package mask

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/spectralseg/spectralseg/internal/look"
)

func plain(width, height int, c color.Color) *image.NRGBA {
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	draw.Draw(img, img.Rect, image.NewUniform(c), image.Point{}, draw.Src)
	return img
}

func overlay(img image.Image, m *Mask, opts OverlayOptions) *image.NRGBA {
	return must(Overlay(img, m, opts)).(*image.NRGBA)
}

var brown = color.NRGBA{R: 150, G: 100, B: 50, A: 255}

// thirds has labels 0, 1 and 2 from left to right.
func thirds() *Mask { return drawn(63, 9, func(x, _ int) int { return x / 21 }) }

func TestTintIsAnAlphaBlendOverTheFadedPicture(t *testing.T) {
	const luma = 0.299*150 + 0.587*100 + 0.114*50
	for alpha, fading := range map[float64]float64{0: 0, 0.2: 0.5, 0.4: 1, 1: 1} {
		got := overlay(plain(63, 9, brown), thirds(), OverlayOptions{Alpha: &alpha})
		for x, label := range map[int]int{30: 1, 31: 1, 62: 2} {
			tint, pixel := look.Tint(label), got.Pix[got.PixOffset(x, 4):]
			for c, pair := range [][2]uint8{{brown.R, tint.R}, {brown.G, tint.G}, {brown.B, tint.B}} {
				if want := (1-alpha)*((1-fading)*float64(pair[0])+fading*luma) + alpha*float64(pair[1]); math.Abs(float64(pixel[c])-want) > 1 || pixel[3] != 255 {
					t.Errorf("alpha %v, column %d, channel %d: got %d, want %.1f", alpha, x, c, pixel[c], want)
				}
			}
		}
	}
}

func TestLeftOutPixelsAreGreyOrStayTransparent(t *testing.T) {
	img := plain(63, 9, brown)
	img.SetNRGBA(2, 2, color.NRGBA{R: 200})
	got := overlay(img, thirds(), OverlayOptions{})
	if grey := got.NRGBAAt(5, 5); grey.R != grey.G || grey.G != grey.B || grey.A != 255 || got.NRGBAAt(2, 2).A != 0 {
		t.Errorf("got %v and %v", grey, got.NRGBAAt(2, 2))
	}
}

func TestOnlyLeavesTheRestAlone(t *testing.T) {
	got := overlay(plain(63, 9, brown), thirds(), OverlayOptions{Only: []int{2, 500}})
	for x := range 63 {
		if untouched := got.NRGBAAt(x, 4) == brown; x < 38 && !untouched || x > 40 && untouched {
			t.Errorf("column %d is %v", x, got.NRGBAAt(x, 4))
		}
	}
}

func TestMeanStyle(t *testing.T) {
	img := &image.Gray{Rect: image.Rect(5, 5, 9, 6), Stride: 4, Pix: []uint8{10, 30, 100, 200}}
	got := overlay(img, &Mask{4, 1, []uint16{300, 300, 1, 1}}, OverlayOptions{Style: Mean})
	if want := []uint8{20, 20, 20, 255, 20, 20, 20, 255, 150, 150, 150, 255, 150, 150, 150, 255}; !bytes.Equal(got.Pix, want) {
		t.Errorf("got %v, want %v", got.Pix, want)
	}
}

func TestOutlinesShowOnAnyBackgroundAndGrowWithThePicture(t *testing.T) {
	for _, background := range []uint8{0, 255} {
		var widths []int
		for _, side := range []int{200, 2000} {
			m := drawn(side, side, func(x, _ int) int { return 1 + 2*x/side })
			got := overlay(plain(side, side, color.Gray{background}), m, OverlayOptions{Style: Outline})
			for y := range side {
				if !bytes.Equal(got.Pix[y*got.Stride:][:got.Stride], got.Pix[:got.Stride]) {
					t.Fatalf("side %d: a straight line changes in row %d", side, y)
				}
			}
			width := 0
			for x := range side {
				if math.Abs(float64(got.NRGBAAt(x, 0).G)-float64(background)) > 40 {
					width++
				}
			}
			widths = append(widths, width)
		}
		if widths[0] < 1 || widths[0] > 4 || widths[1] <= widths[0] || widths[1] > 10 {
			t.Errorf("on grey %d the lines are %v pixels wide", background, widths)
		}
	}
}

// The drawing goes by rows and strips, so a fault in either shows as a difference between the two directions.
func TestOutlinesAreTheSameTransposed(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial, size := range []image.Point{{1, 1}, {1, 30}, {7, 2}, {530, 101}, {530, 102}} {
		blocks, scale := randomMask(rng, size.X, size.Y, 3), 1+trial%2*3 // for both kinds of line
		label := func(x, y int) int { return 1 + int(blocks.row(y / 5 / scale)[x/4/scale]) }
		opts := OverlayOptions{Style: Outline}
		a := overlay(plain(size.X, size.Y, brown), drawn(size.X, size.Y, label), opts)
		b := overlay(plain(size.Y, size.X, brown), drawn(size.Y, size.X, func(x, y int) int { return label(y, x) }), opts)
		for i := range size.X * size.Y {
			if x, y := i%size.X, i/size.X; a.NRGBAAt(x, y) != b.NRGBAAt(y, x) {
				t.Fatalf("size %v at (%d, %d): %v against %v", size, x, y, a.NRGBAAt(x, y), b.NRGBAAt(y, x))
			}
		}
	}
}

// discs draws instances of a diameter at a pitch, on the background 1.
func discs(width, height, diameter, pitch int) *Mask {
	return drawn(width, height, func(x, y int) int {
		if dx, dy := 2*(x%pitch)+1-pitch, 2*(y%pitch)+1-pitch; dx*dx+dy*dy > diameter*diameter {
			return 1
		}
		return 2 + x/pitch + y/pitch*(width/pitch)
	})
}

func TestOutlinesKeepOffTinyInstances(t *testing.T) {
	m, img := discs(1500, 1500, 6, 30), plain(1500, 1500, brown)
	outlined, tinted := overlay(img, m, OverlayOptions{Style: Outline}), overlay(img, m, OverlayOptions{Alpha: new(1.0)})
	for i := m.Width; i < len(m.Labels)-m.Width; i++ {
		x, y, label := i%m.Width, i/m.Width, int(m.Labels[i])
		beside := label == 1 && max(m.Labels[i-1], m.Labels[i+1], m.Labels[i-m.Width], m.Labels[i+m.Width]) > 1
		if drawn := outlined.NRGBAAt(x, y) != brown; drawn != beside {
			t.Fatalf("the outline at (%d, %d): %v", x, y, drawn)
		}
		if got := tinted.NRGBAAt(x, y); label > 1 && color.RGBA(got) != look.Tint(label) || label == 1 && !beside && got != brown {
			t.Fatalf("label %d is %v at (%d, %d)", label, got, x, y)
		}
	}
	if overlay(img, m, OverlayOptions{Only: []int{1}}).NRGBAAt(0, 0) == brown {
		t.Error("the background has no tint, though it was asked for")
	}
}

func TestOutlinesLeaveTheMiddleOfSmallInstancesOnALargePicture(t *testing.T) {
	got := overlay(plain(2400, 2400, brown), discs(2400, 2400, 20, 200), OverlayOptions{Style: Outline})
	for x := 93; x < 107; x++ {
		if got.NRGBAAt(x, 100) != brown {
			t.Errorf("column %d is %v", x, got.NRGBAAt(x, 100))
		}
	}
}

func BenchmarkManyInstances(b *testing.B) {
	for _, side := range []int{2025, 6390} { // 2,000 instances on 4 megapixels, and ten times both
		img, m := image.NewGray(image.Rect(0, 0, side, side)), discs(side, side, 12, 45)
		for name, work := range map[string]func(){
			"overlay": func() { overlay(img, m, OverlayOptions{}) },
			"regions": func() { must(Regions(img, m)) },
			"image":   func() { m.Image() },
		} {
			b.Run(fmt.Sprint(name, "/", m.Segments()), func(b *testing.B) {
				for b.Loop() {
					work()
				}
			})
		}
	}
}

func TestOverlayRefusesSenselessOptions(t *testing.T) {
	for _, opts := range []OverlayOptions{
		{Style: 3}, {Alpha: new(1.1)}, {Alpha: new(math.NaN())}, {Only: []int{0}}, {Only: []int{1 << 16}},
	} {
		if _, err := Overlay(plain(63, 9, brown), thirds(), opts); err == nil {
			t.Errorf("no error for %+v", opts)
		}
	}
}

func BenchmarkOverlay(b *testing.B) {
	for _, size := range []image.Point{{481, 321}, {4000, 3000}} {
		b.Run(fmt.Sprintf("%dx%d", size.X, size.Y), func(b *testing.B) {
			img, m := image.NewYCbCr(image.Rectangle{Max: size}, image.YCbCrSubsampleRatio420), stripes(size.X, size.Y)
			for b.Loop() {
				overlay(img, m, OverlayOptions{})
			}
		})
	}
}

func TestStylesPrintTheirNames(t *testing.T) {
	if got := fmt.Sprint(Tint, Outline, Mean, Style(7)); got != "tint outline mean Style(7)" {
		t.Errorf("got %q", got)
	}
}
