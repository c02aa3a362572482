//go:build !noasm

package baselines

import "github.com/spectralseg/spectralseg/internal/cpu"

// brightnessVector does the work of brightnessGo, bit for bit, on whole groups of eight pixels.
// It returns the number done.
func brightnessVector(dst []uint16, pixels []uint8) int {
	n := len(dst) &^ 7
	if !cpu.AVX2 || n == 0 {
		return 0
	}
	_ = pixels[4*n-1]
	brightnessAVX2(&dst[0], &pixels[0], n)
	return n
}

// brightnessAVX2 needs n to be a positive multiple of eight.
//
//go:noescape
func brightnessAVX2(dst *uint16, pixels *uint8, n int)
