package mask

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/spectralseg/spectralseg/internal/fault"
)

// certainty says how well the colour of an ink is known.
type certainty int

const (
	hueOnly certainty = iota // a thin soft stroke need not reach its full colour anywhere
	roughly                  // but for rounding and noise
	exactly                  // the stroke has hard edges
)

// A group is the inks, of any components, that count as one colour.
type group struct {
	color paint
	label uint16
}

// groupInks puts the inks of all components in groups, one for each colour.
func groupInks(inks []*shade, strongest int) error {
	// An ink that is known exactly leads its group.
	slices.SortStableFunc(inks, func(s, t *shade) int {
		return cmp.Or(int(t.certainty-s.certainty), cmp.Compare(r3.Norm2(t.rgb), r3.Norm2(s.rgb)))
	})
	var leaders []*shade
	byColor := map[paint]*group{}
	for _, ink := range inks {
		if ink.group = byColor[ink.color]; ink.group == nil && ink.certainty < exactly {
			ink.group = ink.likeliestGroup(leaders, nearness(strongest))
		}
		if ink.group == nil {
			if len(leaders) == maxLabel {
				return fault.In("mask", "strokes have more than %d colours", maxLabel)
			}
			leaders = append(leaders, ink)
			ink.group = &group{ink.color, uint16(len(leaders))}
		}
		byColor[ink.color] = ink.group
	}
	return nil
}

// likeliestGroup returns the group of the closest leader that may be the same ink, or nil.
func (s *shade) likeliestGroup(leaders []*shade, near float64) (likeliest *group) {
	least := math.Inf(1)
	for i, leader := range leaders {
		d := distance(s, leader)
		if d < least && (d <= near || s.certainty == hueOnly && s.isMixOf(leaders[i:i+1], 0.15)) {
			likeliest, least = leader.group, d
		}
	}
	return likeliest
}
