package dataset

import (
	"slices"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// SubjectOverlap returns the intersection over union of the true subject with all of m but its ground, which is the
// label that holds most of the picture's edge.
func SubjectOverlap(m *mask.Mask, inSubject func(pixel int) bool) float64 {
	onEdge := make([]int, int(slices.Max(m.Labels))+1)
	for i, label := range m.Labels {
		if x, y := i%m.Width, i/m.Width; x == 0 || y == 0 || x == m.Width-1 || y == m.Height-1 {
			onEdge[label]++
		}
	}
	ground, both, either := uint16(slices.Index(onEdge, slices.Max(onEdge))), 0, 0
	for i, label := range m.Labels {
		if label != ground && inSubject(i) {
			both++
		}
		if label != ground || inSubject(i) {
			either++
		}
	}
	return float64(both) / float64(max(either, 1))
}
