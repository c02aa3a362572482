package raster

import (
	"image"
	"image/color"
)

func readYCbCr(dst []uint8, m *image.YCbCr, x, y int) {
	x, y = x+m.Rect.Min.X, y+m.Rect.Min.Y
	luma := m.Y[m.YOffset(x, y):][:len(dst)/4]
	shift := chromaShift(m.SubsampleRatio)
	// Go pixel by pixel until one starts a chroma sample. Left of zero, package image rounds the other way.
	for len(luma) > 0 && (x < 0 || x&(1<<shift-1) != 0) {
		c := m.COffset(x, y)
		convertYCbCrGo(dst, luma[:1], m.Cb[c:], m.Cr[c:], 0)
		dst, luma, x = dst[4:], luma[1:], x+1
	}
	if len(luma) > 0 {
		c := m.COffset(x, y)
		convertYCbCr(dst, luma, m.Cb[c:], m.Cr[c:], shift)
	}
}

// chromaShift returns the base 2 logarithm of the number of pixels in a row that share a chroma sample.
func chromaShift(ratio image.YCbCrSubsampleRatio) uint {
	switch ratio {
	case image.YCbCrSubsampleRatio422, image.YCbCrSubsampleRatio420:
		return 1
	case image.YCbCrSubsampleRatio411, image.YCbCrSubsampleRatio410:
		return 2
	}
	return 0
}

// convertYCbCr writes an opaque pixel for each luma[i], with the chroma at i>>shift.
func convertYCbCr(dst, luma, cb, cr []uint8, shift uint) {
	done := convertYCbCrVector(dst, luma, cb, cr, shift)
	convertYCbCrGo(dst[4*done:], luma[done:], cb[done>>shift:], cr[done>>shift:], shift)
}

func convertYCbCrGo(dst, luma, cb, cr []uint8, shift uint) {
	for i, y := range luma {
		p := dst[4*i:][:4]
		p[0], p[1], p[2] = color.YCbCrToRGB(y, cb[i>>shift], cr[i>>shift])
		p[3] = 255
	}
}
