package tiff

import (
	"bytes"
	"cmp"
	"io"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

const (
	maxDescription = 1 << 26 // bytes; that of an OME file lists every plane
	maxGeoValues   = 1 << 18
)

// EXIF returns the orientation and the resolution that an EXIF block gives. Each is zero if it is absent or damaged.
func EXIF(block []byte) (orientation int, resolution codec.Resolution) {
	block = bytes.TrimPrefix(block, []byte("Exif\x00\x00"))
	f, err := openFile(io.NewSectionReader(bytes.NewReader(block), 0, int64(len(block))))
	if err != nil {
		return 0, resolution
	}
	d, _ := f.directory(f.first) // Writers often leave out the offset that ends a directory.
	return d.integer(tagOrientation, 0), d.resolution()
}

// readMetadata fills in what the header still lacks.
func (v *view) readMetadata(d *directory) {
	v.Resolution = cmp.Or(v.Resolution, d.resolution())
	if v.Profile == nil {
		v.Profile, _ = d.values(tagProfile, codec.MaxProfile)
	}
	if v.Geo == nil && d.isMap() {
		v.Geo = d.geoTIFF()
	}
}

func (d *directory) resolution() codec.Resolution {
	const inch, centimeter = 2, 3
	x, y := d.reals(tagXResolution, 1), d.reals(tagYResolution, 1)
	if len(x) == 0 {
		return codec.Resolution{}
	}
	unit := map[int]string{inch: "inch", centimeter: "cm"}[d.integer(tagResolutionUnit, inch)]
	return codec.NewResolution(x[0], append(y, x[0])[0], unit)
}

func (d *directory) isMap() bool {
	return d.has(tagTiepoints) || d.has(tagTransformation) || d.has(tagGeoKeys) || d.has(tagRPC)
}

func (d *directory) geoTIFF() *codec.GeoTIFF {
	g := &codec.GeoTIFF{
		PixelScale: d.reals(tagPixelScale, maxGeoValues), Tiepoints: d.reals(tagTiepoints, maxGeoValues),
		Transformation: d.reals(tagTransformation, maxGeoValues), RPC: d.reals(tagRPC, maxGeoValues),
		DoubleParams: d.reals(tagGeoDoubles, maxGeoValues), ASCIIParams: d.text(tagGeoText, maxGeoValues),
	}
	for _, n := range d.numbers(tagGeoKeys, maxGeoValues) {
		g.KeyDirectory = append(g.KeyDirectory, uint16(n))
	}
	return g
}
