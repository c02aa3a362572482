// Package edits holds a mask that is corrected by hand: the corrections, and the file that stores their outcome.
package edits

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const longestName = 200

// A State is a mask at one step of its editing. Corrections return a new State, and leave the old one as it is.
type State struct {
	// K is the number of segments last asked of the method, or 0 if it chose.
	K int `json:"k"`
	Recipe
	// Segments lists the labels of Mask other than 0, ascending.
	Segments []Segment `json:"segments"`
	Mask     Map       `json:"mask"`
	// Painted is 1 at the pixels that a brush or stroke covered. The random walker leaves those alone.
	Painted Map `json:"painted"`
}

// A Recipe says which graph the automatic result was asked from.
type Recipe struct {
	// Objects says whether it was asked to use the transformer.
	Objects bool `json:"objects"`
	// Mode is the name of the mode that the user chose on the page, or empty for that of the flags.
	Mode string `json:"mode,omitempty"`
}

// ClassesMode is the Recipe.Mode in which the labels mean the same in every picture, and all but the paint is predicted.
const ClassesMode = "classes"

// A Segment is what is known of a label besides its pixels.
type Segment struct {
	Label uint16 `json:"label"`
	Name  string `json:"name,omitempty"`
	// Locked keeps the segment as it is when the picture is cut anew. Every correction locks the segment that it makes.
	Locked bool `json:"locked,omitempty"`
	// Hidden leaves it out of the overlay.
	Hidden bool `json:"hidden,omitempty"`
	// Background marks what lies around the instances of a counted picture.
	Background bool `json:"background,omitempty"`
}

// New returns the state of a mask with no corrections.
func New(m Map) State {
	return State{Painted: Blank(m.Width(), len(m))}.withMask(m)
}

// withMask replaces the mask, and lists just the segments that it has.
func (s State) withMask(m Map) State {
	segments := []Segment{}
	for label, area := range m.Areas() {
		if label > 0 && area > 0 {
			segment, _ := s.Segment(uint16(label))
			segments = append(segments, segment)
		}
	}
	s.Mask, s.Segments = m, segments
	return s
}

func (s State) find(label uint16) (int, bool) {
	return slices.BinarySearchFunc(s.Segments, label, func(s Segment, label uint16) int { return cmp.Compare(s.Label, label) })
}

// Segment returns the segment with a label, and whether the mask has it.
func (s State) Segment(label uint16) (Segment, bool) {
	if i, ok := s.find(label); ok {
		return s.Segments[i], true
	}
	return Segment{Label: label}, false
}

// With changes what is known of those segments that the mask has.
func (s State) With(labels []uint16, change func(*Segment)) State {
	s.Segments = slices.Clone(s.Segments)
	for _, label := range labels {
		if i, ok := s.find(label); ok {
			change(&s.Segments[i])
		}
	}
	return s
}

// FreeLabel returns the lowest label that is not in use.
func (s State) FreeLabel() (uint16, error) {
	for i, segment := range s.Segments {
		if int(segment.Label) != i+1 {
			return uint16(i + 1), nil
		}
	}
	if len(s.Segments) == math.MaxUint16 {
		return 0, errors.New("a mask holds no more segments")
	}
	return uint16(len(s.Segments) + 1), nil
}

// Merge joins segments to the first of them, which takes the first name that any has.
func (s State) Merge(labels []uint16) State {
	joined, name, background := make([]bool, math.MaxUint16+1), "", false
	for _, label := range labels {
		segment, _ := s.Segment(label)
		joined[label], name, background = true, cmp.Or(name, segment.Name), background || segment.Background
	}
	return s.withMask(s.Mask.Relabel(func(label uint16) uint16 {
		if joined[label] {
			return labels[0]
		}
		return label
	})).With(labels[:1], func(s *Segment) { s.Name, s.Locked, s.Background = name, true, background })
}

// Only returns label 1 at a segment's pixels.
func (s State) Only(label uint16) Map {
	return s.Mask.Relabel(func(other uint16) uint16 { return 1 - min(other^label, 1) })
}

// Give hands an area to a segment, which may be new.
func (s State) Give(area Map, label uint16) State {
	return s.withMask(s.Mask.fill(area, label)).With([]uint16{label}, func(s *Segment) { s.Locked, s.Hidden = true, false })
}

// Paint is Give for an area that the user covered.
func (s State) Paint(area Map, label uint16) State {
	s.Painted = s.Painted.fill(area, 1)
	return s.Give(area, label)
}

// Erase leaves an area out of every segment.
func (s State) Erase(area Map) State {
	s.Painted = s.Painted.fill(area, 0)
	return s.withMask(s.Mask.fill(area, 0))
}

// Equal reports whether two states are the same in everything.
func (s State) Equal(t State) bool {
	return s.K == t.K && s.Recipe == t.Recipe && slices.Equal(s.Segments, t.Segments) && s.Mask.Equal(t.Mask) && s.Painted.Equal(t.Painted)
}

// ByArea renumbers the segments 1, 2, ... from the largest to the smallest, as in every saved mask.
// Segments of equal area keep their order, and classes their labels.
func (s State) ByArea() State {
	if s.Mode == ClassesMode {
		return s
	}
	areas := s.Mask.Areas()
	s.Segments = slices.Clone(s.Segments)
	slices.SortStableFunc(s.Segments, func(a, b Segment) int { return cmp.Compare(areas[b.Label], areas[a.Label]) })
	renamed := make([]uint16, len(areas))
	for i, segment := range s.Segments {
		renamed[segment.Label], s.Segments[i].Label = uint16(i+1), uint16(i+1)
	}
	s.Mask = s.Mask.Relabel(func(label uint16) uint16 { return renamed[label] })
	return s
}

// Marked returns the labels that are the user's word: at the painted pixels, and of whole segments that were named.
func (s State) Marked() Map {
	return s.Mask.Combine(s.Painted, func(label, painted uint16) uint16 {
		if segment, _ := s.Segment(label); painted == 0 && (segment.Name == "" || s.Mode == ClassesMode) {
			return 0
		}
		return label
	})
}

// Names returns the name of each label that has one.
func (s State) Names() map[int]string {
	names := map[int]string{}
	for _, segment := range s.Segments {
		if segment.Name != "" {
			names[int(segment.Label)] = segment.Name
		}
	}
	return names
}

// CheckName refuses a name that would not fit on one line.
func CheckName(name string) error {
	if utf8.RuneCountInString(name) > longestName || strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("a name has at most %d characters, and no control characters", longestName)
	}
	return nil
}
