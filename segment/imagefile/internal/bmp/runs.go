package bmp

import (
	"image"
	"io"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// What a run of length zero means, by its second byte. A larger byte counts the literal pixels that follow.
const (
	endOfRow = iota
	endOfBitmap
	jump
)

// decodeRuns undoes run-length coding. Pixels that are jumped over keep the palette's first colour, and those
// beyond the right edge, with which some writers pad a row, are dropped.
func (b *bitmap) decodeRuns() (image.Image, error) {
	out := image.NewPaletted(image.Rect(0, 0, b.width, b.height), b.palette)
	var run [255]uint8
	x, row := 0, 0
	for data := b.pixels; row < b.height; {
		if len(data) < 2 || data[0] == 0 && len(data) < 2+b.operandBytes(data[1]) {
			return nil, io.ErrUnexpectedEOF
		}
		count, code := int(data[0]), data[1]
		data = data[2:]
		if count > 0 {
			b.repeat(run[:count], code)
		} else {
			switch code {
			case endOfRow:
				x, row = 0, row+1
			case endOfBitmap:
				return out, nil
			case jump:
				x, row = x+int(data[0]), row+int(data[1])
			default:
				count = int(code)
				codec.Unpack(run[:count], data, b.depth)
			}
			data = data[b.operandBytes(code):]
		}
		if count > 0 && x < b.width {
			copy(out.Pix[b.y(row)*out.Stride:][x:b.width], run[:count])
			x += count
		}
	}
	return out, nil
}

// operandBytes returns how many bytes follow a run of length zero with the given second byte.
func (b *bitmap) operandBytes(code byte) int {
	switch code {
	case endOfRow, endOfBitmap:
		return 0
	case jump:
		return 2
	}
	return (int(code)*b.depth + 15) / 16 * 2
}

// repeat fills run with the pixel that code holds, or with its two by turns.
func (b *bitmap) repeat(run []uint8, code byte) {
	pair := [2]uint8{code, code}
	if b.depth == 4 {
		pair = [2]uint8{code >> 4, code & 15}
	}
	for i := range run {
		run[i] = pair[i%2]
	}
}
