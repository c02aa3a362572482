package imagefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/gif"
	"io"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// openGIF finds the frames that are whole, without decoding them.
func openGIF(data []byte) (*codec.Document, error) {
	const headerSize, frameHeaderSize = 13, 10
	const extension, picture, graphicControl = 0x21, 0x2c, 0xf9
	if len(data) < headerSize {
		return nil, io.ErrUnexpectedEOF
	}
	size := gifPoint(data[6:])
	a := &animation{header: codec.Header{Width: size.X, Height: size.Y, BytesPerPixel: 10, Channels: 3}}
	screen := data[:min(len(data), headerSize+gifPaletteSize(data[10]))]
	var control []byte // the extension that tells the next frame's transparency and disposal
	var stop error
	for at := len(screen); stop == nil; {
		switch start := at; {
		case at > len(data) && a.frames != nil:
			a.header.Notes, stop = []string{brokenAnimation}, io.ErrUnexpectedEOF
		case at+frameHeaderSize >= len(data):
			stop = io.ErrUnexpectedEOF
		case data[at] == extension:
			if at = skipGIFBlocks(data, at+2); data[start+1] == graphicControl && at <= len(data) {
				control = data[start:at]
			}
		case data[at] == picture:
			if at = skipGIFBlocks(data, at+frameHeaderSize+gifPaletteSize(data[at+frameHeaderSize-1])+1); at <= len(data) {
				a.frames, control = append(a.frames, gifFrame(screen, control, data[start:at])), nil
			}
		default:
			stop = errors.New("it holds no picture")
		}
	}
	if a.frames == nil {
		return nil, stop
	}
	return a.document(), nil
}

// gifFrame wraps a frame as a file of its own, since package gif decodes either the first or all.
func gifFrame(screen, control, picture []byte) frame {
	corner := gifPoint(picture[1:])
	f := frame{bounds: image.Rectangle{Min: corner, Max: corner.Add(gifPoint(picture[5:]))}, blend: true}
	if len(control) > 3 {
		f.disposal = map[byte]disposal{gif.DisposalBackground: clearFrame, gif.DisposalPrevious: restorePrevious}[control[3]>>2&7]
	}
	f.decode = func() (image.Image, error) { return gif.Decode(joined(screen, control, picture)) }
	return f
}

// skipGIFBlocks returns the end of a list of blocks, which is beyond the data if that is cut short.
func skipGIFBlocks(data []byte, at int) int {
	for at < len(data) && data[at] != 0 {
		at += 1 + int(data[at])
	}
	return at + 1
}

func gifPoint(b []byte) image.Point {
	return image.Pt(int(binary.LittleEndian.Uint16(b)), int(binary.LittleEndian.Uint16(b[2:])))
}

func gifPaletteSize(flags byte) int {
	if flags&0x80 == 0 {
		return 0
	}
	return 3 << (flags&7 + 1)
}

// joined reads the parts one after another, without copying them.
func joined(parts ...[]byte) io.Reader {
	readers := make([]io.Reader, len(parts))
	for i, part := range parts {
		readers[i] = bytes.NewReader(part)
	}
	return io.MultiReader(readers...)
}
