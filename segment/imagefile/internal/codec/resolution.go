package codec

import "math"

// Resolution is the public type of that name, for the decoders, which cannot import it.
type Resolution struct {
	X, Y float64
	Unit string
}

// Meters gives the length of each unit that is known.
var Meters = map[string]float64{
	"km": 1e3, "m": 1, "inch": 0.0254, "cm": 1e-2, "mm": 1e-3, "micron": 1e-6, "nm": 1e-9, "Å": 1e-10, "pm": 1e-12,
}

var unitSpellings = map[string]string{
	"\u00b5m": "micron", "\u03bcm": "micron", "um": "micron", "microns": "micron", "micrometer": "micron",
	"in": "inch", "inches": "inch", "meter": "m", "\u212b": "Å", "pixel": "", "pixels": "",
}

// UnitName returns the one name under which a unit of several spellings goes.
func UnitName(spelling string) string {
	if name, ok := unitSpellings[spelling]; ok {
		return name
	}
	return spelling
}

// NewResolution takes pixels per unit. It returns the zero value for numbers that tell nothing.
func NewResolution(x, y float64, unit string) Resolution {
	unit = UnitName(unit)
	if !(x > 0 && y > 0) || math.IsInf(x+y, 0) || unit == "" && x == 1 && y == 1 {
		return Resolution{}
	}
	return Resolution{x, y, unit}
}

// PerMeter is NewResolution for the formats that count pixels in a metre.
func PerMeter(x, y uint32) Resolution { return NewResolution(float64(x)/100, float64(y)/100, "cm") }

// Ratio returns how many of the second unit make one of the first, or 0 if that is not known.
func Ratio(unit, other string) float64 {
	if unit == other {
		return 1
	} else if Meters[other] == 0 {
		return 0
	}
	return Meters[unit] / Meters[other]
}

// Calibration is the public type of that name.
type Calibration struct {
	Width, Height, Depth float64
	Unit, HeightUnit     string
	OriginX, OriginY     float64
	InvertY              bool
}

// Place is the public type of that name.
type Place struct{ Series, Slice, Time int }
