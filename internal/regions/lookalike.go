package regions

import (
	"cmp"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
)

// partners is how many of the largest regions another may be linked to.
const partners = 40

var (
	// twinsApart is the chance given to keeping apart two regions that do not touch but look just the same.
	TwinsApart = float32(0.6)
	// alikeDistance is the colour difference at which their likeness has fallen by half.
	AlikeDistance = float32(20)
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
	for rank, a := range roots {
		if chosen(&m.regions[a]) {
			for _, b := range roots[:min(rank, partners)] {
				m.borderBetween(a, b)
			}
		}
	}
}

// unlike stands in for the model's chance of keeping two regions apart, where they do not touch. The reference
// segmentations cannot teach this: people there give every separate object a label of its own.
func (r *region) unlike(other *region) float32 {
	distance := cielab.SquaredDistance(r.meanColor(), other.meanColor())
	// Colours that vary within the regions may differ more between them.
	tolerance := AlikeDistance*AlikeDistance/4 + min(r.colorVariance(), other.colorVariance())
	return 1 - (1-TwinsApart)*tolerance/(tolerance+distance) + 0.15*distance/(tolerance+distance)
}
