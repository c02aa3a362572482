//go:build !noasm

package raster

import "github.com/spectralseg/spectralseg/internal/cpu"

// convertYCbCrVector does the work of convertYCbCrGo, bit for bit, on whole groups of eight pixels.
// It returns the number of pixels done.
func convertYCbCrVector(dst, luma, cb, cr []uint8, shift uint) int {
	n := len(luma) &^ 7
	if !cpu.AVX2 || n == 0 || shift > 1 {
		return 0
	}
	_, _, _ = dst[4*n-1], cb[n>>shift-1], cr[n>>shift-1]
	convertYCbCrAVX2(&dst[0], &luma[0], &cb[0], &cr[0], n, shift == 1)
	return n
}

// convertYCbCrAVX2 needs n to be a positive multiple of eight. With halved, two pixels share each chroma sample.
//
//go:noescape
func convertYCbCrAVX2(dst, luma, cb, cr *uint8, n int, halved bool)
