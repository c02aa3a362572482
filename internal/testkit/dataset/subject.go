package dataset

import (
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// In a reference of one subject, any other label is the ground.
const (
	SubjectLabel  = 1
	unscoredLabel = 255
)

// AllButBackground takes for the subject all but the label that holds most of the picture's edge.
func AllButBackground(m *mask.Mask) (isSubject func(uint16) bool) {
	ground := Commonest(edgeLabels(m))
	return func(label uint16) bool { return label != ground }
}

// Overlap returns the intersection over union of the true subject with the labels chosen.
func Overlap(m, truth *mask.Mask, isSubject func(uint16) bool) float64 {
	both, either := 0, 0
	for i, right := range truth.Labels {
		chosen := isSubject(m.Labels[i])
		if chosen && right == SubjectLabel {
			both++
		}
		if chosen && right != unscoredLabel || right == SubjectLabel {
			either++
		}
	}
	return float64(both) / float64(either)
}

// edgeLabels lists the labels along all four sides, so the corners count twice.
func edgeLabels(m *mask.Mask) []uint16 {
	labels := slices.Concat(m.Labels[:m.Width], m.Labels[len(m.Labels)-m.Width:])
	for row := range slices.Chunk(m.Labels, m.Width) {
		labels = append(labels, row[0], row[m.Width-1])
	}
	return labels
}

// Commonest returns the lowest of the most frequent labels.
func Commonest(labels []uint16) uint16 {
	counts := make([]int, math.MaxUint16+1)
	for _, label := range labels {
		counts[label]++
	}
	return uint16(slices.Index(counts, slices.Max(counts)))
}
