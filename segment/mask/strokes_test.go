package mask

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

var (
	red    = color.NRGBA{R: 255, A: 255}
	green  = color.NRGBA{G: 255, A: 255}
	blue   = color.NRGBA{B: 255, A: 255}
	yellow = color.NRGBA{R: 255, G: 255, A: 255}
	orange = color.NRGBA{R: 255, G: 128, A: 255}
	maroon = color.NRGBA{R: 128, A: 255}
	white  = color.NRGBA{R: 255, G: 255, B: 255, A: 255}
	grey   = color.NRGBA{R: 128, G: 128, B: 128, A: 255}
)

// A brush is fully opaque within its radius less half its softness, and clear beyond the radius plus that.
type brush struct{ radius, softness float64 }

func (b brush) stroke(img *image.NRGBA, c color.NRGBA, from, to r2.Vec) {
	cover, along := image.NewAlpha(img.Rect), r2.Sub(to, from)
	for i := range cover.Pix {
		p := r2.Sub(r2.Vec{X: float64(i % cover.Stride), Y: float64(i / cover.Stride)}, from)
		d := r2.Norm(r2.Sub(p, r2.Scale(min(max(r2.Dot(p, along)/r2.Norm2(along), 0), 1), along)))
		cover.Pix[i] = uint8(255 * min(max(0.5+(b.radius-d)/max(b.softness, 1e-9), 0), 1))
	}
	draw.DrawMask(img, img.Rect, image.NewUniform(c), image.Point{}, cover, image.Point{}, draw.Over)
}

// paintRows paints three slanted strokes and a fourth in the first colour. With crossed, a fifth runs over them all.
func paintRows(b brush, background color.Color, colors []color.NRGBA, crossed bool) *image.NRGBA {
	img := plain(140, 130, background)
	for row := range 4 {
		y := float64(15 + 30*row)
		b.stroke(img, colors[row%3], r2.Vec{X: 10, Y: y}, r2.Vec{X: 130, Y: y + 7})
	}
	if crossed {
		b.stroke(img, colors[1], r2.Vec{X: 100, Y: 30}, r2.Vec{X: 110, Y: 120})
	}
	return img
}

// checkRows wants each stroke of paintRows to be unbroken, and to have its own label alone.
func checkRows(t *testing.T, img image.Image, want []color.NRGBA) {
	t.Helper()
	m, colors, err := FromStrokes(img)
	if err != nil || len(colors) != 3 {
		t.Fatalf("got colours %v and error %v", colors, err)
	}
	for i, c := range colors {
		if math.Abs(float64(c.R)-float64(want[i].R))+math.Abs(float64(c.G)-float64(want[i].G)) > 60 {
			t.Errorf("label %d has colour %v, want %v", i+1, c, want[i])
		}
	}
	for row := range 4 {
		for x := 15; x < 80; x++ {
			var found []uint16
			for y := 2 + 30*row; y < 32+30*row; y++ {
				if label := m.row(y)[x]; label != 0 {
					found = append(found, label)
				}
			}
			if !slices.Equal(slices.Compact(slices.Clone(found)), []uint16{uint16(row%3 + 1)}) {
				t.Fatalf("stroke %d has labels %v in column %d", row, found, x)
			}
		}
	}
}

func TestSoftEdgesMakeNoLabels(t *testing.T) {
	all := []brush{{0.6, 0}, {0.5, 1}, {1.5, 1}, {2, 4}, {5, 0}, {5, 1}, {6, 5}}
	for name, c := range map[string]struct {
		colors  []color.NRGBA
		brushes []brush
	}{
		"primaries":      {[]color.NRGBA{red, green, blue}, all},
		"sum of two":     {[]color.NRGBA{red, green, yellow}, all},
		"muted":          {[]color.NRGBA{brown, {R: 40, G: 90, B: 200, A: 255}, white}, all},
		"blend of two":   {[]color.NRGBA{red, yellow, orange}, all[4:]},
		"shades of red":  {[]color.NRGBA{red, maroon, blue}, all[4:]},
		"white and grey": {[]color.NRGBA{grey, white, blue}, all[4:]},
	} {
		for _, b := range c.brushes {
			for _, background := range []color.Color{color.Transparent, color.Black} {
				for _, crossed := range []bool{false, true} {
					t.Run(fmt.Sprint(name, b, background, crossed), func(t *testing.T) {
						checkRows(t, paintRows(b, background, c.colors, crossed), c.colors)
					})
				}
			}
		}
	}
}

func TestThinHardStrokesMayShareAHue(t *testing.T) {
	colors := []color.NRGBA{white, grey, {R: 120, G: 128, B: 128, A: 255}}
	for _, radius := range []float64{0.6, 1.1, 2.1} {
		checkRows(t, paintRows(brush{radius, 0}, color.Black, colors, true), colors)
	}
}

func TestSeeThroughStrokesMayCross(t *testing.T) {
	colors := []color.NRGBA{{R: 255, A: 120}, {G: 255, A: 120}, {B: 255, A: 120}}
	for _, b := range []brush{{6, 0}, {6, 2}} {
		checkRows(t, paintRows(b, color.Transparent, colors, true), colors)
	}
}

func TestStrokesSavedAsJPEG(t *testing.T) {
	colors := []color.NRGBA{red, green, blue}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, paintRows(brush{6, 1}, color.Black, colors, false), &jpeg.Options{Quality: 90}); err != nil {
		t.Fatal(err)
	}
	checkRows(t, must(jpeg.Decode(&file)), colors)
}

func TestALabelMapServesAsStrokes(t *testing.T) {
	want := drawn(30, 20, func(x, y int) int { return (1 + x/10) * (y / 10) })
	want.Labels[len(want.Labels)/4] = 1 // a single pixel
	shallow, deep := image.NewGray(image.Rect(0, 0, 30, 20)), image.NewGray16(image.Rect(0, 0, 30, 20))
	for i, label := range want.Labels {
		shallow.Pix[i], deep.Pix[2*i+1] = uint8(label), uint8(label)
	}
	for _, img := range []image.Image{shallow, deep, want.Image()} {
		if got, _, err := FromStrokes(img); err != nil || !slices.Equal(got.Labels, want.Labels) {
			t.Errorf("%T: got %v, %v", img, got, err)
		}
	}
}

func TestWhatIsNotStrokesIsAnError(t *testing.T) {
	photo, rng := image.NewGray(image.Rect(0, 0, 50, 50)), rand.New(rand.NewPCG(4, 4))
	for i := range photo.Pix {
		photo.Pix[i] = uint8(rng.Uint32())
	}
	for _, c := range []struct {
		img  image.Image
		want string
	}{
		{nil, "no picture"},
		{plain(9, 9, color.Transparent), "two colours"},
		{paintRows(brush{3, 4}, color.Black, []color.NRGBA{red, red, red}, true), "two colours"},
		{photo, "photograph"},
	} {
		if _, _, err := FromStrokes(c.img); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error about %q", err, c.want)
		}
	}
}
