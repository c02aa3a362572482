package edits

import (
	"image"
	"math"
	"slices"
	"strings"
)

// MarkBackground marks the unlocked segments that lie mostly on those labels of an automatic result, and no others of them.
func (s State) MarkBackground(cut Map, background []int) State {
	on, areas := s.Mask.Combine(cut, func(label, under uint16) uint16 {
		if slices.Contains(background, int(under)) {
			return label
		}
		return 0
	}).Areas(), s.Mask.Areas()
	s.Segments = slices.Clone(s.Segments)
	for i, segment := range s.Segments {
		if label := int(segment.Label); !segment.Locked {
			s.Segments[i].Background = label < len(on) && 2*on[label] > areas[label]
		}
	}
	return s
}

// Background returns the segment that the others lie on: one that is called or marked so, or else the one that has most
// of the picture's edge.
func (s State) Background() uint16 {
	if i := slices.IndexFunc(s.Segments, func(s Segment) bool { return strings.EqualFold(s.Name, "background") }); i >= 0 {
		return s.Segments[i].Label
	} else if labels := s.Uncounted(); labels != nil {
		return uint16(labels[0])
	}
	edge, best := make([]int, math.MaxUint16+1), uint16(0)
	for y, row := range s.Mask {
		edge[row[0].Label]++
		edge[row[len(row)-1].Label]++
		if y == 0 || y == len(s.Mask)-1 {
			zip(row, row, func(start, end int, label, _ uint16) { edge[label] += end - start })
		}
	}
	for _, segment := range s.Segments {
		if edge[segment.Label] > edge[best] {
			best = segment.Label
		}
	}
	return best
}

// Foreground returns a picture that is black at the hidden segments, or if there are none at the Background.
func (s State) Foreground() image.Image {
	behind := uint16(0)
	if !slices.ContainsFunc(s.Segments, func(s Segment) bool { return s.Hidden }) {
		behind = s.Background()
	}
	return s.Mask.Relabel(func(label uint16) uint16 {
		if segment, _ := s.Segment(label); segment.Hidden || label == behind {
			return 0
		}
		return min(label, 1)
	}).Mask().Image()
}

// Uncounted returns the labels that lie around instances. Files from before segments were marked so are judged by their look.
func (s State) Uncounted() (labels []int) {
	for _, segment := range s.Segments {
		if segment.Background {
			labels = append(labels, int(segment.Label))
		}
	}
	if labels != nil || s.Mode != "" {
		return labels
	}
	if ground := s.Mask.Look().Background; ground != 0 {
		return []int{ground}
	}
	return nil
}
