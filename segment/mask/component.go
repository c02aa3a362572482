package mask

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A component is a connected patch of strokes. Of its shades a few are inks, the colours that were painted with; the rest
// are what soft edges make of those.
type component struct {
	pixels  []int32
	shades  []*shade
	byColor map[paint]*shade
	inks    []*shade
	// translucent says that some pixels are not opaque: the component fades by its alpha, and not toward black.
	translucent bool
}

func newComponent(c *canvas, pixels []int32) *component {
	comp := &component{pixels: pixels, byColor: map[paint]*shade{}}
	var s *shade
	for _, i := range pixels {
		p := c.at(int(i))
		if s == nil || s.color != opaque(p) {
			s = comp.shade(opaque(p))
		}
		s.pixels, s.alphaSum = s.pixels+1, s.alphaSum+int(p.A)
		s.strength, s.alpha = max(s.strength, strength(p)), max(s.alpha, p.A)
		comp.translucent = comp.translucent || p.A < 255
		if blank, other := c.surroundings(int(i), 2); !blank && !other {
			s.flat++
			continue
		}
		if _, other := c.surroundings(int(i), 1); !other {
			s.pure++
		}
		if c.isRidge(int(i)) {
			s.ridge++
		}
	}
	return comp
}

func (comp *component) shade(color paint) *shade {
	s := comp.byColor[color]
	if s == nil {
		s = &shade{color: color, rgb: r3.Vec{X: float64(color.R), Y: float64(color.G), Z: float64(color.B)}}
		comp.shades, comp.byColor[color] = append(comp.shades, s), s
	}
	return s
}

// isPhotograph reports a large component of many shades, mostly not flat, on a canvas with little left blank.
func (comp *component) isPhotograph(c *canvas) bool {
	flat := 0
	for _, s := range comp.shades {
		flat += s.flat
	}
	area := c.width * c.height
	return len(comp.shades) > 64 && c.blank < area/4 && len(comp.pixels) > area/3 && flat < len(comp.pixels)/4
}

// chooseInks finds the component's inks, and which of them each shade comes from.
func (comp *component) chooseInks(strongest int) {
	hard := !slices.ContainsFunc(comp.shades, func(s *shade) bool { return s.flat == 0 && 2*s.pure <= s.pixels })
	if hard {
		for _, s := range comp.shades {
			if !s.isOverlap(comp.shades) {
				s.ink, s.certainty, comp.inks = s, exactly, append(comp.inks, s)
				if comp.translucent {
					s.certainty = roughly
				}
			}
		}
		return
	}
	comp.addFlatInks(nearness(strongest))
	comp.addThinInks(strongest)
	for _, ink := range comp.inks {
		if ink.flat > 0 || comp.translucent && ink.alpha == 255 {
			ink.certainty = roughly
		}
		ink.ambiguous = ink.flat > 0 && ink.isMixOf(without(comp.inks, ink), 0.1)
	}
	for _, s := range comp.shades {
		s.ink = s.source(comp.inks, nearness(strongest))
	}
}

// addFlatInks takes the colours that fill an area: no soft edge is that wide.
func (comp *component) addFlatInks(near float64) {
	slices.SortStableFunc(comp.shades, func(s, t *shade) int { return t.flat - s.flat })
	for _, s := range comp.shades {
		if s.flat == 0 {
			break
		}
		isNear := func(ink *shade) bool { return distance(s, ink) <= near }
		if !slices.ContainsFunc(comp.inks, isNear) && !s.isOverlap(comp.inks) {
			comp.inks = append(comp.inks, s)
		}
	}
}

// addThinInks takes the colours of strokes that are all edge. It goes through the hues along the ridges, the most
// common first, and takes the strongest shade of each unless a mix of the inks so far gives it.
func (comp *component) addThinInks(strongest int) {
	const speck = 32 // pixels
	faintest := strongest / 4
	if len(comp.pixels) > speck {
		faintest = strongest / 6
	}
	hues, ridges := comp.ridgeHues(faintest)
	for _, h := range hues {
		if 50*h.ridge >= ridges && !h.strongest.isMixOf(comp.inks, fringeSlack) {
			comp.inks = append(comp.inks, h.strongest)
		}
	}
}

// A hue gathers shades that differ mostly in strength.
type hue struct {
	strongest *shade
	ridge     int
}

// ridgeHues returns the hues of the shades that are not too faint, and the number of ridge pixels in them all.
func (comp *component) ridgeHues(faintest int) (hues []*hue, ridges int) {
	const steps = 8
	byRatios := map[[3]int]*hue{}
	for _, s := range comp.shades {
		if s.ridge == 0 || s.strength < faintest {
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
		h.ridge, ridges = h.ridge+s.ridge, ridges+s.ridge
	}
	slices.SortStableFunc(hues, func(g, h *hue) int { return h.ridge - g.ridge })
	return hues, ridges
}

func without(inks []*shade, ink *shade) []*shade {
	return slices.DeleteFunc(slices.Clone(inks), func(other *shade) bool { return other == ink })
}

// inkAt returns the ink of pixel i of the component, or nil if the pixel is too faint or too mixed to tell.
func (comp *component) inkAt(c *canvas, i int) *shade {
	p := c.at(i)
	s := comp.byColor[opaque(p)]
	ink := s.ink
	if ink == nil || 4*strength(p) < ink.strength {
		return nil
	}
	if ink.ambiguous {
		if _, other := c.surroundings(i, 1); other {
			return nil
		}
	}
	if s != ink && len(comp.inks) > 1 && comp.hasStrongerNeighbor(c, i, ink) {
		return nil
	}
	return ink
}

// hasStrongerNeighbor reports a stronger pixel of another ink near pixel i. The pixel may then be a blend that only looks like
// its ink, as the seam between red and green looks like a dim yellow.
func (comp *component) hasStrongerNeighbor(c *canvas, i int, ink *shade) bool {
	own, box := strength(c.at(i)), c.around(i, 3)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for j := y*c.width + box.Min.X; j < y*c.width+box.Max.X; j++ {
			if p := c.at(j); strength(p) > own {
				if s := comp.byColor[opaque(p)]; s != nil && s.ink != nil && s.ink != ink {
					return true
				}
			}
		}
	}
	return false
}
