package mask

import (
	"maps"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/runs"
)

// Scores measure how well a mask agrees with a reference, by the rules of the BSDS500 region benchmark
// (Arbeláez, Maire, Fowlkes and Malik, 2011). With several references for a picture, average their scores.
type Scores struct {
	// Covering is the mean, over the reference's regions weighted by area, of each one's best intersection over
	// union with a segment. 1 is best.
	Covering float64
	// PRI is the Rand index: the share of pairs of pixels that both masks put together or both put apart. Its mean
	// over several references is the probabilistic Rand index. 1 is best.
	PRI float64
	// VI is the variation of information, in bits. 0 is best.
	VI float64
}

// Compare scores m against a reference of the same size. The numbering of the labels does not matter, and label 0
// counts as a region like any other.
func Compare(m, truth *Mask) (Scores, error) {
	for _, each := range []*Mask{m, truth} {
		if err := each.check(); err != nil {
			return Scores{}, err
		}
	}
	if m.Width != truth.Width || m.Height != truth.Height {
		return Scores{}, fault.In("mask", "the reference is %d x %d pixels, but the mask is %d x %d",
			truth.Width, truth.Height, m.Width, m.Height)
	}
	n := float64(len(m.Labels))
	ours, theirs := m.census(), truth.census()
	bestOverlap := make([]float64, len(theirs))
	var scores Scores
	var disagreeing float64
	joint := intersections(m.Labels, truth.Labels)
	for _, pair := range slices.Sorted(maps.Keys(joint)) { // a fixed order of summation
		label, reference := pair>>16, pair&maxLabel
		both, a, b := float64(joint[pair]), float64(ours[label].area), float64(theirs[reference].area)
		bestOverlap[reference] = max(bestOverlap[reference], both/(a+b-both))
		disagreeing += both * (a + b - 2*both) / 2
		scores.VI += both / n * math.Log2(a/both*b/both)
	}
	for reference, overlap := range bestOverlap {
		scores.Covering += overlap * float64(theirs[reference].area)
	}
	scores.Covering /= n
	scores.PRI = 1 - disagreeing/max(n*(n-1)/2, 1)
	return scores, nil
}

// intersections counts the pixels for each pair of labels that occurs, keyed by a<<16 | b.
func intersections(a, b []uint16) map[uint32]int {
	joint := map[uint32]int{}
	for start := 0; start < len(a); {
		for outer := runs.End(a, start); start < outer; {
			end := runs.End(b[:outer], start)
			joint[uint32(a[start])<<16|uint32(b[start])] += end - start
			start = end
		}
	}
	return joint
}
