package edits

import (
	"cmp"
	"slices"
	"sort"

	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Map is a full-size mask held as runs, so that work on it grows with its outlines and not with its pixels.
// It never changes once made, which lets the steps of a history share the rows that they have in common.
type Map []Row

// A Row covers a picture's width, from left to right.
type Row []Run

// A Run is a stretch of one label that starts where the run before it ends.
type Run struct {
	End   int32
	Label uint16
}

// Extend returns the row with the label up to column end, unless it already reaches that far.
func (r Row) Extend(end int, label uint16) Row {
	switch {
	case end <= r.width():
	case len(r) > 0 && r[len(r)-1].Label == label:
		r[len(r)-1].End = int32(end)
	default:
		r = append(r, Run{int32(end), label})
	}
	return r
}

func (r Row) width() int {
	if len(r) == 0 {
		return 0
	}
	return int(r[len(r)-1].End)
}

// Blank returns a map of label 0.
func Blank(width, height int) Map { return slices.Repeat(Map{{{End: int32(width)}}}, height) }

// Compress returns the runs of m.
func Compress(m *mask.Mask) Map {
	rows := make(Map, m.Height)
	parallel.Ranges(m.Height, 64, func(lo, hi int) {
		var row Row
		for y := lo; y < hi; y++ {
			labels := m.Labels[y*m.Width:][:m.Width]
			for row = row[:0]; row.width() < m.Width; {
				row = row.Extend(runs.End(labels, row.width()), labels[row.width()])
			}
			rows[y] = slices.Clone(row)
		}
	})
	return rows
}

// Mask undoes Compress.
func (m Map) Mask() *mask.Mask {
	out := mask.New(m.Width(), len(m))
	for y, row := range m {
		labels, start := out.Labels[y*out.Width:], int32(0)
		for _, run := range row {
			runs.Fill(labels[start:run.End], run.Label)
			start = run.End
		}
	}
	return out
}

// Equal reports whether two maps have the same labels everywhere.
func (m Map) Equal(other Map) bool { return slices.EqualFunc(m, other, slices.Equal) }

// Over returns m, with another map's labels where it has 0. That may be nil.
func (m Map) Over(under Map) Map {
	if under == nil {
		return m
	}
	return m.Combine(under, func(a, b uint16) uint16 { return cmp.Or(a, b) })
}

// IsBlank reports whether every pixel has label 0.
func (m Map) IsBlank() bool { return len(m.Areas()) == 1 }

// Width returns the number of columns.
func (m Map) Width() int { return m[0].width() }

// At returns the label of a pixel, or 0 outside the picture.
func (m Map) At(x, y int) uint16 {
	if y < 0 || y >= len(m) || x < 0 || x >= m.Width() {
		return 0
	}
	row := m[y]
	return row[sort.Search(len(row), func(i int) bool { return int(row[i].End) > x })].Label
}

// Combine returns the map that has rule(a, b) wherever m has label a and other has label b.
func (m Map) Combine(other Map, rule func(a, b uint16) uint16) Map {
	out := slices.Clone(m)
	var row Row
	for y := range m {
		row = row[:0]
		zip(m[y], other[y], func(_, end int, a, b uint16) { row = row.Extend(end, rule(a, b)) })
		if !slices.Equal(row, m[y]) {
			out[y] = slices.Clone(row)
		}
	}
	return out
}

// fill gives the label to the pixels at which area is not 0.
func (m Map) fill(area Map, label uint16) Map {
	return m.Combine(area, func(old, inside uint16) uint16 {
		if inside != 0 {
			return label
		}
		return old
	})
}

// Relabel returns the map with each label replaced.
func (m Map) Relabel(rule func(uint16) uint16) Map {
	return m.Combine(m, func(label, _ uint16) uint16 { return rule(label) })
}

// zip visits each stretch in which neither row changes its label.
func zip(a, b Row, visit func(start, end int, a, b uint16)) {
	for start := int32(0); len(a) > 0 && len(b) > 0; {
		end := min(a[0].End, b[0].End)
		visit(int(start), int(end), a[0].Label, b[0].Label)
		if a[0].End == end {
			a = a[1:]
		}
		if b[0].End == end {
			b = b[1:]
		}
		start = end
	}
}

// Areas counts the pixels of each label from 0 to the highest in use.
func (m Map) Areas() []int {
	areas := []int{0}
	for _, row := range m {
		start := int32(0)
		for _, run := range row {
			if missing := int(run.Label) + 1 - len(areas); missing > 0 {
				areas = append(areas, make([]int, missing)...)
			}
			areas[run.Label] += int(run.End - start)
			start = run.End
		}
	}
	return areas
}

// Look returns how the map is drawn.
func (m Map) Look() *look.Look {
	return look.OfRuns(m.Width(), len(m), func(dst []look.Run, y int) []look.Run {
		for _, run := range m[y] {
			dst = append(dst, look.Run(run))
		}
		return dst
	})
}
