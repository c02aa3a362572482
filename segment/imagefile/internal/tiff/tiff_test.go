package tiff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// tags are the entries of a directory. Each holds one long, or else the bytes of a short string.
type tags map[uint16]any

// build returns a little-endian file with the pixels at offset 8, followed by the chain of directories.
// Unless their tags say otherwise they describe 2 x 1 grey bytes.
func build(pixels []byte, directories ...tags) []byte {
	le := binary.LittleEndian
	file := append(le.AppendUint32([]byte("II*\x00"), uint32(8+len(pixels))), pixels...)
	for i, own := range directories {
		all := tags{tagWidth: 2, tagHeight: 1, tagBitsPerSample: 8, tagStripOffsets: 8, tagStripLengths: len(pixels)}
		maps.Copy(all, own)
		file = le.AppendUint16(file, uint16(len(all)))
		for _, tag := range slices.Sorted(maps.Keys(all)) {
			file = le.AppendUint16(file, tag)
			if text, ok := all[tag].(string); ok {
				file = append(append(file, 1, 0, byte(len(text)), 0, 0, 0), (text + "\x00\x00\x00\x00")[:4]...)
			} else {
				file = le.AppendUint32(append(file, 4, 0, 1, 0, 0, 0), uint32(all[tag].(int)))
			}
		}
		next := len(file) + 4
		if i == len(directories)-1 {
			next = 8 + len(pixels) // A loop, which a reader must get out of.
		}
		file = le.AppendUint32(file, uint32(next))
	}
	return file
}

func decode(file []byte) (image.Image, error) {
	header, err := Open(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
	if err != nil {
		return nil, err
	}
	return header.Decode()
}

func TestSamplesKeepTheirValues(t *testing.T) {
	bounds := image.Rect(0, 0, 2, 1)
	for name, c := range map[string]struct {
		file []byte
		want image.Image
	}{
		"signed": {
			build([]byte{0x00, 0x80, 0xff, 0x7f}, tags{tagBitsPerSample: 16, tagSampleFormat: formatSigned}),
			&raster.Float[float32]{Pix: []float32{-32768, 32767}, Width: 2, Height: 1, Channels: 1},
		},
		"32 bits": {
			build([]byte{0xfe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff}, tags{tagBitsPerSample: 32}),
			&raster.Float[float64]{Pix: []float64{1<<32 - 2, 1<<32 - 1}, Width: 2, Height: 1, Channels: 1},
		},
		"half float": {
			build([]byte{0x01, 0x00, 0x00, 0xc1}, tags{tagBitsPerSample: 16, tagSampleFormat: formatFloat}),
			&raster.Float[float32]{Pix: []float32{0x1p-24, -2.5}, Width: 2, Height: 1, Channels: 1},
		},
		"second channel": {
			build([]byte{1, 2, 3, 4}, tags{tagSamplesPerPixel: 2}),
			&image.Gray{Pix: []uint8{1, 3}, Stride: 2, Rect: bounds},
		},
		"after a thumbnail": {
			build([]byte{5, 6}, tags{tagSubfileType: 1, tagWidth: 1}, tags{}),
			&image.Gray{Pix: []uint8{5, 6}, Stride: 2, Rect: bounds},
		},
		"subsampled": {
			build([]byte{10, 20, 128, 128}, tags{tagPhotometric: photometricYCbCr, tagSamplesPerPixel: 3, tagSubsampling: "\x02\x01"}),
			&image.NRGBA{Pix: []uint8{10, 10, 10, 255, 20, 20, 20, 255}, Stride: 8, Rect: bounds},
		},
	} {
		if got, err := decode(c.file); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestNoDataBecomesNaN(t *testing.T) {
	img, err := decode(build([]byte{0x9d, 0xff, 7, 0}, tags{tagBitsPerSample: 16, tagSampleFormat: formatSigned, tagNoData: "-99"}))
	if err != nil {
		t.Fatal(err)
	}
	if pix := img.(*raster.Float[float32]).Pix; !math.IsNaN(float64(pix[0])) || pix[1] != 7 {
		t.Errorf("got %v", pix)
	}
}

func TestRefusals(t *testing.T) {
	const secondDirectory = 8 + 2 + 2 + 6*12 + 4
	for name, c := range map[string]struct {
		directories []tags
		want        error
	}{
		"DNG":                 {[]tags{{tagDNGVersion: "\x01\x04"}}, ErrRaw},
		"RAW after a preview": {[]tags{{tagSubDirectories: secondDirectory}, {tagPhotometric: 32803}}, ErrRaw},
		"LZMA":                {[]tags{{tagCompression: 34925}}, codec.Unsupported("LZMA compression")},
		"strip past the end":  {[]tags{{tagStripLengths: 5000}}, io.ErrUnexpectedEOF},
	} {
		if _, err := decode(build([]byte{1, 2}, c.directories...)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}
