package imagefile

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/draw"
	"image/gif"
	"io"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// gifHeaderSize counts the signature and the description of the screen.
const gifHeaderSize = 13

func openGIF(data []byte) (*codec.Header, error) {
	if len(data) < gifHeaderSize {
		return nil, io.ErrUnexpectedEOF
	}
	frames, cutShort := countGIFFrames(data)
	header := &codec.Header{
		Width: int(binary.LittleEndian.Uint16(data[6:])), Height: int(binary.LittleEndian.Uint16(data[8:])),
		BytesPerPixel: 6, Frames: frames,
	}
	header.Decode = func() (image.Image, error) {
		if frames == 0 && cutShort {
			return nil, io.ErrUnexpectedEOF
		}
		frame, err := gif.Decode(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		return onCanvas(frame, frame.Bounds().Min, header), nil
	}
	return header, nil
}

// countGIFFrames counts the frames that are whole, without decoding them.
func countGIFFrames(data []byte) (frames int, cutShort bool) {
	const extension, frame, frameHeaderSize = 0x21, 0x2c, 10
	for at := gifHeaderSize + gifPaletteSize(data[10]); at+frameHeaderSize < len(data); {
		kind := data[at]
		switch kind {
		case extension:
			at += 2
		case frame:
			at += frameHeaderSize + gifPaletteSize(data[at+frameHeaderSize-1]) + 1
		default:
			return frames, false
		}
		for at < len(data) && data[at] != 0 {
			at += 1 + int(data[at])
		}
		if at++; kind == frame && at <= len(data) {
			frames++
		}
	}
	return frames, true
}

func gifPaletteSize(flags byte) int {
	if flags&0x80 == 0 {
		return 0
	}
	return 3 << (flags&7 + 1)
}

// onCanvas places the first frame of an animation. What it does not cover is transparent.
func onCanvas(frame image.Image, corner image.Point, header *codec.Header) image.Image {
	bounds := image.Rect(0, 0, header.Width, header.Height)
	if frame.Bounds() == bounds {
		return frame
	}
	canvas := image.NewNRGBA(bounds)
	draw.Draw(canvas, image.Rectangle{Max: frame.Bounds().Size()}.Add(corner), frame, frame.Bounds().Min, draw.Src)
	return canvas
}
