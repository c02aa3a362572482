package imagefile

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

var pixelSize = regexp.MustCompile(`^(.*[0-9.]) *([^0-9. ]+)$`)

// ParsePixelSize reads a pixel's width, and if given its height and depth, with one unit of length after them: "0.65um",
// "30x20m" or "0.2x0.2x1um".
func ParsePixelSize(text string) (Calibration, error) {
	refusal := errors.New("it must be a size above 0 and a unit (pm, Å, nm, um, mm, cm, in, m, km), such as 0.65um, or 0.2x0.2x1um with height and depth")
	parts := pixelSize.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil || codec.Meters[codec.UnitName(parts[2])] == 0 {
		return Calibration{}, refusal
	}
	var sides [3]float64
	for i, number := range strings.Split(parts[1], "x") {
		side, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if err != nil || i >= len(sides) || !(side > 1e-12 && side < 1e12) {
			return Calibration{}, refusal
		}
		if sides[i] = side; i == 0 {
			sides[1] = side
		}
	}
	return Calibration{Width: sides[0], Height: sides[1], Depth: sides[2], Unit: codec.UnitName(parts[2])}, nil
}

// Calibrate gives the picture a pixel size in place of its own. Without a Depth, the file's stays.
func (p *Picture) Calibrate(c Calibration) {
	if c.Depth == 0 {
		c.Depth = p.Calibration.Depth * codec.Ratio(p.Calibration.Unit, c.Unit)
	}
	c.OriginX, c.OriginY, c.InvertY = p.Calibration.OriginX, p.Calibration.OriginY, p.Calibration.InvertY
	p.Calibration, p.Resolution = c, Resolution{1 / c.Width, 1 / c.Height, c.Unit}
}
