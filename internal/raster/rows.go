package raster

import (
	"encoding/binary"
	"image"
	"image/color"
)

// A rowReader fills dst with R, G, B, A pixels from (x, y), counted from the picture's top left corner.
type rowReader func(dst []uint8, x, y int)

func newRowReader(img image.Image) rowReader {
	switch m := img.(type) {
	case *image.YCbCr:
		return func(dst []uint8, x, y int) { readYCbCr(dst, m, x, y) }
	case *image.NYCbCrA:
		return func(dst []uint8, x, y int) {
			readYCbCr(dst, &m.YCbCr, x, y)
			for i, a := range m.A[y*m.AStride+x:][:len(dst)/4] {
				dst[4*i+3] = a
			}
		}
	case *image.NRGBA:
		return func(dst []uint8, x, y int) { copy(dst, m.Pix[y*m.Stride+4*x:]) }
	case *image.RGBA:
		return func(dst []uint8, x, y int) {
			copy(dst, m.Pix[y*m.Stride+4*x:])
			unpremultiply(dst)
		}
	case *image.Gray:
		return func(dst []uint8, x, y int) {
			for i, v := range m.Pix[y*m.Stride+x:][:len(dst)/4] {
				binary.LittleEndian.PutUint32(dst[4*i:], uint32(v)*0x010101|0xff<<24)
			}
		}
	case *image.CMYK:
		return func(dst []uint8, x, y int) {
			src := m.Pix[y*m.Stride+4*x:]
			for i := 0; i < len(dst); i += 4 {
				dst[i], dst[i+1], dst[i+2] = color.CMYKToRGB(src[i], src[i+1], src[i+2], src[i+3])
				dst[i+3] = 255
			}
		}
	case *image.Paletted:
		return newPalettedReader(m)
	}
	origin := img.Bounds().Min
	return func(dst []uint8, x, y int) {
		for i := range len(dst) / 4 {
			binary.LittleEndian.PutUint32(dst[4*i:], pack(img.At(origin.X+x+i, origin.Y+y)))
		}
	}
}

// newPalettedReader reads an index beyond the palette as transparent.
func newPalettedReader(m *image.Paletted) rowReader {
	var table [256]uint32
	for i, c := range m.Palette[:min(len(m.Palette), len(table))] {
		table[i] = pack(c)
	}
	return func(dst []uint8, x, y int) {
		for i, index := range m.Pix[y*m.Stride+x:][:len(dst)/4] {
			binary.LittleEndian.PutUint32(dst[4*i:], table[index])
		}
	}
}

func pack(c color.Color) uint32 {
	n := color.NRGBAModel.Convert(c).(color.NRGBA)
	return uint32(n.R) | uint32(n.G)<<8 | uint32(n.B)<<16 | uint32(n.A)<<24
}

func unpremultiply(pixels []uint8) {
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		if a := uint32(pixels[3]); a != 255 && a != 0 {
			for c := range 3 {
				pixels[c] = uint8(min(255, (uint32(pixels[c])*255+a/2)/a))
			}
		}
	}
}
