package pixelgraph

import (
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/testkit/scene"
)

func build(t *testing.T, img image.Image, opts Options) *Graph {
	t.Helper()
	g, err := Build(context.Background(), img, opts)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func weight(g *Graph, a, b int) float64 {
	cols, values := g.Weights.Row(a)
	if i := slices.Index(cols, int32(b)); i >= 0 {
		return values[i]
	}
	return 0
}

func TestColorWeightsFollowShiAndMalik(t *testing.T) {
	lab := map[color.RGBA][3]float64{
		{0, 0, 0, 255}: {0, 0, 0}, {255, 255, 255, 255}: {100, 0, 0},
		{119, 119, 119, 255}: {50.03, 0, 0}, {255, 0, 0, 255}: {53.24, 80.09, 67.20},
	}
	black, white, grey, red := color.RGBA{A: 255}, color.RGBA{255, 255, 255, 255}, color.RGBA{119, 119, 119, 255}, color.RGBA{R: 255, A: 255}
	pixels := []color.RGBA{black, black, grey, white, red, grey, grey, white, red, red, black, white}
	img := image.NewRGBA(image.Rect(0, 0, 4, 3))
	for i, c := range pixels {
		img.SetRGBA(i%4, i/4, c)
	}
	const radius, sigma = 2, 80.0
	g := build(t, img, Options{Affinity: Color, Radius: radius, Sigma: sigma})
	for a := range pixels {
		for b := range pixels {
			p, q, want := lab[pixels[a]], lab[pixels[b]], 0.0
			feature := math.Hypot(p[0]-q[0], math.Hypot(p[1]-q[1], p[2]-q[2]))
			if distance := math.Hypot(float64(a%4-b%4), float64(a/4-b/4)); a != b && distance <= radius {
				want = math.Exp(-feature*feature/(sigma*sigma)) * math.Exp(-distance*distance/(radius*radius))
			}
			if got := weight(g, a, b); math.Abs(got-want) > 2e-3*want {
				t.Errorf("weight(%d, %d) = %g, want %g", a, b, got, want)
			}
		}
	}
}

func TestShrinkAveragesByArea(t *testing.T) {
	img := &image.Gray{Pix: []uint8{0, 90, 30, 60, 150, 90}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}
	picture, err := raster.New(img, nil)
	if err != nil {
		t.Fatal(err)
	}
	s, err := view{picture: picture, bounds: img.Rect}.shrink(context.Background(), image.Pt(2, 1))
	if err != nil {
		t.Fatal(err)
	}
	// The columns' means are 30, 120 and 60, and each sample covers one and a half.
	for i, want := range []float32{(30 + 60) / 1.5, (60 + 60) / 1.5} {
		if got := s.rgb[i][1]; math.Abs(float64(got-want)) > 1e-3 {
			t.Errorf("sample %d is %g, want %g", i, got, want)
		}
	}
}

func TestGridKeepsProportionsAndNeverEnlarges(t *testing.T) {
	for _, c := range []struct{ size, width, height, columns, rows int }{
		{0, 4000, 1000, 256, 64}, {10, 300, 300, 10, 10}, {100, 40, 30, 40, 30},
		{FullSize, 500, 400, 500, 400}, {10, 1_000_000, 1, 100, 1}, {1, 30, 20, 1, 1}, {math.MaxInt, 30, 20, 30, 20},
	} {
		if columns, rows := (Options{Size: c.size}).Grid(c.width, c.height); columns != c.columns || rows != c.rows {
			t.Errorf("%+v: got %d x %d", c, columns, rows)
		}
	}
}

func TestContourWeightsAreWeakOnlyAcrossAnOutline(t *testing.T) {
	halves := scene.Scene{Background: color.NRGBA{200, 80, 60, 255}, Noise: 6, Shapes: []scene.Shape{
		{Contains: func(x, _ float64) bool { return x > 0.5 }, Color: color.NRGBA{60, 120, 200, 255}},
	}}
	img, _ := halves.Draw(160, 160, 1)
	g := build(t, img, Options{Size: 40})
	for y := range 40 {
		if across, within := weight(g, 40*y+19, 40*y+20), weight(g, 40*y+9, 40*y+10); across > 1e-3 || within < 0.5 {
			t.Errorf("row %d: %g across the outline and %g within a half", y, across, within)
		}
	}
}

func TestPixelsLeftOutInfluenceNothing(t *testing.T) {
	img, truth := scene.FourRegions(5).Draw(120, 90, 1)
	other, roi := image.NewNRGBA(img.Rect), image.NewGray(img.Rect)
	for i, label := range truth.Labels {
		if label > 2 { // the disc and the box
			roi.Pix[i] = 255
			copy(other.Pix[4*i:][:4], img.Pix[4*i:])
		} else {
			other.Pix[4*i] = uint8(i)
		}
	}
	for _, affinity := range []Affinity{Contour, Color} {
		g := build(t, img, Options{Size: 30, Affinity: affinity, ROI: roi})
		if !reflect.DeepEqual(g, build(t, other, Options{Size: 30, Affinity: affinity})) {
			t.Errorf("affinity %d: a region of interest and transparency give different graphs", affinity)
		}
		if _, pieces := g.Weights.Components(); pieces != 2 || len(g.Order()) != g.Weights.Size() {
			t.Errorf("affinity %d: %d pieces, %d of %d vertices ordered", affinity, pieces, len(g.Order()), g.Weights.Size())
		}
	}
	if _, err := Build(context.Background(), image.NewNRGBA(img.Rect), Options{}); !errors.Is(err, ErrNoPixels) {
		t.Errorf("a transparent picture gave %v", err)
	}
}

func TestSenselessOptionsAreRefused(t *testing.T) {
	for _, opts := range []Options{
		{Size: -2}, {Affinity: 7}, {Radius: 2}, {Affinity: Color, Radius: 21}, {Affinity: Color, Sigma: math.NaN()},
		{ROI: image.NewGray(image.Rect(0, 0, 2, 2))},
	} {
		if _, err := Build(context.Background(), image.NewGray(image.Rect(0, 0, 3, 3)), opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}
