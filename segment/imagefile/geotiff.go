package imagefile

import (
	"math"
	"slices"
)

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

// Keys of the directory, and some of their values.
const (
	keyModelType, keyRasterType                    = 1024, 1025
	keyGeographicSystem                            = 2048
	keyProjectedSystem, keyCitation, keyLinearUnit = 3072, 3073, 3076

	modelProjected, modelGeographic = 1, 2
	unitMetre, unitFoot, unitUSFoot = 9001, 9002, 9003
	userDefined                     = 32767
)

// key returns the number that the directory holds under a key, or 0.
func (g *GeoTIFF) key(id uint16) uint16 {
	for key := range slices.Chunk(g.KeyDirectory, 4) {
		if len(key) == 4 && key[0] == id && key[1] == 0 {
			return key[3]
		}
	}
	return 0
}

func (g *GeoTIFF) pixelIsPoint() bool { return g.key(keyRasterType) == 2 }

func (g *GeoTIFF) calibration() (c Calibration) {
	if s, t := g.PixelScale, g.Transformation; len(s) >= 2 {
		c.Width, c.Height = math.Abs(s[0]), math.Abs(s[1])
	} else if len(t) >= 8 {
		c.Width = math.Hypot(t[0], t[4])
		c.Height = math.Abs(t[0]*t[5]-t[1]*t[4]) / c.Width // which keeps the area, if the pixels are sheared
	}
	if area := c.Width * c.Height; !(area > 0 && area < math.MaxFloat32) {
		return Calibration{}
	}
	// A system's code implies its unit, but only a database knows them all. These are the UTM zones and Web Mercator.
	code := g.key(keyProjectedSystem)
	switch unit := g.key(keyLinearUnit); {
	case g.key(keyModelType) == modelGeographic:
		c.Unit = "degree"
	case unit == unitMetre || unit == 0 && (code > 32600 && code < 32761 || code > 25827 && code < 25839 || code > 26900 && code < 26924 || code == 3857):
		c.Unit = "m"
	case unit == unitFoot || unit == unitUSFoot:
		c.Unit = "ft"
	default:
		c.Unit = "map unit"
	}
	return c
}
