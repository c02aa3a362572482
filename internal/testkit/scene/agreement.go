package scene

import (
	"cmp"
	"maps"
	"slices"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// Agreement returns the share of pixels on which two masks agree once their labels are paired one to one,
// the largest overlaps first.
func Agreement(a, b *mask.Mask) float64 {
	overlaps := map[[2]uint16]int{}
	for i, label := range a.Labels {
		overlaps[[2]uint16{label, b.Labels[i]}]++
	}
	pairs := slices.SortedFunc(maps.Keys(overlaps), func(p, q [2]uint16) int {
		return cmp.Or(overlaps[q]-overlaps[p], slices.Compare(p[:], q[:]))
	})
	agreeing, takenA, takenB := 0, map[uint16]bool{}, map[uint16]bool{}
	for _, p := range pairs {
		if !takenA[p[0]] && !takenB[p[1]] {
			agreeing, takenA[p[0]], takenB[p[1]] = agreeing+overlaps[p], true, true
		}
	}
	return float64(agreeing) / float64(len(a.Labels))
}
