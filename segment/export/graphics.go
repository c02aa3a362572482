package export

import (
	"io"

	"github.com/spectralseg/spectralseg/internal/imagetags"
	"github.com/spectralseg/spectralseg/segment/export/internal/labeltiff"
	"github.com/spectralseg/spectralseg/segment/export/internal/svgoverlay"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// WriteTIFF writes the labels, deflated, with the picture's scale and its position on a map, so that they land in place
// in ImageJ and in a GIS. They are bytes with a palette, or have 16 bits if any is above 255.
func WriteTIFF(w io.Writer, p *imagefile.Picture, m *mask.Mask) error {
	return NewStack(w, 1).Add(p, m)
}

// A Stack writes the masks of a file's pages as one TIFF file with 16 bits, and holds none of them.
type Stack struct{ pages *labeltiff.Writer }

// NewStack returns a stack whose file is whole once so many pages have been added.
func NewStack(w io.Writer, pages int) *Stack { return &Stack{labeltiff.NewWriter(w, pages)} }

// Add writes the next page, as [WriteTIFF] does.
func (s *Stack) Add(p *imagefile.Picture, m *mask.Mask) error { return s.pages.Add(m, p) }

// WriteSVG writes the picture, embedded, and over it one path for each segment, with the label as its id.
func WriteSVG(w io.Writer, p *imagefile.Picture, m *mask.Mask, opts mask.OverlayOptions) error {
	return svgoverlay.Overlay{Picture: p.Image, Tags: imagetags.Tags{Profile: p.Profile}, Lossy: p.Lossy, Mask: m, Options: opts}.Write(w)
}
