package scene

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Disc is measured in pixels.
type Disc struct {
	X, Y, Radius float64
	Color        color.NRGBA
}

// Scattered returns discs that do not touch, each placed at random within its own square of a lattice.
func Scattered(columns, rows int, pitch, radius float64, c color.NRGBA) (discs []Disc) {
	rng := rand.New(rand.NewPCG(3, 0))
	for i := range columns * rows {
		r := radius * (0.85 + 0.3*rng.Float64())
		place := func(square int) float64 { return (float64(square)+0.5)*pitch + (pitch-2*r-3)*(rng.Float64()-0.5) }
		discs = append(discs, Disc{place(i % columns), place(i / columns), r, c})
	}
	return discs
}

// DrawDiscs returns the picture and its labels: 1 for the ground, i+2 for disc i. Where discs overlap, a pixel is the
// nearer centre's. Unlike [Scene.Draw] it takes no longer for thousands.
func DrawDiscs(width, height int, ground color.NRGBA, noise float64, discs []Disc) (*image.NRGBA, *mask.Mask) {
	img, truth := Scene{Background: ground, Noise: noise}.Draw(width, height, 1)
	rng := rand.New(rand.NewPCG(2, 0))
	for i, d := range discs {
		box := image.Rect(int(d.X-d.Radius), int(d.Y-d.Radius), int(d.X+d.Radius)+1, int(d.Y+d.Radius)+1).Intersect(img.Rect)
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for x := box.Min.X; x < box.Max.X; x++ {
				distance := func(d Disc) float64 { return math.Hypot(float64(x)+0.5-d.X, float64(y)+0.5-d.Y) }
				if label := &truth.Labels[y*width+x]; distance(d) < d.Radius && (*label == 1 || distance(d) < distance(discs[*label-2])) {
					*label = uint16(i + 2)
					paint(img.Pix[img.PixOffset(x, y):], d.Color, noise, rng)
				}
			}
		}
	}
	return img, truth
}

// Matched counts the true regions that a segment overlaps by more than least, which is one half or more, of their union.
func Matched(m, truth *mask.Mask, least float64) (count int) {
	shared, areas, trueAreas := map[[2]uint16]int{}, make([]int, 1<<16), make([]int, 1<<16)
	for i, label := range m.Labels {
		shared[[2]uint16{label, truth.Labels[i]}]++
		areas[label]++
		trueAreas[truth.Labels[i]]++
	}
	for pair, both := range shared {
		if pair[0] != 0 && pair[1] != 0 && float64(both) > least*float64(areas[pair[0]]+trueAreas[pair[1]]-both) {
			count++
		}
	}
	return count
}
