package mask

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// drawn returns the mask that has label(x, y) at each pixel.
func drawn(width, height int, label func(x, y int) int) *Mask {
	m := New(width, height)
	for i := range m.Labels {
		m.Labels[i] = uint16(label(i%width, i/width))
	}
	return m
}

// randomMask has runs of random length with labels below the given one.
func randomMask(rng *rand.Rand, width, height, labels int) *Mask {
	label := 0
	return drawn(width, height, func(int, int) int {
		if rng.IntN(3) == 0 {
			label = rng.IntN(labels)
		}
		return label
	})
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestSortByArea(t *testing.T) {
	m := &Mask{5, 2, []uint16{0, 0, 0, 0, 900, 7, 7, 7, 3, 65535}}
	m.SortByArea()
	if want := []uint16{0, 0, 0, 0, 2, 1, 1, 1, 3, 4}; !slices.Equal(m.Labels, want) || m.Segments() != 4 {
		t.Errorf("got %v in %d segments, want %v", m.Labels, m.Segments(), want)
	}
}

func TestSortByAreaBreaksTiesAcrossThreads(t *testing.T) {
	m := drawn(1000, 900, func(_, y int) int { return 3 - y/300 })
	m.SortByArea()
	if want := drawn(1000, 900, func(_, y int) int { return 1 + y/300 }); !slices.Equal(m.Labels, want.Labels) {
		t.Error("equal bands are not numbered from the top")
	}
}

func TestLabelsSurviveAPNGFile(t *testing.T) {
	for _, highest := range []int{0, 1, 3, 255, 256, maxLabel} {
		m := drawn(300, 219, func(x, y int) int { return (y*300 + x) % (highest + 1) })
		if _, paletted := m.Image().(*image.Paletted); paletted != (highest <= 255) {
			t.Errorf("labels up to %d give a %T", highest, m.Image())
		}
		var file bytes.Buffer
		if err := png.Encode(&file, m.Image()); err != nil {
			t.Fatal(err)
		}
		if got := must(FromImage(must(png.Decode(&file)))); !slices.Equal(got.Labels, m.Labels) {
			t.Errorf("labels up to %d changed", highest)
		}
	}
}

func TestFromImageNumbersColors(t *testing.T) {
	img := image.NewNRGBA(image.Rect(-1, 4, 5, 5))
	copy(img.Pix, []uint8{9, 0, 0, 255, 0, 0, 0, 255, 0, 9, 0, 255, 9, 0, 0, 255, 7, 7, 7, 0, 10, 0, 0, 255})
	if got, want := must(FromImage(img)).Labels, []uint16{1, 0, 2, 1, 0, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	many := image.NewNRGBA(image.Rect(0, 0, 256, 256))
	for i := range 1 << 16 {
		copy(many.Pix[4*i:], []uint8{uint8(i), uint8(i >> 8), 1, 255})
	}
	for _, img := range []image.Image{many, nil, &image.Gray{}} {
		if _, err := FromImage(img); err == nil {
			t.Errorf("no error for a %T", img)
		}
	}
}

// slowScores follows the definitions pixel by pixel and pair by pair.
func slowScores(a, b []uint16) (s Scores) {
	n := float64(len(a))
	count := func(in func(j int) bool) (pixels float64) {
		for j := range a {
			if in(j) {
				pixels++
			}
		}
		return pixels
	}
	for i := range a {
		best := 0.0
		for _, label := range a {
			best = max(best, count(func(j int) bool { return a[j] == label && b[j] == b[i] })/
				count(func(j int) bool { return a[j] == label || b[j] == b[i] }))
		}
		s.Covering += best / n
		s.PRI += count(func(j int) bool { return j != i && (a[j] == a[i]) == (b[j] == b[i]) }) / (n * (n - 1))
		both := count(func(j int) bool { return a[j] == a[i] && b[j] == b[i] })
		s.VI -= math.Log2(both/count(func(j int) bool { return a[j] == a[i] })) / n
		s.VI -= math.Log2(both/count(func(j int) bool { return b[j] == b[i] })) / n
	}
	return s
}

func TestCompareFollowsTheDefinitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, labels := range []int{1, 2, 3, 5, 20, maxLabel + 1} {
		a, b := randomMask(rng, 11, 6, labels), randomMask(rng, 11, 6, labels+labels%2)
		got, want := must(Compare(a, b)), slowScores(a.Labels, b.Labels)
		if !(math.Abs(got.Covering-want.Covering)+math.Abs(got.PRI-want.PRI)+math.Abs(got.VI-want.VI) < 1e-12) {
			t.Errorf("%d labels: got %+v, want %+v", labels, got, want)
		}
	}
}

func TestCompareIsPerfectForARenaming(t *testing.T) {
	for _, side := range []int{1, 256} {
		a := drawn(side, side, func(x, y int) int { return x + side*y })
		b := drawn(side, side, func(x, y int) int { return y + side*x })
		if got := must(Compare(a, b)); got != (Scores{1, 1, 0}) {
			t.Errorf("%d labels: got %+v", side*side, got)
		}
	}
}

func TestBadMasksAreErrors(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 3, 2))
	for _, m := range []*Mask{nil, {}, New(2, 3), {3, 2, make([]uint16, 7)}} {
		_, compareErr := Compare(m, New(3, 2))
		_, overlayErr := Overlay(img, m, OverlayOptions{})
		_, regionsErr := Regions(img, m)
		if compareErr == nil || overlayErr == nil || regionsErr == nil {
			t.Errorf("%v: errors are %v, %v and %v", m, compareErr, overlayErr, regionsErr)
		}
	}
}

// stripes returns a mask of eight wavy bands.
func stripes(width, height int) *Mask {
	return drawn(width, height, func(x, y int) int {
		return 1 + int(8.5+8*float64(x)/float64(width)+0.4*math.Sin(20*float64(y)/float64(height)))%8
	})
}

func BenchmarkSortAndImage(b *testing.B) {
	m := stripes(4000, 3000)
	for b.Loop() {
		m.SortByArea()
		m.Image()
	}
}
