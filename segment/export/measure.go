package export

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Measurement describes a segment. What scikit-image's regionprops also has is defined as there.
type Measurement struct {
	mask.Region
	// Size is in pixels, and InUnit in the unit of the picture's calibration, or zero if it has none.
	Size, InUnit Size
	// Eccentricity is that of the ellipse with the segment's second moments, from 0 for a circle to 1. It allows for
	// pixels that are not square.
	Eccentricity float64
	// Solidity is the area over that of the pixels in the segment's convex hull.
	Solidity float64
	// TouchesBorder says that it has a pixel in the picture's first or last row or column.
	TouchesBorder bool
	// Channels has an entry for each of the picture's.
	Channels []Intensity
}

// A Size holds a segment's lengths in some unit, and its area in the square of that.
type Size struct {
	Area, Perimeter float64
	// EquivalentDiameter is that of the circle with the same area.
	EquivalentDiameter float64
	// MajorAxis and MinorAxis are the full lengths of the ellipse with the same second moments.
	MajorAxis, MinorAxis float64
}

// Measure measures the segments of m, in the file's own values, so p.Image must not be stretched.
// regions must be what [mask.Regions] gives for m.
func Measure(p *imagefile.Picture, m *mask.Mask, regions []mask.Region) ([]Measurement, error) {
	bands, err := raster.NewBands(p.Image, p.Channels == 1 || p.Channels == 2)
	if err != nil {
		return nil, failure("%w", err)
	}
	if size := p.Image.Bounds().Size(); m == nil || size.X != m.Width || size.Y != m.Height || len(m.Labels) != size.X*size.Y {
		return nil, failure("the mask does not have the picture's %d x %d pixels", size.X, size.Y)
	}
	if len(regions) == 0 {
		return nil, nil
	}
	shapes, err := measureShapes(m, regions)
	if err != nil {
		return nil, err
	}
	tallies := tallyBands(bands, m, len(shapes))
	all := make([]Measurement, len(regions))
	for i, r := range regions {
		s := shapes[r.Label]
		all[i] = Measurement{
			Region: r, Size: s.size(1, 1), Solidity: float64(r.Area) / float64(s.convexArea()),
			TouchesBorder: r.Bounds.Min.X == 0 || r.Bounds.Min.Y == 0 || r.Bounds.Max.X == m.Width || r.Bounds.Max.Y == m.Height,
		}
		trueShape := all[i].Size
		if c := p.Calibration; hasScale(c) {
			all[i].InUnit = s.size(c.Width, c.Height)
			trueShape = all[i].InUnit
		}
		if ratio := trueShape.MinorAxis / trueShape.MajorAxis; trueShape.MajorAxis > 0 {
			all[i].Eccentricity = math.Sqrt(1 - ratio*ratio)
		}
		for _, t := range tallies[r.Label*bands.Count:][:bands.Count] {
			if of := p.NegativeOf; of != nil {
				t.sum, t.least, t.greatest = *of*t.n-t.sum, *of-t.greatest, *of-t.least
			}
			all[i].Channels = append(all[i].Channels, t.intensity())
		}
	}
	return all, nil
}

// hasScale is false for a kymograph, whose height is no length.
func hasScale(c imagefile.Calibration) bool {
	return c.Unit != "" && c.HeightUnit == "" && c.Width > 0 && c.Height > 0
}
