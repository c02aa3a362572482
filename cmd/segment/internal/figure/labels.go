package figure

import (
	"image"
	"image/color"

	"github.com/spectralseg/spectralseg/internal/look"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// groundInk is unlike every tint, and unlike the black of pixels that are left out.
var groundInk = color.RGBA{0xf2, 0xf2, 0xf2, 0xff}

// Labels returns a picture of m with each label in the overlay's colour, and a plain ground if there is one.
// It also reports whether that looks like m.Image, which above 255 labels is 16-bit grey and all but black.
func Labels(m *mask.Mask, classes bool) (img image.Image, likeTheMask bool) {
	l := look.Of(m.Labels, m.Width).ForClasses(classes)
	if l.Background == 0 && len(l.Recolored) == 0 {
		if paletted, ok := m.Image().(*image.Paletted); ok {
			return paletted, true
		}
	}
	colored := image.NewNRGBA(image.Rect(0, 0, m.Width, m.Height))
	for i := 0; i < len(m.Labels); {
		c, end := KeyColor(l, int(m.Labels[i])), runs.End(m.Labels, i)
		for ; i < end; i++ {
			*(*[4]uint8)(colored.Pix[4*i:]) = [4]uint8{c.R, c.G, c.B, c.A}
		}
	}
	return colored, false
}

// KeyColor returns the colour in which [Labels] shows a label.
func KeyColor(l *look.Look, label int) color.RGBA {
	if label != 0 && label == l.Background {
		return groundInk
	}
	return l.Color(label)
}
