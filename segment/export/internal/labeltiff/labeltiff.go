// Package labeltiff writes a mask as a TIFF file that lands where its picture does in ImageJ and in a GIS.
package labeltiff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/klauspost/compress/zlib"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/imagefile"
	"github.com/spectralseg/spectralseg/segment/mask"
)

const (
	headerSize = 8
	stripBytes = 1 << 18
)

// A Writer writes a file page by page, each directory before its pixels, and so holds none of them.
type Writer struct {
	w           io.Writer
	pages, done int
	written     int64
}

// NewWriter returns a writer for so many pages.
func NewWriter(w io.Writer, pages int) *Writer { return &Writer{w: w, pages: pages} }

// Add writes the labels, deflated: as bytes with a palette, or with 16 bits in a stack or if any is above 255.
// Of the picture it uses the scale and the position. On a map label 0 is declared to be no data.
func (w *Writer) Add(m *mask.Mask, p *imagefile.Picture) error {
	const gray, paletted, deflate = 1, 3, 8
	if w.done++; w.done > w.pages {
		return fmt.Errorf("the stack of labels has only %d pages", w.pages)
	}
	d := directory{tagBitsPerSample: shorts(16), tagPhotometric: shorts(gray)}
	var pix []byte
	if w.pages > 1 || slices.Max(m.Labels) > math.MaxUint8 {
		pix, _ = binary.Append(nil, binary.BigEndian, m.Labels)
	} else {
		img := m.Image().(*image.Paletted)
		pix, d[tagBitsPerSample], d[tagPhotometric], d[tagColorMap] = img.Pix, shorts(8), shorts(paletted), colorMap(img.Palette)
	}
	rowBytes := len(pix) / m.Height
	stripRows := min(max(stripBytes/rowBytes, 1), m.Height)
	d[tagWidth], d[tagHeight], d[tagSamplesPerPixel] = longs(uint32(m.Width)), longs(uint32(m.Height)), shorts(1)
	d[tagCompression], d[tagRowsPerStrip] = shorts(deflate), longs(uint32(stripRows))
	d.setResolution(p.Resolution)
	d.setPosition(p.Geo)
	if fields := stackFields(w.pages, p.Place) + imageJFields(p); fields != "" && w.done == 1 {
		d[tagDescription] = text("ImageJ=1.11a\n" + fields)
	}
	return w.writePage(d, deflateStrips(pix, stripRows*rowBytes))
}

func (w *Writer) writePage(d directory, strips [][]byte) error {
	var header []byte
	if w.done == 1 {
		header, w.written = binary.BigEndian.AppendUint32([]byte("MM\x00*"), headerSize), headerSize
	}
	offsets, lengths := make([]uint32, len(strips)), make([]uint32, len(strips))
	d[tagStripOffsets], d[tagStripLengths] = longs(offsets...), longs(lengths...) // so that the directory has its length
	end := w.written + int64(len(d.encode(0, 0)))
	for i, strip := range strips {
		offsets[i], lengths[i], end = uint32(end), uint32(len(strip)), end+int64(len(strip))
	}
	d[tagStripOffsets], d[tagStripLengths] = longs(offsets...), longs(lengths...)
	gap := end % 2 // A directory starts on an even byte.
	if end += gap; end > math.MaxUint32 {
		return errors.New("the labels would take more than the 4 GB that a TIFF file holds")
	}
	next := uint32(end)
	if w.done == w.pages {
		next = 0
	}
	for _, part := range slices.Concat([][]byte{header, d.encode(uint32(w.written), next)}, strips, [][]byte{make([]byte, gap)}) {
		if _, err := w.w.Write(part); err != nil {
			return err
		}
	}
	w.written = end
	return nil
}

// stackFields tells ImageJ what the pages are, if they are all of one kind.
func stackFields(pages int, first imagefile.Place) string {
	switch {
	case pages == 1:
		return ""
	case first.Series > 0 || first.Slice > 0 && first.Time > 0:
		return fmt.Sprintf("images=%d\n", pages)
	case first.Time > 0:
		return fmt.Sprintf("images=%d\nframes=%[1]d\n", pages)
	}
	return fmt.Sprintf("images=%d\nslices=%[1]d\n", pages)
}

func deflateStrips(pix []byte, size int) [][]byte {
	strips := make([][]byte, (len(pix)+size-1)/size)
	parallel.Ranges(len(strips), 16, func(first, end int) {
		packer := zlib.NewWriter(nil)
		for i := first; i < end; i++ {
			var strip bytes.Buffer
			packer.Reset(&strip)
			_, _ = packer.Write(pix[i*size : min(len(pix), (i+1)*size)]) // A buffer takes everything.
			_ = packer.Close()
			strips[i] = strip.Bytes()
		}
	})
	return strips
}

func colorMap(palette color.Palette) field {
	levels := make([]uint16, 3*256)
	for i, c := range palette {
		r, g, b, _ := c.RGBA()
		levels[i], levels[256+i], levels[512+i] = uint16(r), uint16(g), uint16(b)
	}
	return shorts(levels...)
}

func (d directory) setResolution(r imagefile.Resolution) {
	const none, inch, centimeter = 1, 2, 3
	x, xFits := rational(r.X)
	y, yFits := rational(r.Y)
	if !xFits || !yFits {
		return
	}
	d[tagXResolution], d[tagYResolution], d[tagResolutionUnit] = x, y, shorts(none)
	switch r.Unit {
	case "inch":
		d[tagResolutionUnit] = shorts(inch)
	case "cm":
		d[tagResolutionUnit] = shorts(centimeter)
	}
}

// imageJFields returns the lines of ImageJ's description that say what the tags cannot.
func imageJFields(p *imagefile.Picture) (lines string) {
	add := func(key string, value any, needed bool) {
		if quoted := strconv.QuoteToASCII(fmt.Sprint(value)); needed {
			lines += key + "=" + quoted[1:len(quoted)-1] + "\n"
		}
	}
	c, unit := p.Calibration, p.Resolution.Unit
	add("unit", unit, unit != "" && (unit == c.Unit || unit != "inch" && unit != "cm"))
	add("yunit", c.HeightUnit, c.HeightUnit != "")
	add("spacing", c.Depth, c.Depth != 0)
	add("xorigin", c.OriginX, c.OriginX != 0)
	add("yorigin", c.OriginY, c.OriginY != 0)
	add("inverty", true, c.InvertY)
	return lines
}

func (d directory) setPosition(g *imagefile.GeoTIFF) {
	if g == nil {
		return
	}
	d[tagPixelScale], d[tagTiepoints], d[tagTransformation] = doubles(g.PixelScale), doubles(g.Tiepoints), doubles(g.Transformation)
	d[tagGeoKeys], d[tagGeoDoubles], d[tagGeoText] = shorts(g.KeyDirectory...), doubles(g.DoubleParams), text(g.ASCIIParams)
	d[tagRPC], d[tagNoData] = doubles(g.RPC), text("0")
}
