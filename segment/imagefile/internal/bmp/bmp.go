// Package bmp decodes Windows and OS/2 bitmaps.
//
// Unlike golang.org/x/image/bmp it takes run-length coding, 16-bit pixels and any bit masks, all of which
// common editors write.
package bmp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math/bits"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

const (
	fileHeaderSize    = 14
	coreHeaderSize    = 12 // OS/2 1.x
	infoHeaderSize    = 40
	alphaHeaderSize   = 56
	os2HeaderSize     = 64
	profileHeaderSize = 124

	compressionNone       = 0
	compressionRuns8      = 1
	compressionRuns4      = 2
	compressionMasks      = 3
	compressionAlphaMasks = 6
)

var (
	le           = binary.LittleEndian
	errBadHeader = errors.New("bad header")
)

type bitmap struct {
	width, height int
	topDown       bool
	depth         int // bits in a pixel
	compression   uint32
	palette       color.Palette // for a depth up to 8
	masks         [4]uint32     // for a greater depth: the bits of red, green, blue and alpha
	pixels        []byte
}

// Open reads the header of a BMP file.
func Open(data []byte) (*codec.Header, error) {
	const smallest = fileHeaderSize + coreHeaderSize
	if len(data) < smallest {
		return nil, io.ErrUnexpectedEOF
	}
	pixelsAt, headerSize := int64(le.Uint32(data[10:])), int64(le.Uint32(data[fileHeaderSize:]))
	if headerSize < coreHeaderSize || pixelsAt < fileHeaderSize+headerSize {
		return nil, errBadHeader
	}
	if pixelsAt > int64(len(data)) {
		return nil, io.ErrUnexpectedEOF
	}
	b := &bitmap{pixels: data[pixelsAt:]}
	if err := b.readHeader(data[fileHeaderSize:pixelsAt], int(headerSize)); err != nil {
		return nil, err
	}
	header := &codec.Header{Width: b.width, Height: b.height, BytesPerPixel: 4, Channels: 3, Decode: b.decode}
	if b.masks[3] != 0 {
		header.Channels++
	}
	info := data[fileHeaderSize:]
	if headerSize >= infoHeaderSize {
		header.Resolution = codec.PerMeter(le.Uint32(info[24:]), le.Uint32(info[28:]))
	}
	if headerSize >= profileHeaderSize && string(info[56:60]) == "DEBM" { // "embedded", backwards
		header.Profile = info[min(int64(le.Uint32(info[112:])), int64(len(info))):] // It gives its own length.
	}
	return header, nil
}

// readHeader takes all that lies between the file header and the pixels.
func (b *bitmap) readHeader(data []byte, size int) error {
	entrySize := 4
	if size == coreHeaderSize {
		b.width, b.height, b.depth, entrySize = int(le.Uint16(data[4:])), int(le.Uint16(data[6:])), int(le.Uint16(data[10:])), 3
	} else {
		var info [20]byte // A short header leaves its last fields zero.
		copy(info[:], data[:size])
		b.width, b.height = int(int32(le.Uint32(info[4:]))), int(int32(le.Uint32(info[8:])))
		b.depth, b.compression = int(le.Uint16(info[14:])), le.Uint32(info[16:])
	}
	if b.topDown = b.height < 0; b.topDown {
		b.height = -b.height
	}
	if b.width <= 0 || b.height <= 0 {
		return errBadHeader
	}
	plain, masked := b.compression == compressionNone, b.compression == compressionMasks || b.compression == compressionAlphaMasks
	switch {
	case plain && (b.depth == 1 || b.depth == 2 || b.depth == 4 || b.depth == 8),
		b.compression == compressionRuns8 && b.depth == 8, b.compression == compressionRuns4 && b.depth == 4:
		return b.readPalette(data[size:], entrySize)
	case plain && b.depth == 16:
		b.masks = [4]uint32{0x7c00, 0x3e0, 0x1f, 0}
	case plain && (b.depth == 24 || b.depth == 32):
		b.masks = [4]uint32{0xff0000, 0xff00, 0xff, 0}
		// The fourth byte is padding, which screenshots leave unset, unless a later header declares it an alpha.
		if b.depth == 32 && size >= alphaHeaderSize && size != os2HeaderSize && le.Uint32(data[alphaHeaderSize-4:]) != 0 {
			b.masks[3] = 0xff000000
		}
	case masked && (b.depth == 16 || b.depth == 32) && size >= infoHeaderSize && size != os2HeaderSize:
		return b.readMasks(data[infoHeaderSize:], size >= alphaHeaderSize || b.compression == compressionAlphaMasks)
	default:
		return codec.Unsupported(fmt.Sprintf("compression number %d at %d bits a pixel", b.compression, b.depth))
	}
	return nil
}

// readPalette fills up a short palette with black.
func (b *bitmap) readPalette(data []byte, entrySize int) error {
	if len(data) < entrySize {
		return errors.New("the palette is missing")
	}
	b.palette = make(color.Palette, 1<<b.depth)
	for i := range b.palette {
		c := color.NRGBA{A: 255}
		if len(data) >= entrySize {
			c.B, c.G, c.R, data = data[0], data[1], data[2], data[entrySize:]
		}
		b.palette[i] = c
	}
	return nil
}

func (b *bitmap) readMasks(data []byte, hasAlpha bool) error {
	masks := b.masks[:3]
	if hasAlpha {
		masks = b.masks[:]
	}
	if _, err := binary.Decode(data, le, masks); err != nil {
		return errBadHeader
	}
	return nil
}

func (b *bitmap) decode() (image.Image, error) {
	if b.compression == compressionRuns8 || b.compression == compressionRuns4 {
		return b.decodeRuns()
	}
	rowBits := int64(b.width) * int64(b.depth)
	stride := (rowBits + 31) / 32 * 4
	// The last row's padding may be missing.
	if beforeLast := int64(len(b.pixels)) - (rowBits+7)/8; beforeLast < 0 || beforeLast/stride < int64(b.height-1) {
		return nil, io.ErrUnexpectedEOF
	}
	if b.palette == nil {
		return b.decodeColors(int(stride)), nil
	}
	out := image.NewPaletted(image.Rect(0, 0, b.width, b.height), b.palette)
	for row := range b.height {
		codec.Unpack(out.Pix[b.y(row)*out.Stride:][:b.width], b.pixels[row*int(stride):], b.depth)
	}
	return out, nil
}

// y returns where a row of the file goes in the picture.
func (b *bitmap) y(row int) int {
	if b.topDown {
		return row
	}
	return b.height - 1 - row
}

func (b *bitmap) decodeColors(stride int) image.Image {
	out := image.NewNRGBA(image.Rect(0, 0, b.width, b.height))
	size := b.depth / 8
	var anyAlpha uint8
	for row := range b.height {
		src, dst := b.pixels[row*stride:], out.Pix[b.y(row)*out.Stride:][:out.Stride]
		for ; len(dst) > 0; src, dst = src[size:], dst[4:] {
			var pixel uint32
			for i, part := range src[:size] {
				pixel |= uint32(part) << (8 * i)
			}
			for c, mask := range b.masks {
				dst[c] = level(pixel, mask)
			}
			anyAlpha |= dst[3]
		}
	}
	if anyAlpha == 0 { // Some writers declare an alpha and leave it zero.
		for i := 3; i < len(out.Pix); i += 4 {
			out.Pix[i] = 255
		}
	}
	return out
}

// level scales the bits of pixel under mask to 0..255.
func level(pixel, mask uint32) uint8 {
	shift := bits.TrailingZeros32(mask)
	value, full := uint64(pixel&mask>>shift), uint64(mask>>shift)
	if full == 255 || full == 0 {
		return uint8(value)
	}
	return uint8((value*255 + full/2) / full)
}
