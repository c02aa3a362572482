package mask

import (
	"cmp"
	"fmt"
	"math"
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
}

// A shade is one colour of a blot, whatever its alpha.
type shade struct {
	color    paint
	rgb      r3.Vec
	strength int   // of its strongest pixel
	alpha    uint8 // of its most opaque pixel

	pixels int
	flat   int // pixels amid 5 x 5 of this colour
	bare   int // pixels beside blank canvas and beside no other colour

	ink   *shade // the ink that this shade is, or has faded from; nil if unclear
	hard  bool   // an ink of a blot without soft edges
	mimic bool   // an ink that a soft edge of the blot's other inks could pass through
	group *group
}

// A group is the inks, of any blots, that count as one colour.
type group struct {
	color paint
	label uint16
}

func newBlot(c *canvas, pixels []int32) *blot {
	b := &blot{pixels: pixels, byColor: map[paint]*shade{}}
	for _, i := range pixels {
		p := c.at(int(i))
		s := b.byColor[opaque(p)]
		if s == nil {
			s = &shade{color: opaque(p), rgb: r3.Vec{X: float64(p.R), Y: float64(p.G), Z: float64(p.B)}}
			b.shades, b.byColor[s.color] = append(b.shades, s), s
		}
		s.pixels++
		s.strength, s.alpha = max(s.strength, strength(p)), max(s.alpha, p.A)
		if blank, other := c.surroundings(int(i), 1); blank && !other {
			s.bare++
		} else if !other {
			if blank, other = c.surroundings(int(i), 2); !blank && !other {
				s.flat++
			}
		}
	}
	return b
}

// isPhotograph reports a blot that covers most of the canvas in many shades, mostly not flat.
func (b *blot) isPhotograph(c *canvas) bool {
	return len(b.shades) > 64 && len(b.pixels) > c.width*c.height/2 && b.roughPixels() > len(b.pixels)*3/4
}

func (b *blot) roughPixels() int {
	rough := len(b.pixels)
	for _, s := range b.shades {
		rough -= s.flat
	}
	return rough
}

// nearness is the distance within which two colours with soft edges count as one.
func nearness(strongest int) float64 { return float64(strongest) / 10 }

func distance(a, b *shade) float64 { return r3.Norm(r3.Sub(a.rgb, b.rgb)) }

// chooseInks finds the blot's inks, and which of them each shade comes from.
func (b *blot) chooseInks(strongest int) {
	hard := !slices.ContainsFunc(b.shades, func(s *shade) bool { return s.flat == 0 && 2*s.bare <= s.pixels })
	if hard {
		for _, s := range b.shades {
			if !s.isOverlap(b.shades) {
				s.ink, s.hard, b.inks = s, true, append(b.inks, s)
			}
		}
		return
	}
	b.addFlatInks(nearness(strongest))
	b.addThinInks(strongest)
	for _, ink := range b.inks {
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

// addThinInks takes the colours of strokes that are all edge, which are those that no mix of the others gives.
func (b *blot) addThinInks(strongest int) {
	const (
		slack = 0.3 // wide enough for the colour fringes of JPEG
		speck = 32  // pixels
	)
	slices.SortStableFunc(b.shades, func(s, t *shade) int { return cmp.Or(t.strength-s.strength, t.pixels-s.pixels) })
	for _, s := range b.shades {
		if s.strength < strongest/4 && (len(b.inks) > 0 || len(b.pixels) < speck || s.strength < strongest/6) {
			break
		}
		if !s.isMixOf(b.inks, slack) {
			b.inks = append(b.inks, s)
		}
	}
	// A blend may have been taken before the inks it is made of, and noise leaves a few odd pixels.
	for _, ink := range slices.Clone(b.inks) {
		others := without(b.inks, ink)
		if ink.flat > 0 || len(others) == 0 {
			continue
		}
		unexplained := 0
		for _, s := range b.shades {
			if s.isMixOf([]*shade{ink}, slack) && !s.isMixOf(others, slack) {
				unexplained += s.pixels
			}
		}
		if 100*unexplained < b.roughPixels() || ink.isMixOf(others, slack) {
			b.inks = others
		}
	}
}

func without(inks []*shade, ink *shade) []*shade {
	return slices.DeleteFunc(slices.Clone(inks), func(other *shade) bool { return other == ink })
}

// isMixOf reports whether adding up some of each ink comes within slack times the shade's own length.
func (s *shade) isMixOf(inks []*shade, slack float64) bool {
	const mostInk = 1.5 // where thin strokes cross there is more ink than in either
	amounts, rest := make([]float64, len(inks)), s.rgb
	for range min(len(inks)*len(inks)*len(inks), 24) { // coordinate descent; one ink needs one sweep
		for i, ink := range inks {
			step := max(r3.Dot(rest, ink.rgb)/r3.Norm2(ink.rgb), -amounts[i])
			amounts[i], rest = amounts[i]+step, r3.Sub(rest, r3.Scale(step, ink.rgb))
		}
	}
	total := 0.0
	for _, amount := range amounts {
		total += amount
	}
	return total <= mostInk && r3.Norm(rest) <= slack*r3.Norm(s.rgb)
}

// isOverlap reports whether the shade is where two see-through strokes cross: a mix of them, but more opaque.
func (s *shade) isOverlap(shades []*shade) bool {
	var thinner []*shade
	for _, other := range shades {
		if other.alpha < s.alpha {
			thinner = append(thinner, other)
		}
	}
	return len(thinner) >= 2 && s.isMixOf(thinner, 0.05)
}

// source returns the ink that the shade is near, or else the only one that fades to it.
func (s *shade) source(inks []*shade, near float64) *shade {
	var faded []*shade
	for i, ink := range inks {
		if distance(s, ink) <= near {
			return slices.MinFunc(inks, func(a, b *shade) int { return cmp.Compare(distance(s, a), distance(s, b)) })
		}
		if s.isMixOf(inks[i:i+1], 0.3) {
			faded = append(faded, ink)
		}
	}
	if len(faded) != 1 {
		return nil
	}
	return faded[0]
}

// inkAt returns the ink of pixel i of the blot, or nil if the pixel is too faint or too mixed to tell.
func (b *blot) inkAt(c *canvas, i int) *shade {
	p := c.at(i)
	ink := b.byColor[opaque(p)].ink
	if ink == nil || 4*strength(p) < ink.strength {
		return nil
	}
	if ink.mimic {
		if _, other := c.surroundings(i, 1); other {
			return nil
		}
	}
	return ink
}

// groupInks puts the inks of all blots in groups, one for each colour.
func groupInks(inks []*shade, strongest int) error {
	// An ink that is known exactly leads its group.
	slices.SortStableFunc(inks, func(s, t *shade) int {
		return cmp.Or(t.certainty()-s.certainty(), cmp.Compare(r3.Norm2(t.rgb), r3.Norm2(s.rgb)))
	})
	var leaders []*shade
	byColor := map[paint]*group{}
	for _, ink := range inks {
		if ink.group = byColor[ink.color]; ink.group == nil && !ink.hard {
			ink.group = ink.likeliestGroup(leaders, nearness(strongest))
		}
		if ink.group == nil {
			if len(leaders) == maxLabel {
				return fmt.Errorf("mask: strokes have more than %d colours", maxLabel)
			}
			leaders = append(leaders, ink)
			ink.group = &group{ink.color, uint16(len(leaders))}
		}
		byColor[ink.color] = ink.group
	}
	return nil
}

func (s *shade) certainty() int {
	switch {
	case s.hard:
		return 2
	case s.flat > 0:
		return 1
	}
	return 0
}

// likeliestGroup returns the group of the closest leader that may be the same ink, or nil. A thin soft stroke need not
// reach its full colour anywhere, so any brighter leader of its hue may be.
func (s *shade) likeliestGroup(leaders []*shade, near float64) (likeliest *group) {
	least := math.Inf(1)
	for i, leader := range leaders {
		d := distance(s, leader)
		if d < least && (d <= near || s.flat == 0 && s.isMixOf(leaders[i:i+1], 0.15)) {
			likeliest, least = leader.group, d
		}
	}
	return likeliest
}
