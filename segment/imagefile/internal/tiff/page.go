package tiff

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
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

// A page is a directory whose values have been checked.
type page struct {
	*directory
	width, height int
	bits, format  int // of every sample

	compression int
	predictor   int
	lowBitFirst bool
	jpegTables  []byte

	photometric int
	chromaBlock image.Point // the pixels that share a Cb and a Cr, if that is not left to JPEG and is more than one

	samples  int // in a pixel of the file
	colors   int // the first samples, which give the colour
	alpha    int // the kind of the sample after those, or 0 if it is not an alpha
	channels int // the samples that are kept: the colours and any alpha

	planar    bool        // each sample has chunks of its own
	tiled     bool        // chunks are tiles, not strips
	chunkSize image.Point // in pixels

	noData    float64 // the value that marks a missing measurement
	hasNoData bool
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
	p.readNoData()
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

// readNoData heeds the value only in deep pictures. In 8-bit ones it is mostly 0 or 255, which are real colours too.
func (p *page) readNoData() {
	text, _ := p.values(tagNoData, 64)
	value, err := strconv.ParseFloat(strings.Trim(string(text), "\x00 "), 64)
	if err == nil && !math.IsNaN(value) && p.bits > 8 && (p.photometric == photometricGray || p.photometric == photometricRGB) {
		p.noData, p.hasNoData = value, true
	}
}

// A chunk is a strip or a tile.
type chunk struct {
	bounds         image.Rectangle // within the picture
	plane          int
	offset, length uint64
}

// chunks lists those that hold the channels kept, and checks that they lie within the file.
func (p *page) chunks() ([]chunk, error) {
	across, down, planes := (p.width-1)/p.chunkSize.X+1, (p.height-1)/p.chunkSize.Y+1, 1
	if p.planar {
		planes = p.channels
	}
	count := across * down * planes
	offsets, lengths := p.numbers(tagStripOffsets, count), p.numbers(tagStripLengths, count)
	if p.has(tagTileOffsets) {
		offsets, lengths = p.numbers(tagTileOffsets, count), p.numbers(tagTileLengths, count)
	}
	switch {
	case p.err != nil:
		return nil, p.err
	case len(offsets) < count || len(lengths) < count && len(lengths) > 0:
		return nil, errors.New("some strips or tiles are missing")
	case planes > 1 && p.integer(tagDepth, 1) > 1:
		return nil, codec.Unsupported("a volume in separate planes")
	}
	chunks := make([]chunk, count)
	for i, offset := range offsets {
		length := uint64(p.Size()) - offset // Some old writers give no lengths.
		if len(lengths) > 0 {
			length = lengths[i]
		}
		if !p.holds(offset, length) {
			return nil, io.ErrUnexpectedEOF
		}
		corner := image.Pt(i%across*p.chunkSize.X, i/across%down*p.chunkSize.Y)
		bounds := image.Rectangle{Min: corner, Max: corner.Add(p.chunkSize)}.Intersect(image.Rect(0, 0, p.width, p.height))
		chunks[i] = chunk{bounds, i / (across * down), offset, length}
	}
	return chunks, nil
}
