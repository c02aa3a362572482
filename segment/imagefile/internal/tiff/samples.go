package tiff

import (
	"cmp"
	"errors"
	"image"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

// A route takes a sample of a chunk's pixels to a channel of the picture.
type route struct{ from, to int }

// A part is a list of chunks that covers the picture once, and what is wanted from them.
type part struct {
	*page
	chunks []chunk
	routes []route
}

// readBands returns a picture with a channel for each band, and whether any of it was never written.
func readBands[T codec.Sample](bands []band, white T) (out codec.Samples[T], unwritten bool, err error) {
	var parts []*part
	interleaved := map[*page]*part{}
	for to, b := range bands {
		if p := interleaved[b.page]; p != nil {
			p.routes = append(p.routes, route{b.sample, to})
			continue
		}
		p := &part{page: b.page, routes: []route{{0, to}}}
		if p.chunks, err = b.page.chunks(b.sample); err != nil {
			return out, false, err
		}
		if !p.planar {
			p.routes[0].from, interleaved[b.page] = b.sample, p
		}
		parts, unwritten = append(parts, p), unwritten || slices.ContainsFunc(p.chunks, chunk.unwritten)
	}
	out = codec.NewSamples(bands[0].page.width, bands[0].page.height, len(bands), white)
	for _, p := range parts {
		if err := readChunks(p, out); err != nil {
			return out, false, err
		}
	}
	return out, unwritten, nil
}

func readChunks[T codec.Sample](p *part, out codec.Samples[T]) error {
	chunks := p.chunks
	errs := make([]error, len(chunks))
	var firstBad atomic.Int64
	firstBad.Store(int64(len(chunks)))
	parallel.For(len(chunks), func(i int) {
		if int64(i) > firstBad.Load() {
			return
		}
		if errs[i] = readChunk(p, chunks[i], out); errs[i] != nil {
			firstBad.Store(int64(i))
		}
	})
	err := cmp.Or(errs...)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) { // The chunk ended, not the file.
		return errors.New("a strip or tile holds too few pixels")
	}
	return err
}

func readChunk[T codec.Sample](p *part, c chunk, out codec.Samples[T]) error {
	if c.unwritten() {
		fillUnwritten(p, c, out)
		return nil
	}
	stream, err := p.decompress(c)
	if err != nil {
		return err
	}
	defer stream.Close()
	var rows io.Reader = stream
	if p.chromaBlock != (image.Point{}) {
		if rows, err = expandChroma(stream, image.Pt(p.chunkSize.X, c.bounds.Dy()), p.chromaBlock); err != nil {
			return err
		}
	}
	step := p.chunkSamples()
	raw, row := make([]byte, p.rowBytes()), make([]T, p.chunkSize.X*step)
	for y := c.bounds.Min.Y; y < c.bounds.Max.Y; y++ {
		if _, err := io.ReadFull(rows, raw); err != nil {
			return err
		}
		decodeRow(p.page, row, raw)
		scatter(out.Row(y)[c.bounds.Min.X*out.Channels:c.bounds.Max.X*out.Channels], out.Channels, row, step, p.routes)
	}
	return p.verify(stream, int64(len(raw))*int64(p.chunkSize.Y-c.bounds.Dy()))
}

// verify reads past a chunk's padding, to where a stream with a checksum compares it.
func (p *page) verify(stream io.Reader, padding int64) error {
	if p.compression != compressionDeflate && p.compression != compressionOldDeflate && p.compression != compressionZstd {
		return nil
	}
	_, err := io.Copy(io.Discard, io.LimitReader(stream, padding+1))
	return err
}

// fillUnwritten fills a chunk as GDAL does: with the no-data value, or else with 0.
func fillUnwritten[T codec.Sample](p *part, c chunk, out codec.Samples[T]) {
	for _, r := range p.routes {
		var value T
		switch {
		case p.photometric == photometricYCbCr && (r.to == 1 || r.to == 2):
			value = 128 // grey
		case p.noData != nil && p.format == formatFloat:
			value = T(math.NaN())
		case p.noData != nil:
			value = T(p.noData.value)
		}
		for y := c.bounds.Min.Y; y < c.bounds.Max.Y; y++ {
			codec.CopyChannel(out.Row(y)[c.bounds.Min.X*out.Channels+r.to:c.bounds.Max.X*out.Channels], out.Channels, []T{value}, 0)
		}
	}
}

// scatter copies from pixels of srcStep samples to pixels of dstStep.
func scatter[T codec.Sample](dst []T, dstStep int, src []T, srcStep int, routes []route) {
	if dstStep == srcStep && len(routes) == dstStep && !slices.ContainsFunc(routes, func(r route) bool { return r.from != r.to }) {
		copy(dst, src)
		return
	}
	for _, r := range routes {
		codec.CopyChannel(dst[r.to:], dstStep, src[r.from:], srcStep)
	}
}

// decodeRow undoes the predictor, which changes raw, and fills row with the samples' values.
func decodeRow[T codec.Sample](p *page, row []T, raw []byte) {
	step, width := p.chunkSamples(), p.bits/8
	if p.predictor == predictorFloat || p.predictor == predictorDifference && p.bits == 8 {
		for i := step; i < len(raw); i++ {
			raw[i] += raw[i-step]
		}
	}
	if bytes, ok := any(row).([]uint8); ok && p.bits == 8 {
		copy(bytes, raw)
		return
	}
	reader := codec.NewBits(raw)
	sums := make([]uint64, step)
	for i := range row {
		var stored uint64
		switch {
		case p.predictor == predictorFloat: // The row holds every sample's highest byte, then every next one.
			for b := range width {
				stored = stored<<8 | uint64(raw[b*len(row)+i])
			}
		case p.bits%8 == 0:
			stored = p.number(raw[i*width:][:width])
		default:
			stored = reader.Take(p.bits)
		}
		if p.predictor == predictorDifference && p.bits != 8 {
			sums[i%step] += stored
			stored = sums[i%step] & (1<<p.bits - 1)
		}
		row[i] = T(p.value(stored))
	}
}

// value returns the number that a sample's bits stand for.
func (p *page) value(stored uint64) float64 {
	switch {
	case p.format == formatUnsigned:
		return float64(stored)
	case p.format == formatSigned:
		return float64(int64(stored<<(64-p.bits)) >> (64 - p.bits))
	case p.bits == 16:
		return halfFloat(uint16(stored))
	case p.bits == 32:
		return float64(math.Float32frombits(uint32(stored)))
	}
	return math.Float64frombits(stored)
}

// halfFloat returns the value of an IEEE 754 binary16 number.
func halfFloat(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	var size float64
	switch {
	case exponent == 0:
		size = math.Ldexp(fraction, -24)
	case exponent < 31:
		size = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		size = math.Inf(1)
	default:
		return math.NaN()
	}
	if bits>>15 == 1 {
		return -size
	}
	return size
}
