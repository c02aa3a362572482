package imagefile

import (
	"encoding/binary"
	"slices"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// Resolution is the number of pixels in a unit of length. The zero value means that the file gives none.
type Resolution struct {
	X, Y float64 // across and down
	// Unit is "inch", "cm", or one that ImageJ or OME names, such as "micron". If it is empty, X and Y give only the
	// shape of a pixel.
	Unit string
}

// PerMeter returns the pixels in a metre, or zeros if the unit is not a known length.
func (r Resolution) PerMeter() (x, y float64) {
	if meters := codec.Meters[r.Unit]; meters > 0 {
		return r.X / meters, r.Y / meters
	}
	return 0, 0
}

// GeoTIFF holds the tags that place a picture on the earth, by their names in the OGC's GeoTIFF standard.
// Those that the file lacks are empty.
type GeoTIFF struct {
	PixelScale, Tiepoints, Transformation []float64
	RPC                                   []float64 // a satellite's rational polynomial coefficients

	// These give the coordinate system.
	KeyDirectory []uint16
	DoubleParams []float64
	ASCIIParams  string
}

// rgbProfile returns an ICC profile if it is whole and describes RGB. Any other would misdescribe a decoded picture.
func rgbProfile(profile []byte) []byte {
	const headerSize = 128
	if len(profile) < headerSize || string(profile[16:20]) != "RGB " || string(profile[36:40]) != "acsp" {
		return nil
	}
	size := int64(binary.BigEndian.Uint32(profile))
	if size < headerSize || size > int64(len(profile)) {
		return nil
	}
	return slices.Clone(profile[:size])
}

// turn changes the tags of a picture of the given stored size, so that they place the turned one on the same ground.
func (g *GeoTIFF) turn(t turn, width, height float64) {
	if g.pixelIsPoint() { // Then positions count from the first pixel's centre, not from its corner.
		width, height = width-1, height-1
	}
	if s, p := g.PixelScale, g.Tiepoints; len(s) >= 2 && len(p) >= 6 {
		g.Transformation = []float64{s[0], 0, 0, p[3] - s[0]*p[0], 0, -s[1], 0, p[4] + s[1]*p[1], 0, 0, 0, 0, 0, 0, 0, 1}
		g.PixelScale, g.Tiepoints = nil, nil
	}
	for p := g.Tiepoints; len(p) >= 6; p = p[6:] {
		if t.mirrorX {
			p[0] = width - p[0]
		}
		if t.mirrorY {
			p[1] = height - p[1]
		}
		if t.transpose {
			p[0], p[1] = p[1], p[0]
		}
	}
	for row := g.Transformation; len(row) >= 8; row = row[4:] {
		if t.mirrorX {
			row[0], row[3] = -row[0], row[3]+row[0]*width
		}
		if t.mirrorY {
			row[1], row[3] = -row[1], row[3]+row[1]*height
		}
		if t.transpose {
			row[0], row[1] = row[1], row[0]
		}
	}
	g.RPC = nil
}

func (g *GeoTIFF) pixelIsPoint() bool {
	const rasterType, point = 1025, 2
	for key := range slices.Chunk(g.KeyDirectory, 4) {
		if slices.Equal(key, []uint16{rasterType, 0, 1, point}) {
			return true
		}
	}
	return false
}
