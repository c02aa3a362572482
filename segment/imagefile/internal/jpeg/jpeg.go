// Package jpeg decodes 8-bit baseline and progressive JPEG (ITU-T T.81) with any sampling factors.
//
// It stands in for image/jpeg, which refuses unusual factors and Motion JPEG frames, cannot give a TIFF reader
// the bare components, and is slow enough to be the largest cost of segmenting a large photograph.
package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// Markers, from table B.1.
const (
	markerBaseline    = 0xc0
	markerExtended    = 0xc1
	markerProgressive = 0xc2
	markerHuffman     = 0xc4
	markerLastFrame   = 0xcf
	markerRestart     = 0xd0 // the first of eight
	markerStart       = 0xd8
	markerEnd         = 0xd9
	markerScan        = 0xda
	markerQuant       = 0xdb
	markerInterval    = 0xdd
	markerJFIF        = 0xe0
	markerExif        = 0xe1
	markerProfile     = 0xe2
	markerAdobe       = 0xee
)

// maxScans is far more than any encoder writes. Each scan costs a pass over the picture, however short it is.
const maxScans = 256

type decoder struct {
	rest    []byte // what has not been read yet
	scratch []byte // for entropyData

	frame
	quant    [4]*[64]uint16 // in zigzag order
	dc, ac   [4]*huffmanTable
	interval int // units between restart markers; 0 for none

	exif           []byte
	profile        map[byte][]byte // its parts, by their numbers from 1
	resolution     codec.Resolution
	jfif, adobe    bool
	adobeTransform byte
	strayBytes     bool // some scan had data left over
	extraRows      bool // some scan went on below the picture
}

// Open reads the header of a JPEG file. It also returns the EXIF block, if there is one.
func Open(data []byte) (header *codec.Header, exif []byte, err error) {
	d := &decoder{rest: data}
	scan, err := d.firstScan()
	if err != nil {
		return nil, nil, err
	}
	header = &codec.Header{Width: d.width, Height: d.height, BytesPerPixel: d.bytesPerPixel(), Lossy: true, Channels: 3, Resolution: d.resolution}
	if len(d.components) < 3 {
		header.Channels = 1
	}
	for number := range byte(len(d.profile)) {
		header.Profile = append(header.Profile, d.profile[number+1]...)
	}
	header.Decode = func() (image.Image, error) {
		if err := d.decodeScans(scan); err != nil {
			return nil, err
		}
		if d.strayBytes {
			header.Notes = append(header.Notes, "the JPEG data has stray bytes, so the picture may be damaged")
		}
		return d.image(), nil
	}
	return header, d.exif, nil
}

// Components decodes a JPEG stream of at most the given size and returns its components as they are, without
// converting colours. Tables that the stream leaves out are taken from the stream tables, which may be empty.
func Components(tables, data []byte, limit image.Point) (samples codec.Samples[uint8], err error) {
	d := &decoder{rest: tables}
	if len(tables) > 0 {
		if _, err := d.nextScan(); err != nil {
			return samples, err
		}
	}
	d.rest = data
	scan, err := d.firstScan()
	if err != nil {
		return samples, err
	}
	if d.width > limit.X || d.height > limit.Y {
		return samples, errors.New("a JPEG part is larger than its place")
	}
	if err := d.decodeScans(scan); err != nil {
		return samples, err
	}
	return d.interleave(len(d.components)), nil
}

func (d *decoder) firstScan() ([]byte, error) {
	scan, err := d.nextScan()
	if err == nil && (scan == nil || d.components == nil) {
		err = errors.New("it holds no picture")
	}
	return scan, err
}

func (d *decoder) decodeScans(header []byte) error {
	if err := d.allocate(len(d.rest)); err != nil {
		return err
	}
	for scans := 1; header != nil; scans++ {
		if scans > maxScans {
			return fmt.Errorf("more than %d scans", maxScans)
		}
		err := d.decodeScan(header)
		if err != nil {
			return err
		}
		if d.complete() { // Whatever follows, even a missing end marker, cannot change the picture.
			break
		}
		if header, err = d.nextScan(); err != nil {
			return err
		}
	}
	return d.finish()
}

// nextScan reads segments up to the next scan, whose header it returns, or to the end marker, where it returns nil.
func (d *decoder) nextScan() ([]byte, error) {
	for {
		marker, body, err := d.nextSegment()
		switch {
		case err != nil || marker == markerEnd:
			return nil, err
		case marker == markerScan:
			return body, nil
		}
		if err := d.useSegment(marker, body); err != nil {
			return nil, err
		}
	}
}

// nextSegment passes over any bytes before the next marker, as other decoders do.
func (d *decoder) nextSegment() (marker byte, body []byte, err error) {
	for marker == 0 || marker == 0xff {
		at := bytes.IndexByte(d.rest, 0xff)
		if at < 0 || at+1 == len(d.rest) {
			return 0, nil, io.ErrUnexpectedEOF
		}
		marker, d.rest = d.rest[at+1], d.rest[at+1:]
	}
	d.rest = d.rest[1:]
	if marker >= markerRestart && marker <= markerEnd {
		return marker, nil, nil
	}
	if len(d.rest) < 2 {
		return 0, nil, io.ErrUnexpectedEOF
	}
	length := max(2, int(binary.BigEndian.Uint16(d.rest)))
	if length > len(d.rest) {
		return 0, nil, io.ErrUnexpectedEOF
	}
	body, d.rest = d.rest[2:length], d.rest[length:]
	return marker, body, nil
}

func (d *decoder) useSegment(marker byte, body []byte) error {
	switch {
	case marker == markerQuant:
		return d.readQuantTables(body)
	case marker == markerHuffman:
		return d.readHuffmanTables(body)
	case marker == markerBaseline || marker == markerExtended || marker == markerProgressive:
		return d.readFrame(body, marker == markerProgressive)
	case marker > markerProgressive && marker < 0xc8:
		return codec.Unsupported("lossless or hierarchical coding")
	case marker > 0xc8 && marker <= markerLastFrame:
		return codec.Unsupported("arithmetic coding")
	case marker == 0xf7:
		return codec.Unsupported("JPEG-LS coding")
	case marker == markerInterval && len(body) == 2:
		d.interval = int(binary.BigEndian.Uint16(body))
	case marker == markerJFIF && bytes.HasPrefix(body, []byte("JFIF")):
		d.jfif, d.resolution = true, jfifResolution(body)
	case marker == markerProfile && len(body) > 14 && bytes.HasPrefix(body, []byte("ICC_PROFILE\x00")):
		if d.profile == nil {
			d.profile = map[byte][]byte{}
		}
		d.profile[body[12]] = body[14:]
	case marker == markerExif && d.exif == nil && len(body) > 6 && bytes.HasPrefix(body, []byte("Exif\x00")):
		d.exif = body[6:]
	case marker == markerAdobe && len(body) >= 12 && bytes.HasPrefix(body, []byte("Adobe")):
		d.adobe, d.adobeTransform = true, body[11]
	}
	return nil
}

func jfifResolution(body []byte) codec.Resolution {
	if len(body) < 12 {
		return codec.Resolution{}
	}
	x, y := binary.BigEndian.Uint16(body[8:]), binary.BigEndian.Uint16(body[10:])
	unit := map[byte]string{1: "inch", 2: "cm"}[body[7]]
	if unit == "" && x == y {
		return codec.Resolution{}
	}
	return codec.NewResolution(float64(x), float64(y), unit)
}

func (d *decoder) readQuantTables(body []byte) error {
	for len(body) > 0 {
		width, slot := 1+int(body[0]>>4), body[0]&15
		if width > 2 || slot > 3 || len(body) < 1+64*width {
			return errors.New("bad quantization table")
		}
		d.quant[slot] = new([64]uint16)
		codec.Unpack(d.quant[slot][:], body[1:], 8*width)
		body = body[1+64*width:]
	}
	return nil
}
