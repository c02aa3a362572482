package bank

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
)

func TestRowsDoNotDependOnTheirOrder(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 37, 75))
	for i := range img.Pix {
		img.Pix[i] = uint8(i * i)
	}
	picture, _ := raster.New(img, nil)
	p, err := New(t.Context(), picture, nil, false)
	if err != nil {
		t.Fatal(err)
	}
	reader := p.NewReader()
	for i := range 75 {
		if y := i * 16 % 75; !slices.Equal(reader.Row(y), p.NewReader().Row(y)) {
			t.Fatalf("row %d differs", y)
		}
	}
}

// Halving and interpolating both keep a plane, so every level gives a ramp back where it was.
func TestLevelsAreAligned(t *testing.T) {
	const side = 200
	ramp := image.NewGray(image.Rect(0, 0, side, side))
	for i := range ramp.Pix {
		ramp.Pix[i] = uint8(i%side + i/side - 70)
	}
	picture, _ := raster.New(ramp, nil)
	p, err := New(t.Context(), picture, []*image.Gray{ramp}, false)
	if err != nil {
		t.Fatal(err)
	}
	row := p.NewReader().Row(101)
	for l := range 4 {
		if got, want := row[(p.Smoothed(l)+3)*side+98], (98+101-70)*100.0/255; math.Abs(float64(got)-want) > 1e-3 {
			t.Errorf("level %d gives %v, want %v", l, got, want)
		}
	}
}

func TestCurvaturesOfASaddle(t *testing.T) {
	row := func(y float32) []float32 { return []float32{4 - y*y, -y * y, 4 - y*y} } // 4x² - y²
	greater, lesser := make([]float32, 3), make([]float32, 3)
	if curvatures(greater, lesser, row(-1), row(0), row(1)); greater[1] != sqrt(8) || lesser[1] != -sqrt(2) {
		t.Errorf("got %v and %v", greater[1], lesser[1])
	}
}
