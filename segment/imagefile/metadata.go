package imagefile

import (
	"encoding/binary"
	"regexp"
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

// A Calibration is what ImageJ, OME or a map says of the size of a pixel. Unlike a Resolution it is never a printer's.
type Calibration struct {
	// Width and Height are a pixel's, and Depth is the distance between two slices. Each is 0 if it is not known.
	Width, Height, Depth float64
	// Unit is empty if there is no scale. HeightUnit is empty unless Height has another, which is no length.
	Unit, HeightUnit string
	// ImageJ measures from this pixel, and with InvertY upward.
	OriginX, OriginY float64
	InvertY          bool
}

// A Place says where a page lies in its file. Each number counts from 1, and is 0 unless the file says that it has several.
type Place struct{ Series, Slice, Time int }

var xmpOrientation = regexp.MustCompile(`tiff:Orientation(="|>)[2-8]`)

func turnedByXMP(xmp []byte) bool { return xmpOrientation.Match(xmp) }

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
