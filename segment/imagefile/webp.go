package imagefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"slices"

	"golang.org/x/image/webp"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff"
)

// A webpFile gathers the chunks of the first frame. They are then wrapped as a still picture, the only kind that
// package webp reads.
type webpFile struct {
	codec.Header
	corner        image.Point
	alpha, pixels []byte // whole chunks
}

func openWebP(data []byte) (*codec.Header, error) {
	end := 8 + int64(binary.LittleEndian.Uint32(data[4:]))
	if end > int64(len(data))+1 { // The last chunk's padding may be missing.
		return nil, io.ErrUnexpectedEOF
	}
	w := &webpFile{Header: codec.Header{BytesPerPixel: 12}}
	if err := w.readChunks(data[12:min(max(end, 12), int64(len(data)))], true); err != nil {
		return nil, err
	}
	if w.pixels == nil {
		return nil, errors.New("it holds no picture")
	}
	frame, err := webp.DecodeConfig(bytes.NewReader(riff(w.pixels)))
	if err != nil {
		return nil, err
	}
	if w.Width == 0 {
		w.Width, w.Height = frame.Width, frame.Height
	}
	if frame.Width == 0 || frame.Height == 0 || w.corner.X+frame.Width > w.Width || w.corner.Y+frame.Height > w.Height {
		return nil, errors.New("the first frame does not fit the canvas")
	}
	w.Decode = func() (image.Image, error) { return w.decode(frame.Width, frame.Height) }
	return &w.Header, nil
}

func (w *webpFile) readChunks(data []byte, topLevel bool) error {
	for len(data) >= 8 {
		length := binary.LittleEndian.Uint32(data[4:])
		if int64(length) > int64(len(data)-8) {
			return io.ErrUnexpectedEOF
		}
		chunk, body := data[:8+length], data[8:][:length]
		data = data[min(len(data), len(chunk)+len(chunk)%2):]
		switch name := string(chunk[:4]); {
		case name == "VP8X" && len(body) >= 10:
			w.Width, w.Height = 1+uint24(body[4:]), 1+uint24(body[7:])
		case name == "EXIF":
			w.Orientation = tiff.Orientation(body)
		case name == "ANMF" && len(body) >= 16 && topLevel:
			if w.Frames++; w.Frames == 1 {
				w.corner = image.Pt(2*uint24(body), 2*uint24(body[3:]))
				if err := w.readChunks(body[16:], false); err != nil {
					return err
				}
			}
		case name == "ALPH" && w.pixels == nil:
			w.alpha = chunk
		case (name == "VP8 " || name == "VP8L") && w.pixels == nil:
			w.pixels, w.Lossy = chunk, name == "VP8 "
		}
	}
	return nil
}

func (w *webpFile) decode(width, height int) (image.Image, error) {
	chunks := [][]byte{w.pixels}
	if w.alpha != nil && w.Lossy {
		announceAlpha := []byte("VP8X\x0a\x00\x00\x00\x10\x00\x00\x00")
		chunks = [][]byte{appendUint24(appendUint24(announceAlpha, width-1), height-1), w.alpha, w.pixels}
	}
	frame, err := webp.Decode(bytes.NewReader(riff(chunks...)))
	if err != nil {
		return nil, err
	}
	switch m := frame.(type) {
	case *image.YCbCr:
		toFullRange(m)
	case *image.NYCbCrA:
		toFullRange(&m.YCbCr)
	}
	return onCanvas(frame, w.corner, &w.Header), nil
}

// toFullRange converts from video's levels, where black is 16 and white 235, to those that image.YCbCr stands for.
func toFullRange(m *image.YCbCr) {
	rescale := func(plane []uint8, oldZero, newZero, span float64) {
		var table [256]uint8
		for v := range table {
			table[v] = uint8(min(max((float64(v)-oldZero)*255/span+newZero+0.5, 0), 255))
		}
		for i, v := range plane {
			plane[i] = table[v]
		}
	}
	rescale(m.Y, 16, 0, 219)
	rescale(m.Cb, 128, 128, 224)
	rescale(m.Cr, 128, 128, 224)
}

// riff returns a WebP file of the given chunks.
func riff(chunks ...[]byte) []byte {
	file := []byte("RIFF....WEBP")
	for _, chunk := range chunks {
		file = slices.Concat(file, chunk, make([]byte, len(chunk)%2))
	}
	binary.LittleEndian.PutUint32(file[4:], uint32(len(file)-8))
	return file
}

func uint24(b []byte) int { return int(b[0]) | int(b[1])<<8 | int(b[2])<<16 }

func appendUint24(b []byte, n int) []byte { return append(b, byte(n), byte(n>>8), byte(n>>16)) }
