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
)

// A webpFrame holds the whole chunks of one frame. They are wrapped as a still picture, the only kind that
// package webp reads.
type webpFrame struct {
	frame
	alpha, pixels []byte
}

func openWebP(data []byte) (*codec.Document, error) {
	end := 8 + int64(binary.LittleEndian.Uint32(data[4:]))
	if end > int64(len(data))+1 { // The last chunk's padding may be missing.
		return nil, io.ErrUnexpectedEOF
	}
	a := &animation{header: codec.Header{BytesPerPixel: 16, Channels: 3}}
	still := &webpFrame{}
	err := eachWebPChunk(data[12:min(max(end, 12), int64(len(data)))], func(name string, chunk []byte) error {
		switch body := chunk[8:]; {
		case name == "VP8X" && len(body) >= 10:
			a.header.Width, a.header.Height = 1+uint24(body[4:]), 1+uint24(body[7:])
		case name == "EXIF":
			useEXIF(&a.header, body)
		case name == "XMP ":
			a.header.XMP = body
		case name == "ICCP":
			a.header.Profile = body
		case name == "ANMF" && len(body) >= 16:
			f := &webpFrame{frame: frame{blend: body[15]&2 == 0, disposal: disposal(body[15] & 1)}}
			f.bounds.Min = image.Pt(2*uint24(body), 2*uint24(body[3:]))
			if err := eachWebPChunk(body[16:], f.use); err != nil {
				return err
			}
			return f.addTo(a)
		}
		return still.use(name, chunk)
	})
	if err == nil && a.frames == nil {
		err = still.addTo(a)
	}
	if err != nil {
		return nil, err
	}
	return a.document(), nil
}

func eachWebPChunk(data []byte, use func(name string, chunk []byte) error) error {
	for len(data) >= 8 {
		length := binary.LittleEndian.Uint32(data[4:])
		if int64(length) > int64(len(data)-8) {
			return io.ErrUnexpectedEOF
		}
		chunk := data[:8+length]
		if err := use(string(chunk[:4]), chunk); err != nil {
			return err
		}
		data = data[min(len(data), len(chunk)+len(chunk)%2):]
	}
	return nil
}

func (w *webpFrame) use(name string, chunk []byte) error {
	switch {
	case name == "ALPH" && w.pixels == nil:
		w.alpha = chunk
	case (name == "VP8 " || name == "VP8L") && w.pixels == nil:
		w.pixels = chunk
	}
	return nil
}

func (w *webpFrame) lossy() bool { return string(w.pixels[:4]) == "VP8 " }

func (w *webpFrame) addTo(a *animation) error {
	if w.pixels == nil {
		return errors.New("it holds no picture")
	}
	config, err := webp.DecodeConfig(bytes.NewReader(riff(w.pixels)))
	if err != nil {
		return err
	}
	if a.header.Width == 0 {
		a.header.Width, a.header.Height = config.Width, config.Height
	}
	if w.alpha != nil || !w.lossy() {
		a.header.Channels = 4
	}
	w.bounds.Max, w.decode = w.bounds.Min.Add(image.Pt(config.Width, config.Height)), w.decodeChunks
	a.frames, a.header.Lossy = append(a.frames, w.frame), a.header.Lossy || w.lossy()
	return nil
}

func (w *webpFrame) decodeChunks() (image.Image, error) {
	chunks := [][]byte{w.pixels}
	if w.alpha != nil && w.lossy() {
		announceAlpha := []byte("VP8X\x0a\x00\x00\x00\x10\x00\x00\x00")
		chunks = [][]byte{appendUint24(appendUint24(announceAlpha, w.bounds.Dx()-1), w.bounds.Dy()-1), w.alpha, w.pixels}
	}
	img, err := webp.Decode(bytes.NewReader(riff(chunks...)))
	switch m := img.(type) {
	case *image.YCbCr:
		toFullRange(m)
	case *image.NYCbCrA:
		toFullRange(&m.YCbCr)
	}
	return img, err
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
