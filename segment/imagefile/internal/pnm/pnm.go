// Package pnm decodes the Netpbm formats PBM, PGM, PPM and PAM, and their floating-point relative PFM.
package pnm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"strconv"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// A picture is a header and the bytes after it.
type picture struct {
	scanner
	kind                    byte // what follows the P of the signature
	width, height, channels int
	white                   int
	inks                    bool             // a PAM file calls its channels CMYK
	order                   binary.ByteOrder // of PFM samples; nil for other kinds
}

// Open reads the header of a file that starts with one of the signatures P1 to P7, Pf or PF.
func Open(data []byte) (*codec.Document, error) {
	p, err := readHeader(data)
	if err != nil {
		return nil, err
	}
	pictures := p.sequence()
	return &codec.Document{Pages: len(pictures), Page: func(index int) (*codec.Header, error) {
		p := *pictures[index] // Decoding text moves its scanner.
		header := &codec.Header{
			Width: p.width, Height: p.height, Channels: p.channels,
			BytesPerPixel: int64(p.channels+4) * p.sampleBytes(), Decode: p.decode,
		}
		if p.order != nil {
			header.Orientation = 4 // The bottom row comes first.
		}
		return header, nil
	}}, nil
}

func readHeader(data []byte) (*picture, error) {
	if len(data) < 2 || data[0] != 'P' {
		return nil, errors.New("bad signature")
	}
	p := &picture{scanner: scanner{rest: data[2:]}, kind: data[1], channels: 1, white: 1}
	if p.kind == '3' || p.kind == '6' || p.kind == 'F' {
		p.channels = 3
	}
	switch p.kind {
	case '1', '4':
		p.width, p.height = p.number(), p.number()
	case '2', '3', '5', '6':
		p.width, p.height, p.white = p.number(), p.number(), p.number()
	case '7':
		p.readNamedFields()
	case 'f', 'F':
		p.width, p.height, p.order = p.number(), p.number(), p.readByteOrder()
	default:
		return nil, errors.New("bad signature")
	}
	crlf := bytes.HasPrefix(p.rest, []byte("\r\n"))
	p.endHeader()
	switch {
	case p.err != nil:
		return nil, p.err
	case p.width == 0 || p.height == 0 || p.channels == 0 || p.white == 0 || p.white > math.MaxUint16:
		return nil, errors.New("bad header")
	case p.channels > 4 || p.inks:
		return nil, codec.Unsupported(fmt.Sprintf("this colour model of %d channels", p.channels))
	}
	// A header written on Windows may end in two bytes. Only the length tells that from a first sample of 10.
	if crlf && int64(len(p.rest)-1) == p.rowBytes()*int64(p.height) {
		p.rest = p.rest[1:]
	}
	return p, nil
}

func (p *picture) readNamedFields() {
	fields := map[string]*int{"WIDTH": &p.width, "HEIGHT": &p.height, "DEPTH": &p.channels, "MAXVAL": &p.white}
	for word := ""; word != "ENDHDR" && p.err == nil; {
		word = string(p.word())
		p.inks = p.inks || word == "CMYK"
		if field := fields[word]; field != nil {
			*field = p.number()
		}
	}
}

// readByteOrder reads the scale of a PFM file, of which only the sign matters here.
func (p *picture) readByteOrder() binary.ByteOrder {
	scale, err := strconv.ParseFloat(string(p.word()), 64)
	if err != nil {
		p.fail(errors.New("bad scale"))
	}
	if scale < 0 {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

func (p *picture) isText() bool { return p.kind >= '1' && p.kind <= '3' }

func (p *picture) sampleBytes() int64 {
	switch {
	case p.order != nil:
		return 4
	case p.white > 255:
		return 2
	}
	return 1
}

// rowBytes returns the length of a row, or for text the least that it could be.
func (p *picture) rowBytes() int64 {
	samples := int64(p.width) * int64(p.channels)
	switch {
	case p.kind == '4':
		return (samples + 7) / 8
	case p.isText():
		return samples
	}
	return samples * p.sampleBytes()
}

func (p *picture) isCutShort() bool { return int64(len(p.rest))/p.rowBytes() < int64(p.height) }

// sequence returns p and the whole pictures that follow it in a binary file.
func (p *picture) sequence() []*picture {
	pictures := []*picture{p}
	for !p.isText() && !p.isCutShort() {
		var err error
		if p, err = readHeader(p.rest[p.rowBytes()*int64(p.height):]); err != nil || p.isText() || p.isCutShort() {
			break
		}
		pictures = append(pictures, p)
	}
	return pictures
}

func (p *picture) decode() (image.Image, error) {
	switch {
	case p.isCutShort():
		return nil, io.ErrUnexpectedEOF
	case p.order != nil:
		s := codec.NewSamples[float32](p.width, p.height, p.channels, 1)
		for i := range s.Pix {
			s.Pix[i] = math.Float32frombits(p.order.Uint32(p.rest[4*i:]))
		}
		return s.Image(), nil
	case p.white > 255:
		return decodeIntegers[uint16](p)
	}
	return decodeIntegers[uint8](p)
}

func decodeIntegers[T uint8 | uint16](p *picture) (image.Image, error) {
	s := codec.NewSamples(p.width, p.height, p.channels, T(p.white))
	switch {
	case p.isText():
		readText(p, s.Pix)
	case p.kind == '4':
		for y := range p.height {
			codec.Unpack(s.Row(y), p.rest[int64(y)*p.rowBytes():], 1)
		}
	default:
		codec.Unpack(s.Pix, p.rest, 8*int(p.sampleBytes()))
	}
	if p.err != nil {
		return nil, p.err
	}
	if p.kind == '1' || p.kind == '4' { // In a bitmap, 1 is black.
		for i := range s.Pix {
			s.Pix[i] ^= 1
		}
	}
	return s.Image(), nil
}

func readText[T uint8 | uint16](p *picture, samples []T) {
	next := p.number
	if p.kind == '1' {
		next = p.digit
	}
	for i := 0; i < len(samples) && p.err == nil; i++ {
		value := next()
		if value > p.white {
			p.fail(errors.New("a sample is above the header's maximum"))
		}
		samples[i] = T(value)
	}
}
