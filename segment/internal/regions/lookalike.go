package regions

import (
	"cmp"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
)

// partners is how many of the largest regions another may be linked to.
const partners = 40

const (
	// The chance of keeping apart two regions that do not touch runs from the least, if they look the same, to
	// apartIfUnlike. That is above 1, so that any neighbour is preferred.
	apartOnSameGround, apartOnOtherGround, apartIfUnlike = 0.7, 0.78, 1.12
	// plainDifference is the squared colour difference at which regions on different grounds are half way there.
	plainDifference = 100

	// The same, where features take the place of colours.
	apartIfSameLook, apartIfOtherLook, plainAppearanceDistance = 0.75, 1.25, 0.5
)

// linkLookalikes gives each chosen region a border of length zero with the large regions that it does not touch.
func (m *Map) linkLookalikes(chosen func(*region) bool) {
	var roots []int32
	for i, parent := range m.sets {
		if int(parent) == i {
			roots = append(roots, parent)
		}
	}
	slices.SortStableFunc(roots, func(a, b int32) int { return cmp.Compare(m.regions[b].area, m.regions[a].area) })
	for _, a := range roots {
		m.regions[a].ground = m.mainNeighbour(a)
	}
	for rank, a := range roots {
		if chosen(&m.regions[a]) {
			for _, b := range roots[:min(rank, partners)] {
				m.borderBetween(a, b)
			}
		}
	}
}

// mainNeighbour returns the region with which a shares its longest border, or a itself if it touches none.
func (m *Map) mainNeighbour(a int32) int32 {
	neighbour, longest := a, float32(0)
	for _, i := range m.regions[a].borders {
		if b := &m.borders[i]; !b.ended() && b.length > longest {
			neighbour, longest = b.other(a), b.length
		}
	}
	return neighbour
}

// unlike stands in for the model's chance of keeping two regions apart, where they do not touch. The reference
// segmentations cannot teach this: people there give every separate object a label of its own.
func (m *Map) unlike(a, b *region) float32 {
	if m.Tuning.ByFeatures {
		distance, _, _ := a.compareAppearance(b)
		return apartIfSameLook + (apartIfOtherLook-apartIfSameLook)*distance/(distance+plainAppearanceDistance)
	}
	p, q := a.meanColor(), b.meanColor()
	// Colours that vary within the regions may differ more between them.
	tolerance := min(a.colorVariance(), b.colorVariance()) + 1
	least := float32(apartOnOtherGround)
	if ground := m.sets.Find(int(a.ground)); ground == m.sets.Find(int(b.ground)) {
		// Like coins on a table, these are one kind of thing if they differ far less from each other than from it.
		g := m.regions[ground].meanColor()
		least, tolerance = apartOnSameGround, tolerance+min(cielab.SquaredDistance(p, g), cielab.SquaredDistance(q, g))/2
	} else {
		tolerance += plainDifference
	}
	distance := cielab.SquaredDistance(p, q)
	return least + (apartIfUnlike-least)*distance/(distance+tolerance)
}
