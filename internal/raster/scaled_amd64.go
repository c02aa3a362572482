//go:build !noasm

package raster

import "github.com/spectralseg/spectralseg/internal/cpu"

// addScaledVector does the start of addScaledGo's work, bit for bit, and returns the number of bytes done.
func addScaledVector(sums []float32, pixels []uint8, weight float32) int {
	n := len(pixels) &^ 15
	if !cpu.AVX2 || n == 0 {
		return 0
	}
	addScaledAVX2(&sums[0], &pixels[0], n, weight)
	return n
}

// addScaledAVX2 needs n to be a positive multiple of 16.
//
//go:noescape
func addScaledAVX2(sums *float32, pixels *uint8, n int, weight float32)
