package tiff

import (
	"errors"
	"image"
	"io"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// A chunk is a strip or a tile.
type chunk struct {
	bounds         image.Rectangle // within the picture
	offset, length uint64
}

// unwritten reports a chunk that a sparse file leaves out.
func (c chunk) unwritten() bool { return c.offset == 0 && c.length == 0 }

// chunks lists those that hold a sample, and checks that they lie within the file.
func (p *page) chunks(sample int) ([]chunk, error) {
	across, down := (p.width-1)/p.chunkSize.X+1, (p.height-1)/p.chunkSize.Y+1
	count, depth := across*down, p.integer(tagDepth, 1)
	var before int64 // chunks that are listed before those wanted
	var shift uint64 // bytes by which the plane lies after the one that is listed
	planeBytes := uint64(p.height) * uint64(p.rowBytes())
	switch {
	case depth == 1:
		shift = uint64(p.skip) * min(planeBytes, uint64(p.Size()))
	case p.skip > 0 && p.integer(tagTileDepth, 1) > 1:
		return nil, codec.Unsupported("a volume in tiles of several slices")
	default:
		before = int64(p.skip) * int64(count)
	}
	if p.planar && sample > 0 {
		if depth > 1 {
			return nil, codec.Unsupported("a volume in separate planes")
		}
		before += int64(sample) * int64(count)
	}
	offsets, lengths, err := p.chunkList(before, count)
	if err != nil {
		return nil, err
	}
	chunks := make([]chunk, count)
	for i, offset := range offsets {
		length := uint64(p.Size()) - offset // Some old writers give no lengths.
		if lengths != nil {
			length = lengths[i]
		}
		if shift > 0 && count == 1 { // The length may be that of the whole stack.
			length = planeBytes
		}
		if !p.holds(offset, shift) || !p.holds(offset+shift, length) {
			return nil, io.ErrUnexpectedEOF
		}
		corner := image.Pt(i%across*p.chunkSize.X, i/across*p.chunkSize.Y)
		bounds := image.Rectangle{Min: corner, Max: corner.Add(p.chunkSize)}.Intersect(image.Rect(0, 0, p.width, p.height))
		chunks[i] = chunk{bounds, offset + shift, length}
	}
	return chunks, nil
}

// chunkList returns a part of the directory's list of chunks. The lengths are nil if it gives none.
func (p *page) chunkList(before int64, count int) (offsets, lengths []uint64, err error) {
	offsetsTag, lengthsTag := uint16(tagStripOffsets), uint16(tagStripLengths)
	if p.has(tagTileOffsets) {
		offsetsTag, lengthsTag = tagTileOffsets, tagTileLengths
	}
	offsets = p.numbersFrom(offsetsTag, uint64(before), count)
	if len(p.numbers(lengthsTag, 1)) > 0 {
		lengths = p.numbersFrom(lengthsTag, uint64(before), count)
	}
	if p.err == nil && (len(offsets) < count || lengths != nil && len(lengths) < count) {
		return nil, nil, errors.New("some strips or tiles are missing")
	}
	return offsets, lengths, p.err
}
