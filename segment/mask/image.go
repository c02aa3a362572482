package mask

import (
	"image"
	"image/color"
	"math"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/runs"
)

// Image returns the mask as a picture whose stored values are the labels. It is an [image.Paletted], with black for
// label 0 and a colour of its own for each other, or an [image.Gray16] if any label is above 255.
func (m *Mask) Image() image.Image {
	bounds := image.Rect(0, 0, m.Width, m.Height)
	highest := len(m.census()) - 1
	if highest > math.MaxUint8 {
		img := image.NewGray16(bounds)
		for i, label := range m.Labels[:min(len(m.Labels), len(img.Pix)/2)] {
			img.Pix[2*i], img.Pix[2*i+1] = uint8(label>>8), uint8(label)
		}
		return img
	}
	palette := make(color.Palette, highest+1)
	for label := range palette {
		palette[label] = look.Tint(label)
	}
	img := image.NewPaletted(bounds, palette)
	parallel.Ranges(min(len(m.Labels), len(img.Pix)), grain, func(lo, hi int) {
		for lo < hi {
			end := runs.End(m.Labels[:hi], lo)
			runs.Fill(img.Pix[lo:end], uint8(m.Labels[lo]))
			lo = end
		}
	})
	return img
}

// FromImage reads a mask from a picture. In a paletted or grey picture the stored value is the label, so FromImage
// undoes [Mask.Image]. In any other, black and fully transparent pixels get label 0 and each further colour is one
// label, numbered in reading order. Colours must match exactly: for painted pictures see [FromStrokes].
func FromImage(img image.Image) (*Mask, error) {
	if img == nil || img.Bounds().Empty() {
		return nil, fault.In("mask", "the picture is empty")
	}
	m := New(img.Bounds().Dx(), img.Bounds().Dy())
	switch img := img.(type) {
	case *image.Paletted:
		m.readBytes(img.Pix, img.Stride)
	case *image.Gray:
		m.readBytes(img.Pix, img.Stride)
	case *image.Gray16:
		for y := range m.Height {
			row, pix := m.row(y), img.Pix[y*img.Stride:]
			for x := range row {
				row[x] = uint16(pix[2*x])<<8 | uint16(pix[2*x+1])
			}
		}
	default:
		if err := m.readColors(img); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m *Mask) readBytes(pix []uint8, stride int) {
	for y := range m.Height {
		row := m.row(y)
		for x, v := range pix[y*stride:][:m.Width] {
			row[x] = uint16(v)
		}
	}
}

func (m *Mask) readColors(img image.Image) error {
	at := func(x, y int) color.RGBA64 { return color.RGBA64Model.Convert(img.At(x, y)).(color.RGBA64) }
	if direct, ok := img.(image.RGBA64Image); ok {
		at = direct.RGBA64At
	}
	origin := img.Bounds().Min
	labels := map[color.RGBA64]uint16{}
	var last color.RGBA64
	var label uint16
	for i := range m.Labels {
		if c := at(origin.X+i%m.Width, origin.Y+i/m.Width); c != last {
			last, label = c, labels[c]
			if label == 0 && c.R|c.G|c.B != 0 {
				if len(labels) == maxLabel {
					return fault.In("mask", "the picture has more than %d colours, so it is not a label map", maxLabel)
				}
				label = uint16(len(labels) + 1)
				labels[c] = label
			}
		}
		m.Labels[i] = label
	}
	return nil
}
