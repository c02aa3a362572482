package inputs

import (
	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/segment/imagefile"
)

// Tags returns what a picture's outputs inherit from it.
func Tags(p *imagefile.Picture) imagetags.Tags {
	r := imagetags.Resolution{X: p.Resolution.X, Y: p.Resolution.Y}
	if x, y := p.Resolution.PerMeter(); x > 0 {
		r = imagetags.Resolution{X: x, Y: y, InMeters: true}
	}
	return imagetags.Tags{Profile: p.Profile, Resolution: r}
}
