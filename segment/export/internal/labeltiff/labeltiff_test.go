package labeltiff

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"slices"
	"testing"

	"golang.org/x/image/tiff"

	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func write(t *testing.T, m *mask.Mask, r imagefile.Resolution, geo *imagefile.GeoTIFF) *bytes.Buffer {
	t.Helper()
	var file bytes.Buffer
	if err := NewWriter(&file, 1).Add(m, &imagefile.Picture{Resolution: r, Geo: geo}); err != nil {
		t.Fatal(err)
	}
	return &file
}

func TestAnotherReaderFindsTheLabels(t *testing.T) {
	for _, labels := range []int{3, 256, 65536} {
		m := mask.New(701, 400) // more than one strip
		for i := range m.Labels {
			m.Labels[i] = uint16(i / 3 % labels)
		}
		img, err := tiff.Decode(write(t, m, imagefile.Resolution{}, nil))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := mask.FromImage(img); err != nil || got.Width != 701 || !slices.Equal(got.Labels, m.Labels) {
			t.Errorf("%d labels came back changed, or %v", labels, err)
		}
	}
}

func TestSizeAndPositionComeBack(t *testing.T) {
	geo := &imagefile.GeoTIFF{
		PixelScale: []float64{0.1, 0.3, 0}, Tiepoints: []float64{0, 0, 0, 5e5, 4e6, 0}, Transformation: make([]float64, 16),
		RPC: make([]float64, 92), KeyDirectory: []uint16{1, 1, 0, 0}, DoubleParams: []float64{298.257223563}, ASCIIParams: "WGS 84|odd",
	}
	for _, r := range []imagefile.Resolution{
		{}, {X: 300, Y: 150, Unit: "inch"}, {X: 118.11, Y: 0.5, Unit: "cm"}, {X: 3.076923, Y: 1.0 / 3, Unit: "micron"},
		{X: 2, Y: 1}, {X: 7, Y: 7, Unit: "Å"}, {X: 7, Y: 7, Unit: "odd\nimages=9"},
	} {
		p, err := imagefile.Decode(t.Context(), write(t, &mask.Mask{Width: 2, Height: 1, Labels: []uint16{0, 1}}, r, geo), imagefile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if _, _, _, alpha := p.Image.At(0, 0).RGBA(); p.Resolution != r || !reflect.DeepEqual(p.Geo, geo) || alpha != 0 || p.Notes != nil {
			t.Errorf("for %v got %v, %+v, an alpha of %d for label 0, notes %q", r, p.Resolution, p.Geo, alpha, p.Notes)
		}
	}
}

func TestRational(t *testing.T) {
	if f, ok := rational(355.0 / 113); !ok || binary.BigEndian.Uint64(f.data) != 355<<32|113 {
		t.Errorf("got %v, %v", f, ok)
	}
	for _, v := range []float64{0, 1e-12, 1e12} {
		if f, ok := rational(v); ok {
			t.Errorf("%g became %v", v, f)
		}
	}
}

func TestImageJsCalibrationComesBack(t *testing.T) {
	for _, unit := range []string{"micron", "cm"} {
		want := &imagefile.Picture{
			Resolution:  imagefile.Resolution{X: 4, Y: 2, Unit: unit},
			Calibration: imagefile.Calibration{Width: 0.25, Height: 0.5, Depth: 3, Unit: unit, HeightUnit: "sec", OriginX: 12.5, OriginY: -3, InvertY: true},
		}
		var file bytes.Buffer
		if err := NewWriter(&file, 1).Add(mask.New(2, 2), want); err != nil {
			t.Fatal(err)
		}
		if got, err := imagefile.Decode(t.Context(), &file, imagefile.Options{}); err != nil || got.Calibration != want.Calibration {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}
