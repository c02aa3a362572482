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

// Write writes the labels, deflated: as bytes with a palette, or with 16 bits if any is above 255.
// Of the picture it uses the scale and the position. On a map label 0 is declared to be no data.
func Write(w io.Writer, m *mask.Mask, p *imagefile.Picture) error {
	const gray, paletted, deflate = 1, 3, 8
	d := directory{}
	var pix []byte
	switch img := m.Image().(type) {
	case *image.Paletted:
		pix, d[tagBitsPerSample], d[tagPhotometric], d[tagColorMap] = img.Pix, shorts(8), shorts(paletted), colorMap(img.Palette)
	case *image.Gray16:
		pix, d[tagBitsPerSample], d[tagPhotometric] = img.Pix, shorts(16), shorts(gray)
	}
	rowBytes := len(pix) / m.Height
	stripRows := min(max(stripBytes/rowBytes, 1), m.Height)
	strips := deflateStrips(pix, stripRows*rowBytes)

	var offsets, lengths []uint32
	end := int64(headerSize)
	for _, strip := range strips {
		offsets, lengths = append(offsets, uint32(end)), append(lengths, uint32(len(strip)))
		end += int64(len(strip))
	}
	d[tagWidth], d[tagHeight], d[tagSamplesPerPixel] = longs(uint32(m.Width)), longs(uint32(m.Height)), shorts(1)
	d[tagCompression], d[tagRowsPerStrip] = shorts(deflate), longs(uint32(stripRows))
	d[tagStripOffsets], d[tagStripLengths] = longs(offsets...), longs(lengths...)
	d.setResolution(p.Resolution)
	d.setPosition(p.Geo)
	if fields := imageJFields(p); fields != "" {
		d[tagDescription] = text("ImageJ=1.11a\n" + fields)
	}

	gap := end % 2 // A directory starts on an even byte.
	tail := d.encode(uint32(end + gap))
	if end+gap+int64(len(tail)) > math.MaxUint32 {
		return errors.New("the labels would take more than the 4 GB that a TIFF file holds")
	}
	head := binary.BigEndian.AppendUint32([]byte("MM\x00*"), uint32(end+gap))
	for _, part := range append(append([][]byte{head}, strips...), make([]byte, gap), tail) {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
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
