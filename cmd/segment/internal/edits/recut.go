package edits

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// sliverShare is the share of both an old and a new segment below which their overlap may be a mere sliver.
const sliverShare = 0.03

// crumbShare is the share of the picture below which a piece that a locked segment has cut off is no segment, unless the
// cut has others that small.
const crumbShare = 0.0005

// An overlap is where a segment of the old mask meets one of the new cut.
type overlap struct{ old, cut uint16 }

// Recut lays a new automatic result under the corrections: locked segments and erased pixels stay, and the rest
// follows the cut. A new segment inherits the label of the old one that it overlaps most, and so keeps its colour.
func (s State) Recut(cut Map) State {
	stays := make([]bool, math.MaxUint16+1)
	stays[0] = true
	for _, segment := range s.Segments {
		stays[segment.Label] = segment.Locked
	}
	labels := s.inherit(cut, stays)
	s.Painted = s.Painted.Combine(s.Mask, func(painted, label uint16) uint16 {
		if stays[label] {
			return painted
		}
		return 0
	})
	m := s.Mask.Combine(cut, func(old, cut uint16) uint16 {
		if stays[old] {
			return old
		}
		return labels[overlap{old, cut}]
	})
	if !slices.ContainsFunc(s.Segments, func(s Segment) bool { return s.Locked }) {
		return s.withMask(m)
	}
	smallest := slices.Min(append(slices.DeleteFunc(cut.Areas()[1:], func(area int) bool { return area == 0 }), math.MaxInt))
	return s.withMask(m.withoutCrumbs(stays, min(smallest/2, max(16, int(crumbShare*float64(len(m)*m.Width()))))))
}

// inherit returns the label of each overlap whose old segment does not stay.
func (s State) inherit(cut Map, stays []bool) map[overlap]uint16 {
	oldAreas, cutAreas := s.Mask.Areas(), cut.Areas()
	areas, underLock := map[overlap]int{}, make([]bool, len(cutAreas))
	for y := range cut {
		zip(s.Mask[y], cut[y], func(start, end int, old, cut uint16) {
			if !stays[old] {
				areas[overlap{old, cut}] += end - start
			} else if old != 0 {
				underLock[cut] = true
			}
		})
	}
	largestFirst := slices.SortedFunc(maps.Keys(areas), func(a, b overlap) int {
		return cmp.Or(cmp.Compare(areas[b], areas[a]), cmp.Compare(a.old, b.old), cmp.Compare(a.cut, b.cut))
	})

	taken, labelOf := slices.Clone(stays), make([]uint16, len(cutAreas))
	heir, owner := map[uint16]uint16{}, make([]uint16, len(largestFirst)) // labels of the cut
	for i, o := range largestFirst {
		if _, known := heir[o.old]; !known {
			heir[o.old] = o.cut
		}
		// Where the cut draws a locked segment's outline a little differently, the rim joins the segment beside it.
		if owner[i] = o.cut; underLock[o.cut] && float64(areas[o]) < sliverShare*float64(min(oldAreas[o.old], cutAreas[o.cut])) {
			owner[i] = heir[o.old]
		}
		if owner[i] != 0 && labelOf[owner[i]] == 0 && !taken[o.old] {
			labelOf[owner[i]], taken[o.old] = o.old, true
		}
	}
	labels, free := make(map[overlap]uint16, len(areas)), 1
	for i, o := range largestFirst {
		if owner[i] != 0 && labelOf[owner[i]] == 0 {
			for free < math.MaxUint16 && taken[free] {
				free++
			}
			labelOf[owner[i]], taken[free] = uint16(free), true
		}
		labels[o] = labelOf[owner[i]]
	}
	return labels
}
