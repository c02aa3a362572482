package measure

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// voidLabel is what Pascal VOC, Cityscapes and others give the pixels that are not to be scored.
const voidLabel = 255

// VoidNote is the note on a picture whose references seem to use that label so.
const VoidNote = "label 255 was scored as a region, but in these references it seems to mark pixels to leave out; if so, add --ignore 255"

// A reference is a segmentation to score against.
type reference struct {
	*mask.Mask
	ignored []bool // for each pixel, or nil if none is
	hasVoid bool   // voidLabel looks like no region, and is not ignored
}

// readReference takes a stack's page for the same page of its picture, and a single page for any.
func readReference(ctx context.Context, path string, size image.Point, opts imagefile.Options, ignore []int) (*reference, error) {
	source, err := imagefile.Open(path)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if opts.Channels = nil; source.Pages() == 1 {
		opts.Page = 0
	}
	file, err := source.Read(ctx, opts)
	if err != nil {
		return nil, err
	}
	if got := file.Image.Bounds().Size(); got != size {
		return nil, fmt.Errorf("its size is %d x %d, but the picture's is %d x %d", got.X, got.Y, size.X, size.Y)
	}
	if file.Lossy {
		return nil, fmt.Errorf("it is a lossy %s file, whose labels are blurred; save the original as PNG", file.Format)
	}
	return newReference(file.Image, ignore)
}

func newReference(img image.Image, ignore []int) (*reference, error) {
	m, storedAt, err := labelsOf(img)
	if err != nil {
		return nil, err
	}
	stored := map[uint16]float64{} // by label
	for i, label := range m.Labels {
		if i == 0 || label != m.Labels[i-1] {
			stored[label] = storedAt(i)
		}
	}
	r, ignored := &reference{Mask: m}, make([]bool, math.MaxUint16+1)
	var scored []float64
	for label, value := range stored {
		if ignored[label] = slices.ContainsFunc(ignore, func(n int) bool { return float64(n) == value }); !ignored[label] {
			scored = append(scored, value)
		}
	}
	if len(scored) == 0 {
		return nil, errors.New("all its pixels are ignored")
	}
	if len(scored) < len(stored) {
		r.ignored = make([]bool, len(m.Labels))
		for i, label := range m.Labels {
			r.ignored[i] = ignored[label]
		}
	}
	// 255 is a region in a mask of black and white, and among greys that are spread out to be seen.
	slices.Sort(scored)
	n := len(scored)
	r.hasVoid = n >= 3 && scored[n-1] == voidLabel && scored[n-2] < voidLabel/2
	return r, nil
}

// labelsOf also returns the function that tells which number the file holds for a pixel, or NaN for a colour.
func labelsOf(img image.Image) (m *mask.Mask, storedAt func(i int) float64, err error) {
	switch img := img.(type) {
	case *raster.Float[float32]:
		return wideLabels(img)
	case *raster.Float[float64]:
		return wideLabels(img)
	}
	m, err = mask.FromImage(img)
	return m, func(i int) float64 { return raster.Number(img, i%m.Width, i/m.Width) }, err
}

// wideLabels numbers the values of a label map that has 32 or 64 bits, as NumPy's have.
func wideLabels[T float32 | float64](img *raster.Float[T]) (*mask.Mask, func(i int) float64, error) {
	if img.Channels > 1 {
		return nil, nil, errors.New("it has several channels of wide numbers, so it is not a label map")
	}
	m, labels := mask.New(img.Width, img.Height), map[T]uint16{}
	for i, value := range img.Pix {
		if math.IsNaN(float64(value)) {
			continue
		}
		if labels[value] == 0 {
			if len(labels) == math.MaxUint16 {
				return nil, nil, fmt.Errorf("it has more than %d values, so it is not a label map", len(labels))
			}
			labels[value] = uint16(len(labels) + 1)
		}
		m.Labels[i] = labels[value]
	}
	return m, func(i int) float64 { return float64(img.Pix[i]) }, nil
}

// scored returns the pixels of m that are not ignored. No score depends on where they lie, so they make one row.
func (r *reference) scored(m *mask.Mask) *mask.Mask {
	if r.ignored == nil {
		return m
	}
	var labels []uint16
	for i, label := range m.Labels {
		if !r.ignored[i] {
			labels = append(labels, label)
		}
	}
	return &mask.Mask{Width: len(labels), Height: 1, Labels: labels}
}

// score averages a mask's scores over the references, and returns nil if there are none.
func score(m *mask.Mask, references []*reference) (*Scores, error) {
	var all []Scores
	for _, r := range references {
		s, err := mask.Compare(r.scored(m), r.scored(r.Mask))
		if err != nil {
			return nil, err
		}
		all = append(all, Scores(s))
	}
	return meanScores(all, nil), nil
}
