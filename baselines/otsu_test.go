package baselines

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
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
