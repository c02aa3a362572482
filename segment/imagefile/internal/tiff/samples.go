package tiff

import (
	"cmp"
	"errors"
	"image"
	"io"
	"math"
	"sync/atomic"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
)

func readChunks[T codec.Sample](p *page, chunks []chunk, out codec.Samples[T]) error {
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

func readChunk[T codec.Sample](p *page, c chunk, out codec.Samples[T]) error {
	if p.tiled && c.offset == 0 && c.length == 0 { // A tile that was never written is all zeros.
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
	raw, row := make([]byte, (p.chunkSize.X*step*p.bits+7)/8), make([]T, p.chunkSize.X*step)
	for y := c.bounds.Min.Y; y < c.bounds.Max.Y; y++ {
		if _, err := io.ReadFull(rows, raw); err != nil {
			return err
		}
		decodeRow(p, row, raw)
		dst := out.Row(y)[c.bounds.Min.X*p.channels : c.bounds.Max.X*p.channels]
		scatter(dst[c.plane:], p.channels, row, step)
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

// scatter copies the samples that fit from pixels of srcStep samples to pixels of dstStep.
func scatter[T codec.Sample](dst []T, dstStep int, src []T, srcStep int) {
	if dstStep == srcStep {
		copy(dst, src)
		return
	}
	for c := range min(dstStep, srcStep) {
		for to, from := c, c; to < len(dst); to, from = to+dstStep, from+srcStep {
			dst[to] = src[from]
		}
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
