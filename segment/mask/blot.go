package mask

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A blot is a connected patch of strokes. Of its shades a few are inks, the colours that were painted with; the rest
// are what soft edges make of those.
type blot struct {
	pixels  []int32
	shades  []*shade
	byColor map[paint]*shade
	inks    []*shade
	// seeThrough says that some pixels are not opaque: the blot fades by its alpha, and not toward black.
	seeThrough bool
}

func newBlot(c *canvas, pixels []int32) *blot {
	b := &blot{pixels: pixels, byColor: map[paint]*shade{}}
	var s *shade
	for _, i := range pixels {
		p := c.at(int(i))
		if s == nil || s.color != opaque(p) {
			s = b.shade(opaque(p))
		}
		s.pixels, s.alphaSum = s.pixels+1, s.alphaSum+int(p.A)
		s.strength, s.alpha = max(s.strength, strength(p)), max(s.alpha, p.A)
		b.seeThrough = b.seeThrough || p.A < 255
		if blank, other := c.surroundings(int(i), 2); !blank && !other {
			s.flat++
			continue
		}
		if _, other := c.surroundings(int(i), 1); !other {
			s.pure++
		}
		if c.isCrest(int(i)) {
			s.crest++
		}
	}
	return b
}

func (b *blot) shade(color paint) *shade {
	s := b.byColor[color]
	if s == nil {
		s = &shade{color: color, rgb: r3.Vec{X: float64(color.R), Y: float64(color.G), Z: float64(color.B)}}
		b.shades, b.byColor[color] = append(b.shades, s), s
	}
	return s
}

// isPhotograph reports a large blot of many shades, mostly not flat, on a canvas with little left blank.
func (b *blot) isPhotograph(c *canvas) bool {
	flat := 0
	for _, s := range b.shades {
		flat += s.flat
	}
	area := c.width * c.height
	return len(b.shades) > 64 && c.blank < area/4 && len(b.pixels) > area/3 && flat < len(b.pixels)/4
}

// chooseInks finds the blot's inks, and which of them each shade comes from.
func (b *blot) chooseInks(strongest int) {
	hard := !slices.ContainsFunc(b.shades, func(s *shade) bool { return s.flat == 0 && 2*s.pure <= s.pixels })
	if hard {
		for _, s := range b.shades {
			if !s.isOverlap(b.shades) {
				s.ink, s.certainty, b.inks = s, exactly, append(b.inks, s)
				if b.seeThrough {
					s.certainty = roughly
				}
			}
		}
		return
	}
	b.addFlatInks(nearness(strongest))
	b.addThinInks(strongest)
	for _, ink := range b.inks {
		if ink.flat > 0 || b.seeThrough && ink.alpha == 255 {
			ink.certainty = roughly
		}
		ink.mimic = ink.flat > 0 && ink.isMixOf(without(b.inks, ink), 0.1)
	}
	for _, s := range b.shades {
		s.ink = s.source(b.inks, nearness(strongest))
	}
}

// addFlatInks takes the colours that fill an area: no soft edge is that wide.
func (b *blot) addFlatInks(near float64) {
	slices.SortStableFunc(b.shades, func(s, t *shade) int { return t.flat - s.flat })
	for _, s := range b.shades {
		if s.flat == 0 {
			break
		}
		isNear := func(ink *shade) bool { return distance(s, ink) <= near }
		if !slices.ContainsFunc(b.inks, isNear) && !s.isOverlap(b.inks) {
			b.inks = append(b.inks, s)
		}
	}
}

// addThinInks takes the colours of strokes that are all edge. It goes through the hues along the crests, the most
// common first, and takes the strongest shade of each unless a mix of the inks so far gives it.
func (b *blot) addThinInks(strongest int) {
	const speck = 32 // pixels
	faintest := strongest / 4
	if len(b.pixels) > speck {
		faintest = strongest / 6
	}
	hues, crests := b.crestHues(faintest)
	for _, h := range hues {
		if 50*h.crest >= crests && !h.strongest.isMixOf(b.inks, fringeSlack) {
			b.inks = append(b.inks, h.strongest)
		}
	}
}

// A hue gathers shades that differ mostly in strength.
type hue struct {
	strongest *shade
	crest     int
}

// crestHues returns the hues of the shades that are not too faint, and the number of crest pixels in them all.
func (b *blot) crestHues(faintest int) (hues []*hue, crests int) {
	const steps = 8
	byRatios := map[[3]int]*hue{}
	for _, s := range b.shades {
		if s.crest == 0 || s.strength < faintest {
			continue
		}
		ratios := r3.Scale(steps/max(s.rgb.X, s.rgb.Y, s.rgb.Z), s.rgb)
		key := [3]int{int(ratios.X + 0.5), int(ratios.Y + 0.5), int(ratios.Z + 0.5)}
		h := byRatios[key]
		if h == nil {
			h = &hue{strongest: s}
			hues, byRatios[key] = append(hues, h), h
		}
		if cmp.Or(s.strength-h.strongest.strength, s.pixels-h.strongest.pixels) > 0 {
			h.strongest = s
		}
		h.crest, crests = h.crest+s.crest, crests+s.crest
	}
	slices.SortStableFunc(hues, func(g, h *hue) int { return h.crest - g.crest })
	return hues, crests
}

func without(inks []*shade, ink *shade) []*shade {
	return slices.DeleteFunc(slices.Clone(inks), func(other *shade) bool { return other == ink })
}

// inkAt returns the ink of pixel i of the blot, or nil if the pixel is too faint or too mixed to tell.
func (b *blot) inkAt(c *canvas, i int) *shade {
	p := c.at(i)
	s := b.byColor[opaque(p)]
	ink := s.ink
	if ink == nil || 4*strength(p) < ink.strength {
		return nil
	}
	if ink.mimic {
		if _, other := c.surroundings(i, 1); other {
			return nil
		}
	}
	if s != ink && len(b.inks) > 1 && b.isOutshone(c, i, ink) {
		return nil
	}
	return ink
}

// isOutshone reports a stronger pixel of another ink near pixel i. The pixel may then be a blend that only looks like
// its ink, as the seam between red and green looks like a dim yellow.
func (b *blot) isOutshone(c *canvas, i int, ink *shade) bool {
	own, box := strength(c.at(i)), c.around(i, 3)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for j := y*c.width + box.Min.X; j < y*c.width+box.Max.X; j++ {
			if p := c.at(j); strength(p) > own {
				if s := b.byColor[opaque(p)]; s != nil && s.ink != nil && s.ink != ink {
					return true
				}
			}
		}
	}
	return false
}
