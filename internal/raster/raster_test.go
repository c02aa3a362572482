package raster

import (
	"bytes"
	"image"
	"image/color"
	"image/color/palette"
	"math"
	"math/rand/v2"
	"testing"
)

func noise(planes ...[]uint8) {
	source := rand.NewChaCha8([32]byte{})
	for _, plane := range planes {
		_, _ = source.Read(plane)
	}
}

func TestRowAgreesWithAt(t *testing.T) {
	bounds := image.Rect(-3, 1, 42, 6)
	gray, nrgba, cmyk := image.NewGray(bounds), image.NewNRGBA(bounds), image.NewCMYK(bounds)
	paletted, other := image.NewPaletted(bounds, palette.Plan9), image.NewAlpha(bounds)
	withAlpha := image.NewNYCbCrA(bounds, image.YCbCrSubsampleRatio420)
	noise(gray.Pix, nrgba.Pix, cmyk.Pix, paletted.Pix, other.Pix, withAlpha.Y, withAlpha.Cb, withAlpha.A)
	rgba := image.NewRGBA(bounds)
	for i := range rgba.Pix {
		rgba.Pix[i] = min(nrgba.Pix[i], nrgba.Pix[i|3])
	}
	pictures := []image.Image{gray, nrgba.SubImage(image.Rect(1, 2, 30, 5)), cmyk, paletted, other, rgba, withAlpha}
	for ratio := range image.YCbCrSubsampleRatio410 + 1 {
		m := image.NewYCbCr(bounds, ratio)
		noise(m.Y, m.Cb, m.Cr)
		pictures = append(pictures, m, m.SubImage(image.Rect(3, 2, 40, 5)))
	}
	for _, img := range pictures {
		p, err := New(img, nil)
		if err != nil {
			t.Fatal(err)
		}
		for y := range p.Height {
			checkRow(t, p, img, y, y)
		}
	}
}

// checkRow compares premultiplied colours, since At loses the others where alpha is small.
func checkRow(t *testing.T, p *Picture, img image.Image, left, y int) {
	t.Helper()
	row := make([]uint8, 4*(p.Width-left))
	p.Row(row, left, y)
	for x := left; x < p.Width; x, row = x+1, row[4:] {
		got := color.RGBAModel.Convert(color.NRGBA{row[0], row[1], row[2], row[3]}).(color.RGBA)
		want := color.RGBAModel.Convert(img.At(img.Bounds().Min.X+x, img.Bounds().Min.Y+y)).(color.RGBA)
		far := func(a, b uint8) bool { return max(a, b)-min(a, b) > 1 }
		if far(got.R, want.R) || far(got.G, want.G) || far(got.B, want.B) || got.A != want.A {
			t.Fatalf("%T at (%d, %d): got %v, want %v", img, x, y, got, want)
		}
	}
}

func TestNewRefuses(t *testing.T) {
	one := image.NewGray(image.Rect(0, 0, 1, 1))
	for _, pair := range [][2]image.Image{{nil, nil}, {(*image.Gray)(nil), nil}, {&image.Gray{}, nil}, {one, &image.Gray{}}} {
		if _, err := New(pair[0], pair[1]); err == nil {
			t.Errorf("New(%v, %v) gave no error", pair[0], pair[1])
		}
	}
}

func TestLeftOutPixelsDoNotCountTowardTheRange(t *testing.T) {
	img := &Float[float64]{Pix: []float64{-7, -7, math.NaN(), 1e9, -5, -5}, Width: 6, Height: 1, Channels: 1}
	roi := image.NewGray16(img.Bounds())
	copy(roi.Pix, []uint8{0, 1, 0, 1, 0, 1, 0, 0, 0, 1, 0, 1})
	p, err := New(img, roi)
	if err != nil {
		t.Fatal(err)
	}
	row := make([]uint8, 24)
	p.Row(row, 0, 0)
	if got := [6]uint8{row[0], row[3], row[11], row[15], row[16], row[19]}; got != [6]uint8{0, 255, 0, 0, 255, 255} || p.Opaque() {
		t.Errorf("got %v, opaque %v", row, p.Opaque())
	}
}

func TestStretch(t *testing.T) {
	const side = 100
	ramp := func(x, _ int) float64 { return 1000 + float64(x) }
	with := func(fault func(x, y int) bool, value float64) func(x, y int) float64 {
		return func(x, y int) float64 {
			if fault(x, y) {
				return value
			}
			return ramp(x, y)
		}
	}
	// want holds the levels at the start, a third and the end of the last row.
	for name, c := range map[string]struct {
		value func(x, y int) float64
		want  [3]uint8
	}{
		"dim":           {ramp, [3]uint8{0, 85, 255}},
		"hot pixels":    {with(func(x, y int) bool { return x%9 == 4 && y%7 == 0 }, 65535), [3]uint8{0, 85, 255}},
		"dead column":   {with(func(x, _ int) bool { return x == 50 }, 0), [3]uint8{0, 85, 255}},
		"cosmic ray":    {with(func(x, y int) bool { return x/3 == 4 && y/3 == 4 }, 65535), [3]uint8{0, 85, 255}},
		"infinite":      {with(func(_, y int) bool { return y < 30 }, math.Inf(1)), [3]uint8{0, 85, 255}},
		"bright object": {with(func(x, y int) bool { return x < 8 && y < 8 }, 1765), [3]uint8{0, 11, 33}},
		"8-bit twin":    {func(x, _ int) float64 { return 257 * float64(30+2*x) }, [3]uint8{30, 96, 228}},
		"huge":          {func(x, _ int) float64 { return (float64(x) - 50) * 3e306 }, [3]uint8{0, 85, 255}},
		"thin line":     {func(x, _ int) float64 { return -3 + float64(1-min(1, (x-33)*(x-33))) }, [3]uint8{0, 255, 0}},
	} {
		img := &Float[float64]{Width: side, Height: side, Channels: 1}
		for i := range side * side {
			img.Pix = append(img.Pix, c.value(i%side, i/side))
		}
		row := Stretch(img, nil).(*image.Gray).Pix[side*(side-1):]
		if got := [3]uint8{row[0], row[33], row[99]}; got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestConvertYCbCrEqualsItsTwin(t *testing.T) {
	planes := make([]uint8, 3000)
	noise(planes)
	for n := range 900 {
		shift, start := uint(n%3), 1+n%5
		got, want := bytes.Repeat([]byte{7}, 4*n+40), bytes.Repeat([]byte{7}, 4*n+40)
		convertYCbCr(got[start:], planes[start:][:n], planes[1000+n%7:], planes[2001:], shift)
		convertYCbCrGo(want[start:], planes[start:][:n], planes[1000+n%7:], planes[2001:], shift)
		if !bytes.Equal(got, want) {
			t.Fatalf("they differ on %d pixels with shift %d", n, shift)
		}
	}
}

func BenchmarkConvertYCbCr(b *testing.B) {
	dst, luma, chroma := make([]uint8, 16000), make([]uint8, 4000), make([]uint8, 4000)
	noise(luma, chroma)
	for name, convert := range map[string]func(_, _, _, _ []uint8, _ uint){"chosen": convertYCbCr, "go": convertYCbCrGo} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				convert(dst, luma, chroma, chroma[2000:], 1)
			}
		})
	}
}

func TestEveryChannelCountsHoweverDim(t *testing.T) {
	const band = 8 // Channel c is lit in band c+1 alone, and each is three times as dim as the last.
	for count := 2; count <= 9; count++ {
		img := &Channels{}
		for c := range count {
			plane := &Float[float32]{Width: band * (count + 1), Height: 4, Channels: 1}
			for i := range plane.Width * plane.Height {
				if plane.Pix = append(plane.Pix, -5e4); i%plane.Width/band == c+1 {
					plane.Pix[i] += float32(math.Pow(3, float64(9-c)))
				}
			}
			img.Planes = append(img.Planes, plane)
		}
		shown := Stretch(img, nil).(*image.NRGBA)
		for a := range count + 1 {
			for b := range a {
				p, q := shown.NRGBAAt(band*a, 0), shown.NRGBAAt(band*b, 0)
				if apart := max(max(p.R, q.R)-min(p.R, q.R), max(p.G, q.G)-min(p.G, q.G), max(p.B, q.B)-min(p.B, q.B)); apart < 80 {
					t.Errorf("of %d channels, bands %d and %d look alike: %v and %v", count, a, b, p, q)
				}
			}
		}
	}
}
