// Package imagetags carries a picture's colour profile and resolution into the PNG and JPEG files made from it.
// It adds them to the bytes on their way out, and so works with any encoder.
package imagetags

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"
)

// Tags are what is carried. The zero value adds nothing.
type Tags struct {
	Profile    []byte // ICC, for RGB
	Resolution Resolution
	Comment    string // in ASCII, for a PNG file
}

// Resolution counts the pixels in a metre, across and down. Without InMeters it gives only a pixel's shape.
type Resolution struct {
	X, Y     float64
	InMeters bool
}

// ForLabels returns the tags for a picture of the same size whose colours are our own.
func (t Tags) ForLabels() Tags { return Tags{Resolution: t.Resolution} }

// ForFigure returns the tags for a picture of the same colours at another scale.
func (t Tags) ForFigure() Tags { return Tags{Profile: t.Profile} }

// PNG returns a writer that passes a PNG file on to w, with the tags after its header.
func (t Tags) PNG(w io.Writer) io.Writer {
	const headerSize, colorTypeAt, hasColor = 33, 25, 2
	return &inserter{w: w, after: headerSize, insert: func(header []byte) (chunks []byte) {
		if t.Profile != nil && header[colorTypeAt]&hasColor != 0 {
			body := bytes.NewBufferString("ICC profile\x00\x00")
			packer := zlib.NewWriter(body)
			_, _ = packer.Write(t.Profile) // A buffer takes everything.
			_ = packer.Close()
			chunks = appendChunk(chunks, "iCCP", body.Bytes())
		}
		if body := physicalSize(t.Resolution); body != nil {
			chunks = appendChunk(chunks, "pHYs", body)
		}
		if t.Comment != "" {
			chunks = appendChunk(chunks, "tEXt", []byte("Comment\x00"+t.Comment))
		}
		return chunks
	}}
}

// physicalSize returns the body of a pHYs chunk, or nil if whole pixels in a metre cannot come within 1% of r.
func physicalSize(r Resolution) []byte {
	x, y, inMeters := r.X, r.Y, byte(1)
	if !r.InMeters { // All that is known is a pixel's shape.
		const digits = 1e6
		x, y, inMeters = digits*r.X/max(r.X, r.Y), digits*r.Y/max(r.X, r.Y), 0
	}
	if !r.InMeters && r.X == r.Y || min(x, y) < 50 || max(x, y) > math.MaxInt32 {
		return nil
	}
	return append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(x+0.5)), uint32(y+0.5)), inMeters)
}

func appendChunk(chunks []byte, name string, body []byte) []byte {
	named := append([]byte(name), body...)
	chunks = append(binary.BigEndian.AppendUint32(chunks, uint32(len(body))), named...)
	return binary.BigEndian.AppendUint32(chunks, crc32.ChecksumIEEE(named))
}

// JPEG returns a writer that passes a JPEG file on to w, with the profile after its first marker.
// Only previews are written as JPEG, so it carries no resolution.
func (t Tags) JPEG(w io.Writer) io.Writer {
	const name, partSize = "ICC_PROFILE\x00", 65519
	return &inserter{w: w, after: 2, insert: func([]byte) (segments []byte) {
		parts := slices.Collect(slices.Chunk(t.Profile, partSize))
		for i, part := range parts {
			segments = binary.BigEndian.AppendUint16(append(segments, 0xff, 0xe2), uint16(2+len(name)+2+len(part)))
			segments = append(append(append(segments, name...), byte(i+1), byte(len(parts))), part...)
		}
		return segments
	}}
}

// An inserter passes bytes on, and adds some after the first few.
type inserter struct {
	w      io.Writer
	after  int
	insert func(start []byte) []byte
	start  []byte
}

func (s *inserter) Write(p []byte) (int, error) {
	held := min(s.after-len(s.start), len(p))
	if s.start = append(s.start, p[:held]...); held > 0 && len(s.start) == s.after {
		if _, err := s.w.Write(slices.Concat(s.start, s.insert(s.start))); err != nil {
			return 0, err
		}
	}
	n, err := s.w.Write(p[held:])
	return held + n, err
}
