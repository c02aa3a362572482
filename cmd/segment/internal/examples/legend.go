package examples

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/edits"
	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/classes"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// sameInk is the L*a*b* distance within which the strokes on two pictures have one colour.
const sameInk = 12

// A Class is a label that means the same in every picture.
type Class struct {
	Label uint16 `json:"label"`
	Name  string `json:"name,omitempty"`

	ink *[3]float32 // of its strokes, if they are painted in a colour
}

// A Legend lists the classes by ascending label.
type Legend []Class

// Name returns what a class is called, which is never empty.
func (l Legend) Name(label uint16) string {
	if i := l.index(label); i >= 0 && l[i].Name != "" {
		return l[i].Name
	}
	return fmt.Sprint("class ", label)
}

// Has reports whether a label is a class.
func (l Legend) Has(label uint16) bool { return l.index(label) >= 0 }

// Rename refuses the name of another class.
func (l Legend) Rename(label uint16, name string) error {
	if slices.ContainsFunc(l, func(c Class) bool { return c.Label != label && l.Name(c.Label) == name }) {
		return fmt.Errorf("another class is called %q", name)
	}
	if i := l.index(label); i >= 0 {
		l[i].Name = name
	}
	return nil
}

func (l Legend) index(label uint16) int {
	return slices.IndexFunc(l, func(c Class) bool { return c.Label == label })
}

// Add returns the label of a new class: its own if that is free, or else the lowest that is.
func (l *Legend) Add(c Class) (uint16, error) {
	if len(*l) == classes.MostClasses {
		return 0, fmt.Errorf("that makes more than %d classes", classes.MostClasses)
	}
	for free := uint16(1); c.Label == 0 || l.index(c.Label) >= 0; free++ {
		c.Label = free
	}
	*l = append(slices.Clip(*l), c)
	slices.SortFunc(*l, func(a, b Class) int { return int(a.Label) - int(b.Label) })
	return c.Label, nil
}

// adopt returns the label here of each class of one file. A class is known by its name, else by its ink, else by its label.
func (l *Legend) adopt(found []Class) (labels []uint16, err error) {
	for _, c := range found {
		free := func(known Class) bool { return !slices.Contains(labels, known.Label) }
		i := slices.IndexFunc(*l, func(known Class) bool {
			return c.Name != "" && c.Name == known.Name ||
				c.ink != nil && known.ink != nil && free(known) && cielab.SquaredDistance(*c.ink, *known.ink) < sameInk*sameInk
		})
		if j := l.index(c.Label); i < 0 && j >= 0 && free((*l)[j]) && (c.Name == "" || (*l)[j].Name == "") && (c.ink == nil || (*l)[j].ink == nil) {
			i = j
		}
		if i < 0 {
			label, err := l.Add(c)
			if err != nil {
				return nil, err
			}
			i = l.index(label)
		}
		known := &(*l)[i]
		known.Name, known.ink, labels = cmp.Or(known.Name, c.Name), cmp.Or(known.ink, c.ink), append(labels, known.Label)
	}
	return labels, nil
}

// AdoptEdits returns the pixels that the user marked in the editor, with the labels of their classes.
func (l *Legend) AdoptEdits(s edits.State) (edits.Map, error) {
	marked := s.Marked()
	var found []Class
	for _, segment := range edits.New(marked).Segments {
		segment, _ = s.Segment(segment.Label)
		found = append(found, Class{Label: segment.Label, Name: segment.Name})
	}
	labels, err := l.adopt(found)
	if err != nil {
		return nil, err
	}
	renamed := map[uint16]uint16{}
	for i, c := range found {
		renamed[c.Label] = labels[i]
	}
	return marked.Relabel(func(label uint16) uint16 { return renamed[label] }), nil
}

// adoptStrokes is AdoptEdits for a picture of strokes. A label image's values are the labels that its classes ask for.
func (l *Legend) adoptStrokes(img image.Image) (edits.Map, error) {
	m, colors, err := mask.ReadStrokes(img)
	if err != nil {
		return nil, err
	}
	found, numbers := make([]Class, len(colors)), StoredNumbers(img, m, len(colors))
	isLabelImage := !slices.ContainsFunc(numbers, func(v float64) bool { return v < 1 || v > math.MaxUint16 || v != math.Trunc(v) })
	for i, c := range colors {
		if isLabelImage {
			found[i].Label = uint16(numbers[i])
		}
		if _, hasPalette := img.(*image.Paletted); !isLabelImage || hasPalette && !isGray(c) {
			found[i].ink = new(cielab.FromSRGB(float32(c.R), float32(c.G), float32(c.B)))
		}
	}
	labels, err := l.adopt(found)
	if err != nil {
		return nil, err
	}
	labels = slices.Insert(labels, 0, 0)
	return edits.Compress(m).Relabel(func(label uint16) uint16 { return labels[label] }), nil
}

func isGray(c color.NRGBA) bool { return c.R == c.G && c.G == c.B }

// StoredNumbers returns the number that img holds under each label from 1, or 0 where that is not one finite number.
func StoredNumbers(img image.Image, m *mask.Mask, labels int) []float64 {
	numbers, seen := make([]float64, labels+1), make([]bool, labels+1)
	for i, label := range m.Labels {
		if label == 0 || seen[label] && numbers[label] == 0 {
			continue
		}
		v := raster.Number(img, i%m.Width, i/m.Width)
		if math.IsNaN(v) || math.IsInf(v, 0) || seen[label] && v != numbers[label] {
			v = 0
		}
		numbers[label], seen[label] = v, true
	}
	return numbers[1:]
}
