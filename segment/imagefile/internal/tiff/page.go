package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff/fax"
)

const (
	formatUnsigned = 1
	formatSigned   = 2
	formatFloat    = 3
	formatUnknown  = 4

	predictorNone       = 1
	predictorDifference = 2
	predictorFloat      = 3

	alphaPremultiplied = 1
	alphaStraight      = 2

	maxSamples  = 1 << 12 // in a pixel
	maxRowBytes = 1 << 25
)

// A page is a stored picture whose directory has been checked.
type page struct {
	*directory
	skip          int // as in a plane
	width, height int
	bits, format  int // of every sample

	compression int
	predictor   int
	lowBitFirst bool
	jpegTables  []byte
	faxCoding   fax.Coding

	photometric int
	chromaBlock image.Point // the pixels that share a Cb and a Cr, if that is not left to JPEG and is more than one

	samples     int // in a pixel of the file
	colors      int // the first samples, which give the colour
	alpha       int // its kind, or 0 if there is none
	alphaSample int

	planar    bool        // each sample has chunks of its own
	tiled     bool        // chunks are tiles, not strips
	chunkSize image.Point // in pixels

	noData *noData // or nil
}

func (f *file) page(at plane) (*page, error) {
	d, err := f.directory(at.directory)
	if err != nil {
		return nil, err
	}
	p, err := newPage(d)
	// A value that could not be read explains any complaint about it.
	if err := cmp.Or(d.err, err); err != nil {
		const lerc, webp = 34887, 50001
		if unsupported, ok := errors.AsType[codec.Unsupported](err); ok && (d.isMap() || slices.Contains([]int{lerc, webp}, d.integer(tagCompression, 0))) {
			err = codec.UnsupportedOnMap{Unsupported: unsupported}
		}
		return nil, err
	}
	p.skip = at.skip
	return p, nil
}

func newPage(d *directory) (*page, error) {
	p := &page{
		directory: d, width: d.integer(tagWidth, 0), height: d.integer(tagHeight, 0),
		samples:     d.integer(tagSamplesPerPixel, 1),
		compression: d.integer(tagCompression, compressionNone),
		planar:      d.integer(tagPlanar, 1) == 2,
	}
	if p.width == 0 || p.height == 0 || p.samples == 0 || p.samples > maxSamples {
		return nil, errors.New("bad picture size")
	}
	for _, step := range []func() error{p.readSampleType, p.checkCompression, p.readColorModel, p.readChunkSize} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	p.noData = p.readNoData()
	return p, nil
}

func (p *page) readSampleType() error {
	p.bits, p.format = p.integer(tagBitsPerSample, 1), p.integer(tagSampleFormat, formatUnsigned)
	if p.format == formatUnknown {
		p.format = formatUnsigned
	}
	mixed := func(tag uint16) bool { return len(slices.Compact(p.numbers(tag, p.samples))) > 1 }
	switch {
	case mixed(tagBitsPerSample) || mixed(tagSampleFormat):
		return codec.Unsupported("a mix of sample types")
	case p.format < formatUnsigned || p.format > formatFloat:
		return codec.Unsupported("a complex sample type")
	case p.bits == 0 || p.bits > 32 && p.bits != 64,
		p.format == formatSigned && p.bits == 1,
		p.format == formatFloat && p.bits != 16 && p.bits != 32 && p.bits != 64:
		return codec.Unsupported(fmt.Sprintf("this type of %d-bit sample", p.bits))
	}
	return nil
}

func (p *page) readChunkSize() error {
	p.chunkSize = image.Pt(p.width, min(p.integer(tagRowsPerStrip, p.height), p.height))
	if p.chunkSize.Y == 0 {
		p.chunkSize.Y = p.height
	}
	if p.tiled = p.has(tagTileWidth); p.tiled {
		p.chunkSize = image.Pt(p.integer(tagTileWidth, 0), p.integer(tagTileHeight, 0))
	}
	// A tile may overhang a small picture, but not by so much that its padding becomes the work.
	const usualTile = 4096
	size := p.chunkSize
	switch {
	case size.X == 0 || size.Y == 0 || size.X-p.width > max(p.width, usualTile) || size.Y-p.height > max(p.height, usualTile),
		int64(size.X)*int64(size.Y)/8 > max(int64(p.width)*int64(p.height), usualTile*usualTile/8):
		return errors.New("bad tile size")
	case int64(size.X)*int64(p.chunkSamples())*int64(max(p.bits, 8)/8) > maxRowBytes:
		return codec.Unsupported(fmt.Sprintf("a row of %d pixels", size.X))
	}
	return nil
}

// chunkSamples returns the number of samples that a chunk has for each pixel.
func (p *page) chunkSamples() int {
	if p.planar {
		return 1
	}
	return p.samples
}

// rowBytes returns the length of a row of a chunk, decompressed.
func (p *page) rowBytes() int { return (p.chunkSize.X*p.chunkSamples()*p.bits + 7) / 8 }
