package pngfile

import (
	"encoding/binary"
	"image"
	"image/color"

	"github.com/spectralseg/spectralseg/internal/raster"
)

// PNG's colour types.
const (
	typeGray    = 0
	typeRGB     = 2
	typePalette = 3
	typeRGBA    = 6
)

// A layout says how a picture's pixels are stored in the file.
type layout struct {
	width, height    int
	colorType, depth byte
	channels         int
	colors, alphas   []byte // of the palette
	// read puts row y at the start of dst, which has room for four bytes a pixel.
	read func(dst []byte, y int)
}

func (l *layout) pixelBytes() int { return max(1, l.channels*int(l.depth)/8) }
func (l *layout) rowBytes() int   { return (l.width*l.channels*int(l.depth) + 7) / 8 }

// newLayout reports false for 16-bit colour and for palettes that PNG cannot hold.
func newLayout(img image.Image) (*layout, bool) {
	l := &layout{width: img.Bounds().Dx(), height: img.Bounds().Dy(), depth: 8, channels: 1}
	switch m := img.(type) {
	case *image.Paletted:
		l.usePalette(m)
		return l, len(m.Palette) >= 1 && len(m.Palette) <= 256
	case *image.Gray:
		l.colorType, l.read = typeGray, l.copier(m.Pix, m.Stride)
		return l, true
	case *image.Gray16:
		l.colorType, l.depth, l.read = typeGray, 16, l.copier(m.Pix, m.Stride)
		return l, true
	}
	if model := img.ColorModel(); model == color.RGBA64Model || model == color.NRGBA64Model || model == color.Gray16Model {
		return nil, false
	}
	picture, err := raster.New(img, nil)
	if err != nil {
		return nil, false
	}
	l.useColor(picture)
	return l, true
}

func (l *layout) copier(pix []byte, stride int) func(dst []byte, y int) {
	return func(dst []byte, y int) { copy(dst[:l.rowBytes()], pix[y*stride:]) }
}

func (l *layout) useColor(picture *raster.Picture) {
	l.colorType, l.channels = typeRGBA, 4
	if picture.Opaque() {
		l.colorType, l.channels = typeRGB, 3
	}
	l.read = func(dst []byte, y int) {
		picture.Row(dst[:4*l.width], 0, y)
		if l.colorType == typeRGB {
			dropAlpha(dst[:4*l.width])
		}
	}
}

// usePalette packs several pixels of a small palette into a byte, which leaves less to compress.
func (l *layout) usePalette(m *image.Paletted) {
	l.colorType = typePalette
	opaque := true
	for _, entry := range m.Palette {
		c := color.NRGBAModel.Convert(entry).(color.NRGBA)
		l.colors, l.alphas, opaque = append(l.colors, c.R, c.G, c.B), append(l.alphas, c.A), opaque && c.A == 255
	}
	if opaque {
		l.alphas = nil
	}
	for l.depth > 1 && len(m.Palette) <= 1<<(l.depth/2) {
		l.depth /= 2
	}
	l.read = func(dst []byte, y int) {
		row := dst[:copy(dst[:l.width], m.Pix[y*m.Stride:])]
		for bits := byte(1); bits*l.depth < 8; bits *= 2 {
			row = joinPairs(row, bits*l.depth)
		}
	}
}

// joinPairs packs each two bytes, which hold the given number of bits, into one. It works in place, and uses
// one byte of spare capacity.
func joinPairs(row []byte, bits byte) []byte {
	row = append(row, 0)
	half := len(row) / 2
	i := 0
	for ; i+4 <= half; i += 4 {
		const evenBytes, evenPairs = 0x00ff00ff00ff00ff, 0x0000ffff0000ffff
		v := binary.LittleEndian.Uint64(row[2*i:])
		v = (v<<(bits&7) | v>>8) & evenBytes
		v = (v | v>>8) & evenPairs
		binary.LittleEndian.PutUint32(row[i:], uint32(v|v>>16))
	}
	for ; i < half; i++ {
		row[i] = row[2*i]<<bits | row[2*i+1]
	}
	return row[:half]
}
