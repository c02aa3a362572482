// Package mask holds the label map that every segmentation method returns, and what can be made of one: a picture
// to save, an overlay, a table of regions, and scores against a reference.
package mask

import (
	"cmp"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/runs"
)

// A Mask gives each pixel of a picture the label of its segment. A segment may be in several pieces.
type Mask struct {
	Width, Height int
	// Labels holds the label of pixel (x, y) at y*Width+x, counting from the picture's top left corner.
	// Label 0 marks pixels that were left out.
	Labels []uint16
}

const (
	maxLabel = math.MaxUint16
	// grain is the number of pixels that one thread takes at a time.
	grain = 1 << 18
	// maxParts bounds the pieces of work that each keep a table of all labels.
	maxParts = 16
)

// New returns a mask with every pixel left out. A negative size counts as zero.
func New(width, height int) *Mask {
	width, height = max(width, 0), max(height, 0)
	return &Mask{Width: width, Height: height, Labels: make([]uint16, width*height)}
}

// check reports a mask that is missing, empty or at odds with its own size.
func (m *Mask) check() error {
	if m == nil || m.Width <= 0 || m.Height <= 0 {
		return fault.In("mask", "the mask is empty")
	}
	if len(m.Labels)/m.Width != m.Height || len(m.Labels)%m.Width != 0 {
		return fault.In("mask", "%d labels for %d x %d pixels", len(m.Labels), m.Width, m.Height)
	}
	return nil
}

func (m *Mask) row(y int) []uint16 { return m.Labels[y*m.Width:][:m.Width] }

// Segments returns the number of distinct labels other than 0.
func (m *Mask) Segments() int { return len(present(m.census())) }

// SortByArea renumbers the segments 1, 2, ... from the largest to the smallest. Of two with equal areas, the one
// that starts first in reading order comes first. Label 0 stays as it is.
func (m *Mask) SortByArea() {
	census := m.census()
	order := present(census)
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(census[b].area-census[a].area, census[a].first-census[b].first)
	})
	renamed := make([]uint16, len(census))
	for rank, label := range order {
		renamed[label] = uint16(rank + 1)
	}
	parallel.Ranges(len(m.Labels), grain, func(lo, hi int) {
		labels := m.Labels[:hi]
		for lo < hi {
			end := runs.End(labels, lo)
			if to := renamed[labels[lo]]; to != labels[lo] {
				runs.Fill(labels[lo:end], to)
			}
			lo = end
		}
	})
}

// A tally is the number of pixels with some label, and the index of the first.
type tally struct{ area, first int }

// census returns a tally for each label from 0 to the highest in use.
func (m *Mask) census() []tally {
	size := max(grain, len(m.Labels)/maxParts+1)
	parts := make([][]tally, len(m.Labels)/size+1)
	parallel.Ranges(len(m.Labels), size, func(lo, hi int) {
		var part []tally
		for start := lo; start < hi; {
			end := runs.End(m.Labels[:hi], start)
			part = addTally(part, int(m.Labels[start]), tally{end - start, start})
			start = end
		}
		parts[lo/size] = part
	})
	total := make([]tally, 1)
	for _, part := range parts {
		for label, t := range part {
			total = addTally(total, label, t)
		}
	}
	return total
}

// addTally adds to a label's tally some pixels that come later in reading order.
func addTally(census []tally, label int, t tally) []tally {
	if label >= len(census) {
		census = append(census, make([]tally, label+1-len(census))...)
	}
	if census[label].area == 0 {
		census[label].first = t.first
	}
	census[label].area += t.area
	return census
}

// present lists the labels in use other than 0, ascending.
func present(census []tally) []int {
	var labels []int
	for label, t := range census {
		if label > 0 && t.area > 0 {
			labels = append(labels, label)
		}
	}
	return labels
}
