package imagefile

import (
	"bytes"
	"io"
	"runtime/metrics"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff"
)

func FuzzJPEG(f *testing.F) { fuzzDecode(f, "*/*.jpg") }
func FuzzTIFF(f *testing.F) { fuzzDecode(f, "*/*.tif") }
func FuzzBMP(f *testing.F)  { fuzzDecode(f, "*/*.bmp") }
func FuzzPNM(f *testing.F)  { fuzzDecode(f, "*/*.p?m") }

// FuzzChunks covers the formats whose pixels a library decodes, and whose chunks we walk.
func FuzzChunks(f *testing.F) { fuzzDecode(f, "*/*.png", "*/*.gif", "*/*.webp") }

func fuzzDecode(f *testing.F, patterns ...string) {
	const maxPixels, maxAllocated = 1 << 14, 512 << 20
	for _, pattern := range patterns {
		for _, data := range fixtures(f, pattern) {
			f.Add(data, uint8(0), uint8(0))
			f.Add(data, uint8(2), uint8(3))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, page, channels uint8) {
		opts := Options{Page: int(page), MaxPixels: maxPixels, NoConverter: true}
		for bit := range 8 {
			if channels>>bit&1 == 1 {
				opts.Channels = append(opts.Channels, bit+1)
			}
		}
		before, source := allocated(), &File{}
		if source.load(bytes.NewReader(data)) != nil {
			return
		}
		if header, err := source.Header(t.Context(), opts); err != nil || header.Memory > maxAllocated/4 {
			return // Thousands of channels may honestly need more.
		}
		file, err := source.Read(t.Context(), opts)
		if used := allocated() - before; used > maxAllocated {
			t.Fatalf("decoding %d bytes allocated %d", len(data), used)
		}
		if err != nil {
			return
		}
		picture, err := raster.New(file.Image, nil)
		if err != nil || picture.Width*picture.Height > maxPixels {
			t.Fatalf("decoded to %v: %v", file.Image.Bounds(), err)
		}
		picture.Row(make([]byte, 4*picture.Width), 0, picture.Height-1)
	})
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func FuzzEXIF(f *testing.F) {
	f.Add([]byte("Exif\x00\x00" + exifTurned))
	f.Add(form(f, "color-int32-big.tif")[:300])
	f.Fuzz(func(t *testing.T, data []byte) {
		if orientation, _ := tiff.EXIF(data); orientation < 0 {
			t.Fatalf("orientation %d", orientation)
		}
		exifFromText(append([]byte("Raw profile type exif\x00"), data...), len(data)%2 == 0)
	})
}

func FuzzSidecars(f *testing.F) {
	f.Add(fixture(f, "beside/aux-placed.tif.aux.xml"), fixture(f, "beside/world.tfw"))
	f.Add(fixture(f, "beside/holed-gray.tif.aux.xml"), []byte("1 2 3 4 5 6"))
	f.Fuzz(func(t *testing.T, aux, world []byte) {
		var s sidecars
		_ = s.parseAux(aux, new(codec.Beside))
		s.world, _ = parseWorld(string(world))
		if g := s.place(nil); g != nil {
			if c := g.calibration(); !(c.Width >= 0 && c.Height >= 0) || len(g.KeyDirectory)%4 != 0 {
				t.Fatalf("the scale is %v, and the keys are %v", c, g.KeyDirectory)
			}
		}
	})
}

// FuzzCompanion has every file beside the picture hold the same bytes.
func FuzzCompanion(f *testing.F) {
	f.Add(fixture(f, "beside/binary.ome.tif"), fixture(f, "beside/set.companion.ome"))
	f.Add(fixture(f, "beside/split.ome.tif"), fixture(f, "beside/split_1.ome.tif"))
	f.Add(fixture(f, "beside/holed-color.tif"), fixture(f, "beside/holed-color.tif.msk"))
	section := func(data []byte) *io.SectionReader {
		return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	f.Fuzz(func(t *testing.T, own, other []byte) {
		document, err := tiff.Open(section(own), codec.Beside{Name: "split.ome.tif", Opener: func(string) (*io.SectionReader, error) { return section(other), nil }})
		if err != nil {
			return
		}
		source := &File{format: "tiff", document: document}
		opts := Options{Page: min(document.Pages, 3), MaxPixels: 1 << 10}
		if header, err := source.Header(t.Context(), opts); err == nil && header.Memory < 1<<24 {
			_, _ = source.Read(t.Context(), opts)
		}
	})
}
