//go:build !noasm

package pngfile

import "github.com/spectralseg/spectralseg/internal/cpu"

// vectorBytes returns how many of n bytes the kernels can take: whole vectors of 32, or none without AVX2.
func vectorBytes(n int) int {
	if !cpu.AVX2 {
		return 0
	}
	return n &^ 31
}

// paethVector does the start of paethGo's work, and returns the number of bytes done.
func paethVector(dst, row, above []byte, pixel int) int {
	n := vectorBytes(len(dst))
	if n > 0 {
		_, _ = row[n+pixel-1], above[n+pixel-1]
		paethAVX2(&dst[0], &row[0], &above[0], pixel, n)
	}
	return n
}

// dropAlphaVector does the start of dropAlphaGo's work, and returns the number of pixels done.
func dropAlphaVector(pixels []byte) int {
	n := vectorBytes(len(pixels))
	if n > 0 {
		dropAlphaAVX2(&pixels[0], n)
	}
	return n / 4
}

// checksumVector returns checksumGo of the start of a run of at most adlerRun bytes.
func checksumVector(run []byte) checksum {
	n := vectorBytes(len(run))
	if n == 0 {
		return checksum{}
	}
	sum, weighted := checksumAVX2(&run[0], n)
	return checksum{uint64(n), uint64(sum), uint64(weighted)}
}

// In all three, n counts bytes and is a positive multiple of 32.

//go:noescape
func paethAVX2(dst, row, above *byte, pixel, n int)

//go:noescape
func dropAlphaAVX2(pixels *byte, n int)

//go:noescape
func checksumAVX2(run *byte, n int) (sum, weighted uint32)
