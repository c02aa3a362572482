package matte

import (
	"math"
	"slices"
)

// Lengths are in pixels of the picture that is solved. The constants were chosen on drawn hair and on the held-out
// training photographs of subjects.
const (
	narrow = 2
	// searched is how far from the outline mixed pixels are sought, as a share of the diagonal.
	searched = 0.012
	// A pixel is mixed if unmix, with so much trust, finds it so far from its side's alpha.
	leastTrust, leastMixture = 0.2, 0.1
	// spread is how many times its distance from the outline a mixed pixel leaves unknown around it.
	spread = 2.5
)

// band leaves alpha unknown for a pixel or two beside the outline, and further wherever the colours show something of
// the other side: hair on the background, or the background through fur.
func (p *picture) band(outline []uint8) trimap {
	widest := max(searched*float32(math.Hypot(float64(p.width), float64(p.height))), 6)
	depth := p.distances(func(i int) bool {
		x := i % p.width
		return x > 0 && outline[i-1] != outline[i] || x+1 < p.width && outline[i+1] != outline[i] ||
			i >= p.width && outline[i-p.width] != outline[i] || i+p.width < len(outline) && outline[i+p.width] != outline[i]
	})
	kinds := slices.Clone(outline)
	for i, d := range depth {
		if d < widest {
			kinds[i] = unknown
		}
	}
	thin := p.thinParts(outline, kinds, depth, widest)
	for i := range kinds {
		if thin[i] {
			kinds[i] = outline[i]
		}
	}
	isMixed, beyond := p.mixtures(outline, kinds), make([]float32, len(outline))
	p.each(func(i, x, y int) {
		if beyond[i] = far; depth[i] == 0 || kinds[i] == unknown && isMixed(i, x, y) {
			beyond[i] = -narrow - spread*depth[i]
		}
	})
	for i, d := range p.propagate(beyond) {
		if kinds[i] = outline[i]; d <= 0 && !thin[i] && depth[i] < (1+spread)*widest {
			kinds[i] = unknown
		}
	}
	return trimap{kinds, outline}
}

// mixtures returns a test for the pixels that have something of the other side's known colours.
func (p *picture) mixtures(outline, kinds []uint8) func(i, x, y int) bool {
	fore, back := p.known(kinds, foreground), p.known(kinds, background)
	return func(i, x, y int) bool {
		alpha, trust := unmix(p.colors[i], fore.at(x, y, 1), back.at(x, y, 1))
		return trust > leastTrust && math.Abs(float64(alpha)-float64(outline[i])) > leastMixture
	}
}

// thinParts marks the middles of the parts that the band could swallow, such as legs and letters, so that they stay known.
// A tuft of hair is no such part: its colour is a mixture of those on either side.
func (p *picture) thinParts(outline, kinds []uint8, depth []float32, widest float32) []bool {
	thin, isMixed := make([]bool, len(outline)), p.mixtures(outline, kinds)
	body := p.distances(func(i int) bool { return kinds[i] == foreground })
	p.each(func(i, x, y int) {
		if depth[i] >= (1+spread)*widest {
			return
		}
		for _, j := range p.around(x, y, 2) {
			if outline[j] == outline[i] && depth[j] > depth[i] {
				return
			}
		}
		thin[i] = kinds[i] != unknown || body[i] > 4*widest || !isMixed(i, x, y)
	})
	return thin
}
