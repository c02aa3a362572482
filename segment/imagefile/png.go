package imagefile

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"image"
	"image/png"
	"io"

	"github.com/klauspost/compress/zlib"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff"
)

// openPNG walks the chunks for what image/png does not tell: the orientation, the frames, and whether all is there.
func openPNG(data []byte) (*codec.Header, error) {
	const signature, framing = 8, 12 // A chunk has a length and a name before its body, and a checksum after.
	header := &codec.Header{}
	ended := false
	for rest := data[signature:]; len(rest) >= framing && !ended; {
		length, name := binary.BigEndian.Uint32(rest), string(rest[4:8])
		if int64(length) > int64(len(rest)-framing) {
			break
		}
		if err := usePNGChunk(header, name, rest[8:][:length]); err != nil {
			return nil, err
		}
		rest, ended = rest[framing+length:], name == "IEND"
	}
	if header.BytesPerPixel == 0 && !ended {
		return nil, io.ErrUnexpectedEOF
	}
	header.Decode = func() (image.Image, error) {
		if !ended {
			return nil, io.ErrUnexpectedEOF
		}
		return png.Decode(bytes.NewReader(data))
	}
	return header, nil
}

func usePNGChunk(header *codec.Header, name string, body []byte) error {
	switch {
	case name == "CgBI":
		return codec.Unsupported("Apple's CgBI variant")
	case name == "IHDR" && len(body) == 13 && header.BytesPerPixel == 0:
		header.Width, header.Height = int(int32(binary.BigEndian.Uint32(body))), int(int32(binary.BigEndian.Uint32(body[4:])))
		depth, interlaced := body[8], body[12]
		header.BytesPerPixel = 4 * int64(max(depth/8, 1)) * int64(1+min(interlaced, 1))
	case header.BytesPerPixel == 0:
		return errors.New("bad header")
	case name == "acTL" && len(body) >= 4:
		header.Frames = int(binary.BigEndian.Uint32(body))
	case name == "eXIf":
		header.Orientation = tiff.Orientation(body)
	case name == "orNT" && len(body) == 1 && header.Orientation == 0: // ImageMagick's own chunk
		header.Orientation = int(body[0])
	case (name == "tEXt" || name == "zTXt") && header.Orientation == 0:
		header.Orientation = tiff.Orientation(exifFromText(body, name == "zTXt"))
	}
	return nil
}

// exifFromText returns the start of an EXIF block kept in a text chunk, as ImageMagick, GIMP and exiv2 did before
// PNG had a chunk for it: a name, a length, then hexadecimal digits.
func exifFromText(body []byte, compressed bool) []byte {
	const enough = 1 << 14
	keyword, text, _ := bytes.Cut(body, []byte{0})
	if string(keyword) != "Raw profile type exif" && string(keyword) != "Raw profile type APP1" || len(text) == 0 {
		return nil
	}
	if compressed {
		r, err := zlib.NewReader(bytes.NewReader(text[1:]))
		if err != nil {
			return nil
		}
		text, _ = io.ReadAll(io.LimitReader(r, enough))
	}
	words := bytes.Fields(text[:min(len(text), enough)])
	exif, _ := hex.AppendDecode(nil, bytes.Join(words[min(len(words), 2):], nil))
	return exif
}
