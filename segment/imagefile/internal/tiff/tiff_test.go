package tiff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"maps"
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
	document, err := Open(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), codec.Beside{})
	if err != nil {
		return nil, err
	}
	header, err := document.Page(0)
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
		"two channels": {
			build([]byte{1, 2, 3, 4}, tags{tagSamplesPerPixel: 2}),
			&raster.Channels{Planes: []image.Image{
				&image.Gray{Pix: []uint8{1, 3}, Stride: 2, Rect: bounds}, &image.Gray{Pix: []uint8{2, 4}, Stride: 2, Rect: bounds},
			}},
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

func TestMissingData(t *testing.T) {
	rgb := func(more tags) tags {
		maps.Copy(more, tags{tagPhotometric: photometricRGB, tagNoData: "0"})
		return more
	}
	unwritten := func(noData string) []byte { return build(nil, tags{tagStripOffsets: 0, tagNoData: noData}) }
	for name, c := range map[string]struct {
		file []byte
		kept [2]bool
	}{
		"signed":                {build([]byte{0x9d, 0xff, 7, 0}, tags{tagBitsPerSample: 16, tagSampleFormat: formatSigned, tagNoData: "-99"}), [2]bool{false, true}},
		"out of range":          {build([]byte{157, 0}, tags{tagNoData: "-99"}), [2]bool{true, true}},
		"in two bands of three": {build([]byte{0, 0, 0, 0, 9, 0}, rgb(tags{tagSamplesPerPixel: 3})), [2]bool{false, true}},
		"in all but the extra":  {build([]byte{0, 0, 0, 9, 0, 0, 0, 0}, rgb(tags{tagSamplesPerPixel: 4, tagExtraSamples: 0})), [2]bool{true, false}},
		"in one channel of two": {build([]byte{5, 7, 5, 5}, tags{tagSamplesPerPixel: 2, tagNoData: "5"}), [2]bool{true, false}},
		"an unwritten strip":    {unwritten("9"), [2]bool{false, false}},
		"and no value":          {unwritten(""), [2]bool{true, true}},
	} {
		img, err := decode(c.file)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for x, want := range c.kept {
			if _, _, _, alpha := img.At(x, 0).RGBA(); (alpha != 0) != want {
				t.Errorf("%s: pixel %d has alpha %d", name, x, alpha)
			}
		}
	}
}

func TestGapInOneBandDoesNotFlattenTheRest(t *testing.T) {
	pixels, _ := binary.Append(nil, binary.LittleEndian, []float32{-999, 0.25, 0.25, 0.75, 0.5, 0.5})
	img, err := decode(build(pixels, tags{
		tagBitsPerSample: 32, tagSampleFormat: formatFloat, tagSamplesPerPixel: 3, tagPhotometric: photometricRGB, tagNoData: "-999",
	}))
	if err != nil {
		t.Fatal(err)
	}
	if got := img.(*raster.Float[float32]).Pix; !slices.Equal(got, []float32{0, 0.25, 0.25, 0.75, 0.5, 0.5}) {
		t.Errorf("got %v", got)
	}
}

func TestOMEPlanesInOtherFilesArePassedOver(t *testing.T) {
	s := &stack{file: new(file)}
	const description = `<OME UUID="here"><Image><Pixels DimensionOrder="XYZCT" SizeC="2" SizeZ="2" SizeT="1">
		<TiffData IFD="0" PlaneCount="2"><UUID>elsewhere</UUID></TiffData>
		<TiffData IFD="1" FirstC="1"><UUID>here</UUID></TiffData><TiffData IFD="0" FirstC="1" FirstZ="1"/>
		</Pixels></Image></OME>`
	if !s.arrangeOME(description, []plane{{directory: 100}, {directory: 200}}) || s.pages != 2 || len(s.notes) != 1 {
		t.Fatalf("%d pages, notes %q", s.pages, s.notes)
	}
	first, _ := s.planes(0)
	second, _ := s.planes(1)
	if got := slices.Concat(first, second); !slices.Equal(got, []plane{{directory: 200}, {directory: 100}}) {
		t.Errorf("got %v", got)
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
