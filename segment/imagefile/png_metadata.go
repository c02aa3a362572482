package imagefile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"io"

	"github.com/klauspost/compress/zlib"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff"
)

const xmpKeyword = "XML:com.adobe.xmp\x00"

func readPNGMetadata(header *codec.Header, name string, body []byte) {
	switch {
	case name == "eXIf":
		useEXIF(header, body)
	case name == "orNT" && len(body) == 1 && header.Orientation == 0: // ImageMagick's own chunk
		header.Orientation = int(body[0])
	case (name == "tEXt" || name == "zTXt") && header.Orientation == 0:
		useEXIF(header, exifFromText(body, name == "zTXt"))
	case name == "iTXt" && header.XMP == nil && bytes.HasPrefix(body, []byte(xmpKeyword)):
		// A flag and a method of compression follow, then an empty language and translation.
		if header.XMP = body; len(body) > len(xmpKeyword)+4 && body[len(xmpKeyword)] == 1 {
			header.XMP = append([]byte{}, inflate(body[len(xmpKeyword)+3:], 1<<20)...)
		}
	case name == "iCCP" && header.Profile == nil:
		_, packed, _ := bytes.Cut(body, []byte{0})
		header.Profile = append([]byte{}, inflate(packed, codec.MaxProfile)...) // Not nil, so that only one is ever tried.
	case name == "pHYs" && len(body) == 9:
		x, y := binary.BigEndian.Uint32(body), binary.BigEndian.Uint32(body[4:])
		if inMeters := body[8] == 1; inMeters {
			header.Resolution = codec.PerMeter(x, y)
		} else if x != y {
			header.Resolution = codec.NewResolution(float64(x), float64(y), "")
		}
	}
}

// useEXIF takes the orientation, and the resolution unless the format has given one in a known unit itself.
func useEXIF(header *codec.Header, block []byte) {
	orientation, resolution := tiff.EXIF(block)
	header.Orientation = cmp.Or(orientation, header.Orientation)
	if header.Resolution.Unit == "" && resolution.Unit != "" {
		header.Resolution = resolution
	}
}

// exifFromText returns the start of an EXIF block kept in a text chunk, as ImageMagick, GIMP and exiv2 did before
// PNG had a chunk for it: a name, a length, then hexadecimal digits.
func exifFromText(body []byte, compressed bool) []byte {
	const enough = 1 << 14
	keyword, text, _ := bytes.Cut(body, []byte{0})
	if string(keyword) != "Raw profile type exif" && string(keyword) != "Raw profile type APP1" {
		return nil
	}
	if compressed {
		text = inflate(text, enough)
	}
	words := bytes.Fields(text[:min(len(text), enough)])
	exif, _ := hex.AppendDecode(nil, bytes.Join(words[min(len(words), 2):], nil))
	return exif
}

// inflate returns as much as it can of a zlib stream that follows the byte naming the method.
func inflate(packed []byte, limit int64) []byte {
	r, err := zlib.NewReader(bytes.NewReader(packed[min(len(packed), 1):]))
	if err != nil {
		return nil
	}
	data, _ := io.ReadAll(io.LimitReader(r, limit))
	return data
}
