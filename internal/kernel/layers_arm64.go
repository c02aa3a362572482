//go:build !noasm

package kernel

import "github.com/spectralseg/spectralseg/internal/cpu"

// Each assembly routine equals its Go twin, but for the order and fusing of rounded operations. None checks bounds.

//go:noescape
func sweepNEON(s *sweep, out *float32, cells, weights *int16)

func (s *sweep) run(out []float32, cells, weights []int16) {
	if cpu.NEON {
		sweepNEON(s, &out[0], &cells[0], &weights[0])
	} else {
		s.runGo(out, cells, weights)
	}
}

//go:noescape
func peakSquaresNEON(values []float32, channels int) float32

func peakSquares(values []float32, channels int) float32 {
	if cpu.NEON && len(values) > 0 && len(values)%channels == 0 && channels%InputMultiple == 0 {
		return peakSquaresNEON(values, channels)
	}
	return peakSquaresGo(values, channels)
}

//go:noescape
func blendNEON(dst, a, b *float32, count int, p, q float32)

func blend(dst, a, b []float32, p, q float32) {
	if cpu.NEON && len(dst) > 0 && len(dst)%TileCols == 0 {
		blendNEON(&dst[0], &a[0], &b[0], len(dst), p, q)
	} else {
		blendGo(dst, a, b, p, q)
	}
}

//go:noescape
func dotNEON(a, b *float32, count int) float32

func dot(a, b []float32) float32 {
	if cpu.NEON && len(a) > 0 && len(a)%(2*TileCols) == 0 {
		return dotNEON(&a[0], &b[0], len(a))
	}
	return dotGo(a, b)
}

//go:noescape
func compressNEON(values []float32)

func compress(values []float32) {
	if cpu.NEON {
		compressNEON(values)
	} else {
		compressGo(values)
	}
}
