package raster

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"
)

// field draws noise of deviation 10 around 5000, plus the scene.
func field(side int, scene func(x, y int) float64) *Float[float32] {
	img, rng := &Float[float32]{Width: side, Height: side, Channels: 1}, rand.New(rand.NewPCG(1, 2))
	for i := range side * side {
		img.Pix = append(img.Pix, float32(5000+10*rng.NormFloat64()+scene(i%side, i/side)))
	}
	return img
}

func within(radius float64, x, y, centreX, centreY int) bool {
	return math.Hypot(float64(x-centreX), float64(y-centreY)) <= radius
}

// spread returns the range of the levels in the last row.
func spread(img *image.Gray) int {
	lo, hi := 255, 0
	for _, v := range img.Pix[len(img.Pix)-img.Stride:] {
		lo, hi = min(lo, int(v)), max(hi, int(v))
	}
	return hi - lo
}

func TestStretchKeepsRareThingsAndClipsFaults(t *testing.T) {
	for _, radius := range []float64{2, 7} {
		for _, sign := range []float64{1, -1} {
			// The brighter thing lies across two strips of the search, and has a fault on it.
			shown := Stretch(field(900, func(x, y int) float64 {
				switch {
				case x == 400 && y == 255, x%97 == 5 && y%89 == 7, x/3 == 20 && y/3 == 20, x == y+300 && y < 40:
					return sign * 50000
				case within(radius, x, y, 401, 256):
					return sign * 2000
				case within(radius, x, y, 700, 601):
					return sign * 1000
				}
				return 0
			}), nil).(*image.Gray)
			ground := float64(shown.GrayAt(9, 9).Y)
			full, half := sign*(float64(shown.GrayAt(401, 256).Y)-ground), sign*(float64(shown.GrayAt(700, 601).Y)-ground)
			if full < 235 || math.Abs(half-full/2) > 8 || spread(shown) > 12 {
				t.Errorf("radius %v, sign %v: the things stand out by %v and %v, the noise spans %d", radius, sign, full, half, spread(shown))
			}
		}
	}
}

func TestARareThingLeavesTheRestItsContrast(t *testing.T) {
	shown := Stretch(field(400, func(x, y int) float64 {
		if within(4, x, y, 100, 100) {
			return 25000
		}
		return float64(x / 200 * 500)
	}), nil).(*image.Gray)
	if dark, light, thing := shown.GrayAt(9, 9).Y, shown.GrayAt(300, 9).Y, shown.GrayAt(100, 100).Y; light-dark < 50 || light > 80 || thing != 255 {
		t.Errorf("the halves are %d and %d, and the thing %d", dark, light, thing)
	}
}

func TestAThingThatIsLeftOutDoesNotCount(t *testing.T) {
	img := field(300, func(x, y int) float64 {
		if within(4, x, y, 100, 100) {
			return 2000
		}
		return 0
	})
	roi := image.NewGray(img.Bounds())
	for i := 150 * 300; i < len(roi.Pix); i++ {
		roi.Pix[i] = 1
	}
	if got := spread(Stretch(img, roi).(*image.Gray)); got < 200 {
		t.Errorf("what is kept spans %d levels", got)
	}
}
