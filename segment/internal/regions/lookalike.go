package regions

import (
	"cmp"
	"slices"
)

// partners is how many of the largest regions another may be linked to.
const partners = 40

// The probability of keeping apart two regions that do not touch runs from apartIfSameLook to apartIfOtherLook, and is half
// way there at plainAppearanceDistance. It ends above 1, so that any neighbour is preferred.
const apartIfSameLook, apartIfOtherLook, plainAppearanceDistance = 0.75, 1.25, 0.5

// linkLookalikes gives each chosen region a border of length zero with the large regions that it does not touch.
func (m *Map) linkLookalikes(chosen func(*region) bool) {
	var roots []int32
	for i, parent := range m.sets {
		if int(parent) == i {
			roots = append(roots, parent)
		}
	}
	slices.SortStableFunc(roots, func(a, b int32) int { return cmp.Compare(m.regions[b].area, m.regions[a].area) })
	for rank, a := range roots {
		if chosen(&m.regions[a]) {
			for _, b := range roots[:min(rank, partners)] {
				m.borderBetween(a, b)
			}
		}
	}
}

// unlike stands in for the model's probability of keeping two regions apart, where they do not touch. The reference
// segmentations cannot teach this: people there give every separate object a label of its own.
func (m *Map) unlike(a, b *region) float32 {
	distance, _, _ := a.compareAppearance(b)
	return apartIfSameLook + (apartIfOtherLook-apartIfSameLook)*distance/(distance+plainAppearanceDistance)
}
