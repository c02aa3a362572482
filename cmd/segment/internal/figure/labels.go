package figure

import (
	"image"
	"image/color"
	"math"

	"github.com/spectralseg/spectralseg/segment/mask"
)

// Labels returns a picture of m with each label in its colour. That is m.Image, unless there are too many labels for
// a palette: as 16-bit grey they would all look black.
func Labels(picture image.Image, m *mask.Mask) (image.Image, error) {
	if paletted, ok := m.Image().(*image.Paletted); ok {
		return paletted, nil
	}
	return mask.Overlay(picture, m, mask.OverlayOptions{Alpha: new(1.0)})
}

// Tints returns the colours of the labels from 1. Higher labels repeat them.
func Tints() color.Palette {
	highest := mask.Mask{Width: 1, Height: 1, Labels: []uint16{math.MaxUint8}}
	return highest.Image().(*image.Paletted).Palette[1:]
}
