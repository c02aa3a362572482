// Package tiff decodes the first page of a TIFF or BigTIFF file, and reads the orientation from an EXIF block.
//
// Unlike golang.org/x/image/tiff it takes signed and floating-point samples, separate planes, CMYK and JPEG
// compression, and it reads no more of a large stack than the first page.
package tiff

import (
	"errors"
	"image"
	"io"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// maxPages bounds the walk along the chain of directories.
const maxPages = 100_000

// ErrRaw is the error for a camera's raw sensor data, which many makers wrap as TIFF with a small preview first.
var ErrRaw = errors.New("camera RAW data")

// Open reads the header of a TIFF file. The file must stay open until it is decoded.
func Open(r *io.SectionReader) (*codec.Header, error) {
	f, err := openFile(r)
	if err != nil {
		return nil, err
	}
	d, pages, err := f.firstPage()
	if err != nil {
		return nil, err
	}
	if d.isRaw() {
		return nil, ErrRaw
	}
	p, err := newPage(d)
	if d.err != nil { // A value that could not be read explains any complaint about it.
		return nil, d.err
	}
	if err != nil {
		return nil, err
	}
	decode, sampleBytes := p.decoder()
	return &codec.Header{
		Width: p.width, Height: p.height,
		BytesPerPixel: p.bytesPerPixel(sampleBytes),
		Orientation:   d.integer(tagOrientation, 0),
		Frames:        max(pages, d.integer(tagDepth, 1)),
		Lossy:         p.compression == compressionJPEG,
		Notes:         p.notes(),
		Decode:        decode,
	}, nil
}

// firstPage returns the first directory that is neither a thumbnail nor a mask, and the number of such.
// If there is none it returns the very first.
func (f *file) firstPage() (first *directory, pages int, err error) {
	if first, err = f.directory(f.first); err != nil {
		return nil, 0, err
	}
	const thumbnailOrMask = 1 | 4
	seen := map[uint64]bool{f.first: true}
	// Directories do not overlap, so together they are no larger than the file.
	for d, room := first, f.Size(); err == nil && room > 0 && len(seen) <= maxPages; d, err = f.directory(d.next) {
		if d.integer(tagSubfileType, 0)&thumbnailOrMask == 0 {
			if pages++; pages == 1 {
				first = d
			}
		}
		if d.next == 0 || seen[d.next] {
			break
		}
		seen[d.next], room = true, room-int64(len(d.entries))
	}
	return first, pages, nil // Damage after the first page does not matter.
}

func (d *directory) isRaw() bool {
	return d.holdsSensorData() || slices.ContainsFunc(d.numbers(tagSubDirectories, 16), func(offset uint64) bool {
		sub, err := d.directory(offset)
		return err == nil && sub.holdsSensorData()
	})
}

func (d *directory) holdsSensorData() bool {
	const colorFilterArray, linearRaw = 32803, 34892
	const sony, nikon, pentax = 32767, 34713, 65535
	return d.has(tagDNGVersion) || d.has(tagCFAPattern) ||
		slices.Contains([]int{colorFilterArray, linearRaw}, d.integer(tagPhotometric, 0)) ||
		slices.Contains([]int{sony, nikon, pentax}, d.integer(tagCompression, 0))
}

// decoder chooses the smallest type that holds the page's samples exactly, and also returns its size.
func (p *page) decoder() (decode func() (image.Image, error), sampleBytes int) {
	white := math.Ldexp(1, p.bits) - 1
	switch p.format {
	case formatSigned:
		white = math.Ldexp(1, p.bits-1) - 1
	case formatFloat:
		white = 1
	}
	plain := p.format == formatUnsigned && !p.hasNoData
	switch {
	case plain && p.bits <= 8:
		return decodeAs(p, uint8(white)), 1
	case plain && p.bits <= 16:
		return decodeAs(p, uint16(white)), 2
	case p.bits <= 24 || p.format == formatFloat && p.bits == 32:
		return decodeAs(p, float32(white)), 4
	}
	return decodeAs(p, white), 8
}

func decodeAs[T codec.Sample](p *page, white T) func() (image.Image, error) {
	return func() (image.Image, error) {
		chunks, err := p.chunks()
		if err != nil {
			return nil, err
		}
		samples := codec.NewSamples(p.width, p.height, p.channels, white)
		if err := readChunks(p, chunks, samples); err != nil {
			return nil, err
		}
		return interpret(p, samples)
	}
}

// bytesPerPixel counts the samples, the image made of them, and the room that compression may need.
func (p *page) bytesPerPixel(sampleBytes int) int64 {
	bytes := p.channels * sampleBytes
	if sampleBytes <= 2 && p.channels > 1 || p.photometric == photometricPalette {
		bytes += 4 * sampleBytes
	} else if sampleBytes == 2 {
		bytes += 2
	}
	if p.compression == compressionJPEG || p.photometric == photometricYCbCr {
		bytes += 4 * p.channels
	}
	return int64(bytes)
}
