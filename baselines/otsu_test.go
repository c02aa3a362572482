package baselines

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// scatter returns the sum of squared distances of the pixels from the mean of their class.
func scatter(pixels []uint8, class func(i int) int) (total float64) {
	var sums, counts [8]float64
	for i, v := range pixels {
		sums[class(i)] += float64(v)
		counts[class(i)]++
	}
	for i, v := range pixels {
		d := float64(v) - sums[class(i)]/counts[class(i)]
		total += d * d
	}
	return total
}

// leastScatter tries every way of adding more thresholds, taken from the candidates, to those chosen.
func leastScatter(pixels, chosen, candidates []uint8, more int) float64 {
	if more == 0 {
		return scatter(pixels, func(i int) int { c, _ := slices.BinarySearch(chosen, pixels[i]); return c })
	}
	least := math.Inf(1)
	for i, threshold := range candidates {
		least = min(least, leastScatter(pixels, append(chosen, threshold), candidates[i+1:], more-1))
	}
	return least
}

func TestOtsuMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 60 {
		k, shades := 1+trial%5, []int{0, 255}
		for range 14 {
			shades = append(shades, rng.IntN(256))
		}
		img := gray(13, 7, func(int, int) int { return shades[rng.IntN(1+rng.IntN(len(shades)))] })
		if k <= 3 && trial < 10 {
			img = gray(50, 6, func(x, y int) int { return min(50*y+x, 255) }) // every level
		}
		m := method(Otsu).labels(t, img, Options{K: k})
		got := scatter(img.Pix, func(i int) int { return int(m.Labels[i]) })
		want := leastScatter(img.Pix, nil, slices.Compact(slices.Sorted(slices.Values(img.Pix))), k-1)
		if m.Segments() != k || math.Abs(got-want) > 1e-9*want {
			t.Errorf("trial %d: %d classes with scatter %v, want %d with %v", trial, m.Segments(), got, k, want)
		}
	}
}

func gray16(width, height int, value func(x, y int) int) *image.Gray16 {
	img := image.NewGray16(image.Rect(0, 0, width, height))
	for i := range width * height {
		img.SetGray16(i%width, i/width, color.Gray16{uint16(value(i%width, i/width))})
	}
	return img
}

func floatPicture(width, height int, value func(x, y int) float64) image.Image {
	img := &raster.Float[float64]{Width: width, Height: height, Channels: 1}
	for i := range width * height {
		img.Pix = append(img.Pix, value(i%width, i/width))
	}
	return img
}

func checkOtsu(t *testing.T, img image.Image, label func(x, y int) int, thresholds ...float64) {
	t.Helper()
	result, err := Otsu(t.Context(), img, Options{K: len(thresholds) + 1})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(result.Thresholds, thresholds) {
		t.Errorf("%T: the thresholds are %v, want %v", img, result.Thresholds, thresholds)
	}
	for i, got := range result.Mask.Labels {
		if x, y := i%result.Mask.Width, i/result.Mask.Width; int(got) != label(x, y) {
			t.Fatalf("%T: pixel (%d, %d) has label %d", img, x, y, got)
		}
	}
}

func TestOtsuTellsApartAnyDistinctValues(t *testing.T) {
	band := func(x, _ int) int { return 1 + x/10 }
	checkOtsu(t, gray(30, 8, func(x, _ int) int { return []int{7, 8, 250}[x/10] }), band, 7, 8)
	checkOtsu(t, gray16(30, 8, func(x, _ int) int { return []int{65535, 0, 1}[x/10] }), band, 0, 1)
	checkOtsu(t, gray16(40, 8, func(x, _ int) int { return []int{1000, 1001, 1005, 60000}[x/10] }),
		func(x, _ int) int { return max(x/10, 1) }, 1001, 1005)
	for _, v := range [][3]float64{{-1e-9, 1e-9, 5e4}, {-1.7e308, 0.25, 1.7e308}, {1, 2, math.Inf(1)}} {
		checkOtsu(t, floatPicture(30, 8, func(x, _ int) float64 { return v[x/10] }), band, v[0], v[1])
	}
}

func TestOtsuHalvesAnEvenRamp(t *testing.T) {
	checkOtsu(t, gray16(256, 256, func(x, y int) int { return 256*y + x }), func(_, y int) int { return 1 + y/64 }, 16383, 32767, 49151)
	// There are more values than levels, and a gap in their middle.
	checkOtsu(t, floatPicture(400, 400, func(x, y int) float64 { return float64(400*y+x+y/200*999) / 4 }),
		func(_, y int) int { return 1 + y/200 }, 79999.0/4)
}

func TestOtsuIsNotMisledByHotPixels(t *testing.T) {
	isHot := func(x, y int) bool { return x%11 == 5 && y%13 == 6 }
	checkOtsu(t, gray16(100, 100, func(x, y int) int {
		if isHot(x, y) {
			return 65535
		}
		return 300 + x/60*100 + y%3
	}), func(x, y int) int {
		if isHot(x, y) {
			return 2
		}
		return 1 + x/60
	}, 302)
}

func TestOtsuFindsOneRareThing(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	inside := func(x, y int) int { return 1 - min(1, int(math.Hypot(float64(x-90), float64(y-70))/6)) }
	checkOtsu(t, gray16(500, 500, func(x, y int) int { return 300 + rng.IntN(21) + 1000*inside(x, y) }),
		func(x, y int) int { return 1 + inside(x, y) }, 320)
}

func TestOtsuGivesAsManyClassesAsAMaskHolds(t *testing.T) {
	img := gray16(256, 256, func(x, y int) int { return 256*y + x })
	for _, k := range []int{30000, math.MaxInt} {
		if got := method(Otsu).labels(t, img, Options{K: k}).Segments(); got != min(k, math.MaxUint16) {
			t.Errorf("k = %d: %d segments", k, got)
		}
	}
}
