//go:build !noasm

package watershed

import "github.com/spectralseg/spectralseg/internal/cpu"

// sobelVector does the work of sobelAt, bit for bit, on whole groups of eight pixels. It returns the number done.
func sobelVector(dst []uint16, rows *[3][]uint8) int {
	n := len(dst) &^ 7
	if !cpu.AVX2 || n == 0 {
		return 0
	}
	_, _, _ = rows[0][4*n+7], rows[1][4*n+7], rows[2][4*n+7]
	sobelAVX2(&dst[0], &rows[0][0], &rows[1][0], &rows[2][0], n)
	return n
}

// sobelAVX2 needs n to be a positive multiple of eight, and n+2 pixels in each row.
//
//go:noescape
func sobelAVX2(dst *uint16, up, level, down *uint8, n int)
