// Package pngfile writes PNG files quickly, by filtering and compressing strips of rows side by side.
//
// The strips depend on the picture alone, so the bytes do not change with the number of threads.
package pngfile

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"runtime"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

// A strip holds about a quarter of the picture's bytes, within these bounds.
const (
	minStripBytes = 240 << 10
	maxStripBytes = 1 << 20
)

// Encode writes img to w as a PNG file. Paletted and grey pictures keep their stored values.
func Encode(w io.Writer, img image.Image) error {
	if img == nil || img.Bounds().Empty() {
		return errors.New("a PNG file needs at least one pixel")
	}
	l, ok := newLayout(img)
	if !ok {
		return png.Encode(w, img)
	}
	out := &chunkWriter{w: w}
	out.write([]byte("\x89PNG\r\n\x1a\n"))
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(l.width)), uint32(l.height))
	out.chunk("IHDR", append(header, l.depth, l.colorType, 0, 0, 0))
	if l.colors != nil {
		out.chunk("PLTE", l.colors)
	}
	if l.alphas != nil {
		out.chunk("tRNS", l.alphas)
	}
	writePixels(out, l)
	out.chunk("IEND")
	return out.err
}

// writePixels writes one zlib stream, a chunk for each strip. Only a few strips a thread are in memory at once.
func writePixels(out *chunkWriter, l *layout) {
	filteredRow := 1 + l.rowBytes()
	stripRows := max(1, min(max(filteredRow*l.height/4, minStripBytes), maxStripBytes)/filteredRow)
	strips := (l.height + stripRows - 1) / stripRows
	batch := make([]strip, min(strips, 6*runtime.GOMAXPROCS(0)))
	prefix, sum := []byte{0x78, 0x01}, checksum{} // The header says: deflate, with a window of 32 KB.
	for first := 0; first < strips && out.err == nil; first += len(batch) {
		batch = batch[:min(len(batch), strips-first)]
		parallel.For(len(batch), func(i int) {
			top := (first + i) * stripRows
			batch[i].encode(l, top, min(top+stripRows, l.height))
		})
		for i := range batch {
			var suffix []byte
			if sum = sum.join(batch[i].sum); first+i == strips-1 {
				suffix = binary.BigEndian.AppendUint32(nil, sum.value())
			}
			out.chunk("IDAT", prefix, batch[i].deflated.Bytes(), suffix)
			prefix = nil
		}
	}
}

// A chunkWriter keeps the first error, and writes nothing after it.
type chunkWriter struct {
	w   io.Writer
	err error
}

func (c *chunkWriter) write(data []byte) {
	if c.err == nil && len(data) > 0 {
		_, c.err = c.w.Write(data)
	}
}

func (c *chunkWriter) chunk(name string, parts ...[]byte) {
	length, crc := 0, crc32.ChecksumIEEE([]byte(name))
	for _, part := range parts {
		length, crc = length+len(part), crc32.Update(crc, crc32.IEEETable, part)
	}
	c.write(append(binary.BigEndian.AppendUint32(nil, uint32(length)), name...))
	for _, part := range parts {
		c.write(part)
	}
	c.write(binary.BigEndian.AppendUint32(nil, crc))
}
