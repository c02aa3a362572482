package imagefile

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"slices"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

// PNG's colour types.
const (
	pngGray      = 0
	pngRGB       = 2
	pngPalette   = 3
	pngGrayAlpha = 4
	pngRGBA      = 6
)

// A pngFile gathers the chunks that image/png needs. That package is given only those, one frame at a time, since it
// knows no animation and refuses a file for faults in the others, which viewers pass over.
type pngFile struct {
	animation
	description           []byte   // the body of IHDR
	palette, transparency []byte   // whole chunks
	pixels                [][]byte // whole chunks, of the frame being read
	current               frame
	announced             int // frames
	ended                 bool
}

func openPNG(data []byte) (*codec.Document, error) {
	const framing = 12 // A chunk has a length and a name before its body, and a checksum after.
	p := &pngFile{}
	for rest := data[len(pngSignature):]; len(rest) >= 8 && !p.ended; {
		length, name := int64(binary.BigEndian.Uint32(rest)), string(rest[4:8])
		if length > int64(len(rest)-8) {
			if name == "fdAT" {
				p.pixels = nil
			}
			break
		}
		whole := rest[:min(framing+length, int64(len(rest)))]
		if rest = rest[len(whole):]; int64(len(whole)) < framing+length { // Only the checksum is lost.
			whole = pngChunk(name, whole[8:][:length])
		}
		if err := p.useChunk(name, whole); err != nil {
			return nil, err
		}
	}
	p.endFrame()
	if len(p.frames) < p.announced {
		p.header.Notes = []string{brokenAnimation}
	}
	switch {
	case p.frames != nil:
		return p.document(), nil
	case p.description == nil && !p.ended:
		return nil, io.ErrUnexpectedEOF
	}
	p.pixels = [][]byte{nil} // Decoding tells what is wrong, once the size has been checked.
	p.endFrame()
	return p.document(), nil
}

func (p *pngFile) useChunk(name string, whole []byte) error {
	body := whole[8 : len(whole)-4]
	intact := func() bool {
		return crc32.ChecksumIEEE(whole[4:len(whole)-4]) == binary.BigEndian.Uint32(whole[len(whole)-4:])
	}
	switch {
	case name == "CgBI":
		return codec.Unsupported("Apple's CgBI variant")
	case name == "IHDR" && len(body) == 13 && p.description == nil && intact():
		p.describe(body)
	case p.description == nil:
		return errors.New("bad header")
	case name == "IDAT":
		p.pixels = append(p.pixels, whole)
	case name == "IEND":
		p.ended = true
	case name == "PLTE" && p.colorType() == pngPalette && p.palette == nil:
		p.palette = whole
	case name == "tRNS" && p.fitsTransparency(len(body)):
		p.transparency = whole
	case !intact() && (name == "fcTL" || name == "fdAT"):
		p.endFrame()
		p.ended = true // The frames before it can still be shown.
	case !intact():
	case name == "acTL" && len(body) >= 4:
		p.announced = int(binary.BigEndian.Uint32(body))
	case name == "fcTL" && len(body) == 26:
		p.endFrame()
		corner := pngPoint(body[12:])
		p.current = frame{
			bounds: image.Rectangle{Min: corner, Max: corner.Add(pngPoint(body[4:]))}, disposal: disposal(body[24]), blend: body[25] == 1,
		}
	case name == "fdAT" && len(body) >= 4:
		p.pixels = append(p.pixels, pngChunk("IDAT", body[4:]))
	default:
		readPNGMetadata(&p.header, name, body)
	}
	return nil
}

func (p *pngFile) describe(body []byte) {
	size, depth, interlaced := pngPoint(body), body[8], body[12]
	p.description, p.deep = body, depth == 16
	p.header.Width, p.header.Height = size.X, size.Y
	p.header.BytesPerPixel = 4 * int64(max(depth/8, 1)) * int64(1+min(interlaced, 1))
	p.header.Channels = map[byte]int{pngGray: 1, pngGrayAlpha: 2, pngRGB: 3, pngPalette: 3, pngRGBA: 4}[p.colorType()]
	// A picture that comes before an animation's first frame is no part of it.
	p.current = frame{bounds: p.bounds(), disposal: clearFrame}
}

func (p *pngFile) colorType() byte { return p.description[9] }

// fitsTransparency reports whether a tRNS chunk of the given length means anything at this point of the file.
func (p *pngFile) fitsTransparency(length int) bool {
	if p.transparency != nil || p.pixels != nil || p.frames != nil {
		return false
	}
	switch p.colorType() {
	case pngGray:
		return length == 2
	case pngRGB:
		return length == 6
	}
	return p.colorType() == pngPalette && length <= 256
}

// endFrame adds the frame whose pixels have been gathered, if there are any.
func (p *pngFile) endFrame() {
	if p.pixels == nil {
		return
	}
	f, pixels := p.current, p.pixels
	f.decode = func() (image.Image, error) {
		size := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(f.bounds.Dx())), uint32(f.bounds.Dy()))
		start := [][]byte{[]byte(pngSignature), pngChunk("IHDR", append(size, p.description[8:]...)), p.palette, p.transparency}
		if !p.ended && pixels[0] == nil {
			return nil, io.ErrUnexpectedEOF
		}
		img, err := png.Decode(joined(slices.Concat(start, pixels, [][]byte{pngChunk("IEND", nil)})...))
		if err != nil && !p.ended {
			err = io.ErrUnexpectedEOF
		}
		return img, err
	}
	p.frames, p.pixels = append(p.frames, f), nil
}

func pngPoint(b []byte) image.Point {
	return image.Pt(int(int32(binary.BigEndian.Uint32(b))), int(int32(binary.BigEndian.Uint32(b[4:]))))
}

func pngChunk(name string, body []byte) []byte {
	chunk := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(body))), []byte(name), body)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}
