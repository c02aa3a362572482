package mask

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"
)

// slowRegion measures one label pixel by pixel.
func slowRegion(img *image.NRGBA, m *Mask, label int) Region {
	in := func(x, y int) bool {
		return image.Pt(x, y).In(img.Rect) && int(m.Labels[y*m.Width+x]) == label
	}
	seen := map[image.Point]bool{}
	var visit func(x, y int)
	visit = func(x, y int) {
		if in(x, y) && !seen[image.Pt(x, y)] {
			seen[image.Pt(x, y)] = true
			for i := range 9 {
				visit(x+i%3-1, y+i/3-1)
			}
		}
	}
	r := Region{Label: label}
	for y := -1; y < m.Height; y++ {
		for x := -1; x < m.Width; x++ {
			r.Perimeter += marchingSquare(in(x, y), in(x+1, y), in(x, y+1), in(x+1, y+1))
			if !in(x, y) {
				continue
			}
			if !seen[image.Pt(x, y)] {
				r.Pieces++
				visit(x, y)
			}
			r.Area++
			r.CentroidX, r.CentroidY = r.CentroidX+float64(x), r.CentroidY+float64(y)
			r.Bounds = r.Bounds.Union(image.Rect(x, y, x+1, y+1))
			for c := range r.Mean {
				r.Mean[c] += float64(img.Pix[img.PixOffset(x, y)+c])
			}
		}
	}
	for _, sum := range []*float64{&r.CentroidX, &r.CentroidY, &r.Mean[0], &r.Mean[1], &r.Mean[2]} {
		*sum /= float64(r.Area)
	}
	return r
}

func marchingSquare(a, b, c, d bool) float64 {
	switch {
	case a == b && b == c && c == d:
		return 0
	case a == d && b == c:
		return math.Sqrt2
	case a == b && c == d, a == c && b == d:
		return 1
	}
	return math.Sqrt2 / 2
}

func TestRegionsMatchAPixelByPixelCount(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		m := randomMask(rng, 1+rng.IntN(20), 1+rng.IntN(20), 2+rng.IntN(4))
		img := image.NewNRGBA(image.Rect(0, 0, m.Width, m.Height))
		for i := range img.Pix {
			img.Pix[i] = uint8(1 + rng.IntN(255))
		}
		regions, kept := must(Regions(img, m)), 0
		if len(regions) != m.Segments() {
			t.Fatalf("%d regions for %d segments", len(regions), m.Segments())
		}
		for _, label := range m.Labels {
			kept += min(int(label), 1)
		}
		for _, got := range regions {
			want := slowRegion(img, m, got.Label)
			want.Share = float64(want.Area) / float64(kept)
			if math.Abs(got.Perimeter-want.Perimeter) < 1e-9 {
				want.Perimeter = got.Perimeter
			}
			if got != want {
				t.Fatalf("%v:\ngot  %+v\nwant %+v", m, got, want)
			}
		}
	}
}
