package imagefile

import (
	"bytes"
	"runtime/metrics"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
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
