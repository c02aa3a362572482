package imagefile

import (
	"bytes"
	"image"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestProfileAndResolution(t *testing.T) {
	profile := fixture(t, "tagged/profile.icc")
	for name, data := range fixtures(t, "tagged/photo*") {
		p := mustDecode(t, data)
		x, y := p.Resolution.PerMeter()
		if !bytes.Equal(p.Profile, profile) || math.Abs(x-300/0.0254) > 1 || math.Abs(y-150/0.0254) > 1 || p.Geo != nil {
			t.Errorf("%s: a profile of %d bytes, resolution %v, position %v", name, len(p.Profile), p.Resolution, p.Geo)
		}
		if p, err := decode(data, Options{Channels: []int{1, 2}}); err != nil || p.Profile != nil {
			t.Errorf("%s: picked channels have a profile, or %v", name, err)
		}
	}
	if inks := bytes.Replace(fixture(t, "tagged/photo.jpg"), []byte("mntrRGB "), []byte("prtrCMYK"), 1); mustDecode(t, inks).Profile != nil {
		t.Error("a CMYK profile was kept")
	}
}

func TestPosition(t *testing.T) {
	g := mustDecode(t, fixture(t, "tagged/map.tif")).Geo
	if !slices.Equal(g.PixelScale, []float64{10, 10, 0}) || !slices.Equal(g.Tiepoints, []float64{0, 0, 0, 500000, 4000190, 0}) ||
		!slices.Contains(g.KeyDirectory, 32633) || !strings.Contains(g.ASCIIParams, "33N") {
		t.Errorf("got %+v", g)
	}
}

func TestTurnedMapKeepsItsGround(t *testing.T) {
	stored := image.NewGray(image.Rect(0, 0, 5, 3))
	stored.Pix[1] = 1
	for rasterType, center := range map[uint16]float64{1: 0.5, 2: 0} {
		for orientation := 2; orientation <= 8; orientation++ {
			turned := upright(stored, orientation).(*image.Gray)
			at := slices.Index(turned.Pix, 1)
			x, y := float64(at%turned.Stride)+center, float64(at/turned.Stride)+center
			keys := []uint16{1, 1, 0, 1, 1025, 0, 1, rasterType}
			grid := GeoTIFF{PixelScale: []float64{10, 20, 0}, Tiepoints: []float64{0, 0, 0, 700, 900, 0}, KeyDirectory: keys}
			points := GeoTIFF{Tiepoints: []float64{1 + center, center, 0, 700, 900, 0}, KeyDirectory: keys}
			how, _ := turnFor(orientation)
			grid.turn(how, 5, 3)
			points.turn(how, 5, 3)
			m := grid.Transformation
			if m[0]*x+m[1]*y+m[3] != 700+10*(1+center) || m[4]*x+m[5]*y+m[7] != 900-20*center || !slices.Equal(points.Tiepoints[:2], []float64{x, y}) {
				t.Errorf("raster type %d, orientation %d: got %v and %v", rasterType, orientation, m, points.Tiepoints)
			}
		}
	}
}
