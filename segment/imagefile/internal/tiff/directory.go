package tiff

import (
	"encoding/binary"
	"errors"
	"image"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// Tags, from TIFF 6.0 unless said otherwise.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagDescription     = 270
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripLengths    = 279
	tagXResolution     = 282
	tagYResolution     = 283
	tagPlanar          = 284
	tagFaxOptions      = 292
	tagResolutionUnit  = 296
	tagPredictor       = 317
	tagColorMap        = 320
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileLengths     = 325
	tagSubDirectories  = 330
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagJPEGTables      = 347
	tagSubsampling     = 530
	tagXMP             = 700   // Adobe
	tagDepth           = 32997 // of a volume, from SGI
	tagTileDepth       = 32998 // SGI
	tagCFAPattern      = 33422 // TIFF/EP
	tagPixelScale      = 33550 // GeoTIFF
	tagTiepoints       = 33922 // GeoTIFF
	tagTransformation  = 34264 // GeoTIFF
	tagProfile         = 34675 // ICC
	tagGeoKeys         = 34735 // GeoTIFF
	tagGeoDoubles      = 34736 // GeoTIFF
	tagGeoText         = 34737 // GeoTIFF
	tagGDAL            = 42112
	tagNoData          = 42113 // GDAL
	tagDNGVersion      = 50706
	tagRPC             = 50844 // GDAL
)

// maxEntries bounds a directory, as the classic format does.
const maxEntries = 1<<16 - 1

// A file is the structure that TIFF pictures and EXIF blocks share: a chain of directories of tagged values.
type file struct {
	*io.SectionReader
	order  binary.ByteOrder
	word   int    // bytes in an offset: 4, or 8 in BigTIFF
	first  uint64 // the offset of the first directory
	beside codec.Beside
}

func openFile(r *io.SectionReader) (*file, error) {
	f := &file{SectionReader: r, order: binary.LittleEndian, word: 4}
	head, err := f.bytes(0, 8)
	if err != nil {
		return nil, err
	}
	switch string(head[:4]) {
	case "MM\x00*", "MM\x00+":
		f.order = binary.BigEndian
	case "II*\x00", "II+\x00":
	default:
		return nil, errors.New("bad header")
	}
	if f.order.Uint16(head[2:]) == '+' {
		f.word = 8
	}
	f.first, err = f.numberAt(uint64(f.word), f.word)
	return f, err
}

func (f *file) holds(offset, length uint64) bool {
	size := uint64(f.Size())
	return offset <= size && length <= size-offset
}

func (f *file) bytes(offset, length uint64) ([]byte, error) {
	if !f.holds(offset, length) {
		return nil, io.ErrUnexpectedEOF
	}
	data := make([]byte, length)
	_, err := io.ReadFull(io.NewSectionReader(f, int64(offset), int64(length)), data)
	return data, err
}

func (f *file) numberAt(offset uint64, width int) (uint64, error) {
	data, err := f.bytes(offset, uint64(width))
	return f.number(data), err
}

// number returns the unsigned integer that all of data holds.
func (f *file) number(data []byte) (n uint64) {
	if f.order == binary.BigEndian {
		for _, b := range data {
			n = n<<8 | uint64(b)
		}
		return n
	}
	for i, b := range data {
		n |= uint64(b) << (8 * i)
	}
	return n
}

// A directory describes one page. The first error in reading its values stays in err.
type directory struct {
	*file
	entries []byte
	next    uint64 // the offset of the following directory, or 0
	err     error
}

func (f *file) entrySize() int { return 4 + 2*f.word }

// directory reads the directory at offset. If it is cut short, the error comes with the entries that are whole.
func (f *file) directory(offset uint64) (*directory, error) {
	d := &directory{file: f}
	countWidth := 2
	if f.word == 8 {
		countWidth = 8
	}
	count, err := f.numberAt(offset, countWidth)
	if err != nil {
		return d, err
	}
	if offset == 0 || count > maxEntries {
		return d, errors.New("bad directory")
	}
	start, size := offset+uint64(countWidth), uint64(f.entrySize())
	whole := min(count, (uint64(f.Size())-start)/size)
	if d.entries, err = f.bytes(start, whole*size); err != nil {
		return d, err
	}
	d.next, err = f.numberAt(start+count*size, f.word)
	return d, err
}

// entry returns what follows the tag in its entry: a type, a count, and the values or their offset.
func (d *directory) entry(tag uint16) []byte {
	for e := d.entries; len(e) > 0; e = e[d.entrySize():] {
		if d.order.Uint16(e) == tag {
			return e[2:d.entrySize()]
		}
	}
	return nil
}

func (d *directory) has(tag uint16) bool { return d.entry(tag) != nil }

// optional returns a copy for reading values whose damage does not matter.
func (d *directory) optional() *directory { return new(*d) }

func (d *directory) size() image.Point {
	return image.Pt(d.integer(tagWidth, 0), d.integer(tagHeight, 0))
}

// The types of values that are not whole numbers.
const typeRational, typeFloat, typeDouble = 5, 11, 12

// realType returns the type of a tag's values if it is one of those, and otherwise 0.
func (d *directory) realType(tag uint16) uint16 {
	if e := d.entry(tag); e != nil && slices.Contains([]uint16{typeRational, typeFloat, typeDouble}, d.order.Uint16(e)) {
		return d.order.Uint16(e)
	}
	return 0
}

// values returns the bytes of a tag's first values, at most limit of them, and the size of each.
func (d *directory) values(tag uint16, limit int) (data []byte, width int) {
	return d.valuesFrom(tag, 0, limit)
}

func (d *directory) valuesFrom(tag uint16, skip uint64, limit int) (data []byte, width int) {
	e := d.entry(tag)
	if e == nil {
		return nil, 1
	}
	switch d.order.Uint16(e) {
	case 1, 2, 6, 7:
		width = 1
	case 3, 8:
		width = 2
	case 4, 9, 13, typeFloat:
		width = 4
	case 16, 17, 18, typeRational, typeDouble:
		width = 8
	default:
		return nil, 1
	}
	count, field := d.number(e[2:][:d.word]), e[2+d.word:]
	skip = min(skip, count)
	start, length := skip*uint64(width), min(count-skip, uint64(limit))*uint64(width)
	if count <= uint64(d.word/width) {
		return field[start:][:length], width
	}
	data, err := d.bytes(d.number(field)+start, length)
	if d.err == nil {
		d.err = err
	}
	return data, width
}

func (d *directory) numbers(tag uint16, limit int) []uint64 { return d.numbersFrom(tag, 0, limit) }

func (d *directory) numbersFrom(tag uint16, skip uint64, limit int) []uint64 {
	if d.realType(tag) != 0 {
		return nil
	}
	data, width := d.valuesFrom(tag, skip, limit)
	numbers := make([]uint64, len(data)/width)
	for i := range numbers {
		numbers[i] = d.number(data[i*width:][:width])
	}
	return numbers
}

// integer returns a tag's first value, capped so that the product of two fits in 64 bits.
func (d *directory) integer(tag uint16, otherwise int) int {
	if values := d.numbers(tag, 1); len(values) > 0 {
		return int(min(values[0], 1<<31-1))
	}
	return otherwise
}

// reals returns a tag's first values, of any type of number.
func (d *directory) reals(tag uint16, limit int) (reals []float64) {
	kind := d.realType(tag)
	data, width := d.values(tag, limit)
	for value := range slices.Chunk(data, width) {
		number := float64(d.number(value))
		switch kind {
		case typeRational:
			number = float64(d.number(value[:4])) / float64(d.number(value[4:]))
		case typeFloat:
			number = float64(math.Float32frombits(d.order.Uint32(value)))
		case typeDouble:
			number = math.Float64frombits(d.number(value))
		}
		reals = append(reals, number)
	}
	return reals
}

func (d *directory) text(tag uint16, limit int) string {
	data, _ := d.values(tag, limit)
	return strings.TrimRight(string(data), "\x00")
}

// descriptions returns the first two, since Micro-Manager writes one for OME and one for ImageJ.
func (d *directory) descriptions() (texts []string) {
	for rest := d.optional(); len(rest.entries) > 0 && len(texts) < 2; rest.entries = rest.entries[d.entrySize():] {
		if d.order.Uint16(rest.entries) == tagDescription {
			texts = append(texts, rest.text(tagDescription, maxDescription))
		}
	}
	return texts
}
