package tiff

import (
	"bufio"
	"bytes"
	stdlzw "compress/lzw"
	"errors"
	"fmt"
	"image"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"

	"github.com/spectralseg/spectralseg/segment/imagefile/internal/codec"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/jpeg"
	"github.com/spectralseg/spectralseg/segment/imagefile/internal/tiff/fax"
)

const (
	compressionNone       = 1
	compressionFaxRuns    = 2
	compressionFax3       = 3
	compressionFax4       = 4
	compressionLZW        = 5
	compressionJPEG       = 7
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946
	compressionZstd       = 50000
)

var otherCompressions = map[int]string{
	6: "old-style JPEG", 33003: "JPEG 2000", 33005: "JPEG 2000", 34712: "JPEG 2000",
	34676: "LogLuv", 34887: "LERC", 34925: "LZMA", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL",
}

func (p *page) checkCompression() error {
	p.predictor, p.lowBitFirst = predictorNone, p.integer(tagFillOrder, 1) == 2
	switch p.compression {
	case compressionNone, compressionPackBits:
	case compressionLZW, compressionDeflate, compressionOldDeflate, compressionZstd:
		p.predictor = p.integer(tagPredictor, predictorNone)
		if p.predictor > predictorFloat || p.predictor == predictorFloat && p.bits%8 != 0 {
			return codec.Unsupported(fmt.Sprintf("predictor %d", p.predictor))
		}
	case compressionFaxRuns, compressionFax3, compressionFax4:
		if p.bits != 1 || p.samples != 1 {
			return errors.New("fax compression of a picture that is not black and white")
		}
		p.faxCoding = map[int]fax.Coding{compressionFaxRuns: fax.Runs, compressionFax3: fax.Group3, compressionFax4: fax.Group4}[p.compression]
		if p.compression == compressionFax3 && p.integer(tagFaxOptions, 0)&1 != 0 {
			p.faxCoding = fax.Group3Mixed
		}
	case compressionJPEG:
		p.jpegTables, _ = p.values(tagJPEGTables, 1<<16)
		if p.bits != 8 {
			return codec.Unsupported(fmt.Sprintf("%d-bit JPEG compression", p.bits))
		}
	default:
		if name, known := otherCompressions[p.compression]; known {
			return codec.Unsupported(name + " compression")
		}
		return codec.Unsupported(fmt.Sprintf("compression number %d", p.compression))
	}
	return nil
}

// decompress returns the rows of a chunk, each of chunkSize.X pixels.
func (p *page) decompress(c chunk) (io.ReadCloser, error) {
	var stored io.Reader = io.NewSectionReader(p, int64(c.offset), int64(c.length))
	if p.lowBitFirst {
		stored = bitReverser{stored}
	}
	r := bufio.NewReaderSize(stored, int(min(c.length, 64<<10)))
	switch p.compression {
	case compressionPackBits:
		return io.NopCloser(&packBitsReader{r: r}), nil
	case compressionLZW:
		// Before TIFF 5.0 codes were packed from the low bit, which shows in the clear code that comes first.
		if start, _ := r.Peek(2); len(start) == 2 && start[0] == 0 && start[1]&1 == 1 {
			return stdlzw.NewReader(r, stdlzw.LSB, 8), nil
		}
		return lzw.NewReader(r, lzw.MSB, 8), nil
	case compressionDeflate, compressionOldDeflate:
		return zlib.NewReader(r)
	case compressionZstd:
		decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<27))
		if err != nil {
			return nil, err
		}
		return decoder.IOReadCloser(), nil
	case compressionFaxRuns, compressionFax3, compressionFax4:
		return io.NopCloser(fax.NewReader(r, p.faxCoding, p.chunkSize.X)), nil
	case compressionJPEG:
		return p.jpegReader(c)
	}
	return io.NopCloser(r), nil
}

func (p *page) jpegReader(c chunk) (io.ReadCloser, error) {
	data, err := p.bytes(c.offset, c.length)
	if err != nil {
		return nil, err
	}
	const largestUnit = 32 // Some writers pad a strip to whole units.
	samples, err := jpeg.Components(p.jpegTables, data, p.chunkSize.Add(image.Pt(0, largestUnit)))
	if err != nil {
		return nil, err
	}
	if samples.Width != p.chunkSize.X || samples.Channels != p.chunkSamples() {
		return nil, errors.New("a JPEG part does not fit its place")
	}
	return io.NopCloser(bytes.NewReader(samples.Pix)), nil
}

type bitReverser struct{ io.Reader }

func (r bitReverser) Read(dst []byte) (int, error) {
	n, err := r.Reader.Read(dst)
	for i, b := range dst[:n] {
		dst[i] = bits.Reverse8(b)
	}
	return n, err
}

// A packBitsReader undoes the run-length coding of TIFF 6.0, section 9.
type packBitsReader struct {
	r       *bufio.Reader
	pending []byte
	run     [128]byte
}

func (p *packBitsReader) Read(dst []byte) (int, error) {
	for len(p.pending) == 0 {
		if err := p.readRun(); err != nil {
			return 0, err
		}
	}
	n := copy(dst, p.pending)
	p.pending = p.pending[n:]
	return n, nil
}

func (p *packBitsReader) readRun() error {
	code, err := p.r.ReadByte()
	if err != nil || code == 128 {
		return err
	}
	if code < 128 {
		p.pending = p.run[:code+1]
		_, err = io.ReadFull(p.r, p.pending)
		return err
	}
	value, err := p.r.ReadByte()
	p.pending = p.run[:257-int(code)]
	for i := range p.pending {
		p.pending[i] = value
	}
	return err
}

// expandChroma undoes the packing of subsampled YCbCr (section 21), in which each block of pixels has its lumas
// and then one Cb and one Cr.
func expandChroma(r io.Reader, size, block image.Point) (io.Reader, error) {
	lumas := block.X * block.Y
	blocks := make([]byte, (size.X+block.X-1)/block.X*(lumas+2))
	pixels := make([]byte, 0, 3*size.X*size.Y)
	for y := range size.Y {
		if y%block.Y == 0 {
			if _, err := io.ReadFull(r, blocks); err != nil {
				return nil, err
			}
		}
		for x := range size.X {
			b := blocks[x/block.X*(lumas+2):]
			pixels = append(pixels, b[y%block.Y*block.X+x%block.X], b[lumas], b[lumas+1])
		}
	}
	return bytes.NewReader(pixels), nil
}
