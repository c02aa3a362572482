package mask

import (
	"cmp"
	"maps"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/runs"
)

const (
	// leastOverlap is the share of the smaller of two segments that they must have in common to be one instance.
	leastOverlap = 0.25
	// Two instances touch where a section shrinks to under waistShare of its largest, and then grows by waistGrowth.
	waistShare, waistGrowth = 1.0 / 3, 1.5
)

// LinkedBackground is the label that a [Linker] gives to what lies around the instances.
const LinkedBackground = 1

// A Linker lets instances keep their labels from page to page of a stack or a time-lapse. The zero value is ready to use.
type Linker struct {
	// Slices says that the pages are sections. Two instances that touch, one above the other, are then parted at their waist.
	Slices bool

	instances int
	sequences map[int]*sequence
}

// A sequence holds its last page, as runs, and the instances in that.
type sequence struct {
	width  int
	ends   []int
	labels []uint16
	tracks map[uint16]track
}

// A track holds the area of an instance's last section, of its largest, and of its smallest since that.
type track struct{ area, largest, waist int }

func (t track) with(area int) track {
	if area >= t.largest {
		return track{area, area, area}
	}
	return track{area, t.largest, min(t.waist, area)}
}

func (t track) endsBefore(area int) bool {
	return float64(t.waist) < waistShare*float64(t.largest) && float64(area) > waistGrowth*float64(t.waist)
}

// Instances returns the number of instances so far. Their labels count from 2.
func (l *Linker) Instances() int { return l.instances }

// Link renumbers the segments of m, which is the next page of a sequence. A file may have several, such as the stacks of
// its time points, under any numbers; they share no label.
//
// The labels in background become [LinkedBackground]. Of the rest, the pairs that overlap most between the last page and this
// are the same instance, and every other segment gets a new label.
func (l *Linker) Link(m *Mask, background []int, number int) error {
	if err := m.check(); err != nil {
		return err
	}
	census, last := m.census(), l.sequences[number]
	renamed := make([]uint16, len(census))
	for _, label := range background {
		if label > 0 && label < len(renamed) {
			renamed[label] = LinkedBackground
		}
	}
	next := &sequence{width: m.Width, tracks: map[uint16]track{}}
	for _, o := range last.overlaps(m) {
		t, area := last.tracks[o.old], census[o.label].area
		isApart := float64(o.area) < leastOverlap*float64(min(t.area, area)) || l.Slices && t.endsBefore(area)
		if _, taken := next.tracks[o.old]; !taken && renamed[o.label] == 0 && !isApart {
			renamed[o.label], next.tracks[o.old] = o.old, t.with(area)
		}
	}
	for _, label := range present(census) {
		if renamed[label] != 0 {
			continue
		} else if l.instances+LinkedBackground == maxLabel {
			return fault.In("mask", "the pages have more than the %d instances that a mask can number", l.instances)
		}
		l.instances++
		renamed[label] = uint16(l.instances + LinkedBackground)
		next.tracks[renamed[label]] = track{}.with(census[label].area)
	}
	for start := 0; start < len(m.Labels); {
		end, label := runs.End(m.Labels, start), renamed[m.Labels[start]]
		runs.Fill(m.Labels[start:end], label)
		next.ends, next.labels, start = append(next.ends, end), append(next.labels, label), end
	}
	if l.sequences == nil {
		l.sequences = map[int]*sequence{}
	}
	l.sequences[number] = next
	return nil
}

type overlap struct {
	old, label uint16
	area       int
}

// overlaps lists where the instances meet the segments of the next page, the largest first. Pages of two sizes meet nowhere.
func (s *sequence) overlaps(m *Mask) []overlap {
	if s == nil || s.width != m.Width || s.ends[len(s.ends)-1] != len(m.Labels) {
		return nil
	}
	areas, start := map[overlap]int{}, 0
	for i, end := range s.ends {
		for start < end {
			stop := runs.End(m.Labels[:end], start)
			if s.labels[i] > LinkedBackground && m.Labels[start] != 0 {
				areas[overlap{old: s.labels[i], label: m.Labels[start]}] += stop - start
			}
			start = stop
		}
	}
	all := slices.Collect(maps.Keys(areas))
	for i, o := range all {
		all[i].area = areas[o]
	}
	slices.SortFunc(all, func(a, b overlap) int {
		return cmp.Or(b.area-a.area, cmp.Compare(a.old, b.old), cmp.Compare(a.label, b.label))
	})
	return all
}
