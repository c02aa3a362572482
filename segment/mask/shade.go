package mask

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A shade is one colour of a component, whatever its alpha.
type shade struct {
	color    paint
	rgb      r3.Vec
	strength int   // of its strongest pixel
	alpha    uint8 // of its most opaque pixel
	alphaSum int   // over its pixels

	pixels int
	flat   int // pixels amid 5 x 5 of this colour
	pure   int // pixels, not flat, beside no other colour
	ridge  int // pixels, not flat, with none much stronger nearby

	ink       *shade // the ink that this shade is, or has faded from; nil if unclear
	certainty certainty
	ambiguous bool // an ink that a soft edge of the component's other inks could pass through
	group     *group
}

// fringeSlack is how far a soft edge may stray from a mix of its inks. It allows for the colour fringes of JPEG.
const fringeSlack = 0.3

// nearness is the distance within which two colours with soft edges count as one.
func nearness(strongest int) float64 { return float64(strongest) / 10 }

func distance(a, b *shade) float64 { return r3.Norm(r3.Sub(a.rgb, b.rgb)) }

// isMixOf reports whether adding up some of each ink comes within slack times the shade's own length.
func (s *shade) isMixOf(inks []*shade, slack float64) bool {
	amounts, rest := make([]float64, len(inks)), s.rgb
	for range min(len(inks)*len(inks)*len(inks), 24) { // coordinate descent; one ink needs one sweep
		for i, ink := range inks {
			step := max(r3.Dot(rest, ink.rgb)/r3.Norm2(ink.rgb), -amounts[i])
			amounts[i], rest = amounts[i]+step, r3.Sub(rest, r3.Scale(step, ink.rgb))
		}
	}
	brightest := 0.0
	for _, ink := range inks {
		brightest = max(brightest, r3.Norm(ink.rgb))
	}
	// Thin strokes are a little brighter where they cross, but red and green do not make a full yellow.
	length := r3.Norm(s.rgb)
	return r3.Norm(rest) <= slack*length && length <= 1.35*brightest
}

// isOverlap reports whether the shade is where two see-through strokes cross: a mix of them, but more opaque.
func (s *shade) isOverlap(shades []*shade) bool {
	if s.alpha == 255 {
		return false
	}
	var thinner []*shade
	for _, other := range shades {
		if other.alphaSum/other.pixels < s.alphaSum/s.pixels*7/8 {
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
		if s.isMixOf(inks[i:i+1], fringeSlack) {
			faded = append(faded, ink)
		}
	}
	if len(faded) != 1 {
		return nil
	}
	return faded[0]
}
