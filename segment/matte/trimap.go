package matte

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// The kinds of pixel. The known ones are their own alpha.
const (
	background uint8 = iota
	foreground
	unknown
)

// A trimap says where alpha is known.
type trimap struct {
	kinds []uint8
	// outline, if not nil, has the kind that each pixel is believed to have. It decides where the colours cannot.
	outline []uint8
}

func count(kinds []uint8, kind uint8) int { return bytes.Count(kinds, []byte{kind}) }

func fitting(full *raster.Picture, guide image.Image, name string) (*raster.Picture, error) {
	p, err := raster.New(guide, nil)
	if err == nil && p.Bounds() != full.Bounds() {
		err = fmt.Errorf("the %s has %d x %d pixels, but the picture has %d x %d", name, p.Width, p.Height, full.Width, full.Height)
	}
	return p, err
}

func readTrimap(full *raster.Picture, img image.Image) ([]uint8, error) {
	const slack = 25 // for the ripples of JPEG
	p, err := fitting(full, img, "trimap")
	if err != nil {
		return nil, err
	}
	kinds, row := make([]uint8, 0, p.Width*p.Height), make([]uint8, 4*p.Width)
	for y := range p.Height {
		p.Row(row, 0, y)
		for c := range slices.Chunk(row, 4) {
			switch {
			case c[3] >= 128 && max(c[0], c[1], c[2]) <= slack:
				kinds = append(kinds, background)
			case c[3] >= 128 && min(c[0], c[1], c[2]) >= 255-slack:
				kinds = append(kinds, foreground)
			default:
				kinds = append(kinds, unknown)
			}
		}
	}
	switch back, fore := count(kinds, background), count(kinds, foreground); {
	case back+fore == 0:
		return nil, errors.New("the trimap is all unknown; paint the foreground white and the background black")
	case fore == 0:
		return nil, errors.New("the trimap has no white, which marks the foreground")
	case back == 0:
		return nil, errors.New("the trimap has no black, which marks the background")
	}
	return kinds, nil
}

// shrinkTrimap knows a pixel if the full-size ones in it that are known agree, so that a thin stroke survives.
func (p *picture) shrinkTrimap(full []uint8, width int) []uint8 {
	seen := make([]uint8, len(p.colors)) // a bit for each kind
	for y := range len(full) / width {
		for x, kind := range full[y*width:][:width] {
			seen[y/p.factor*p.width+x/p.factor] |= 1 << kind
		}
	}
	for i, bits := range seen {
		seen[i] = [...]uint8{unknown, background, foreground, unknown}[bits&^(1<<unknown)]
	}
	return seen
}
