//go:build !noasm

package kernel

import "github.com/spectralseg/spectralseg/internal/cpu"

// Each assembly routine equals its Go twin, but for the order and fusing of rounded operations. None checks bounds.

//go:noescape
func sweepVNNI(s *sweep, out *float32, cells, weights *int16)

//go:noescape
func sweepAVX512(s *sweep, out *float32, cells, weights *int16)

//go:noescape
func sweepAVX2(s *sweep, out *float32, cells, weights *int16)

func (s *sweep) run(out []float32, cells, weights []int16) {
	switch {
	case cpu.VNNI:
		sweepVNNI(s, &out[0], &cells[0], &weights[0])
	case cpu.AVX512:
		sweepAVX512(s, &out[0], &cells[0], &weights[0])
	case cpu.AVX2:
		sweepAVX2(s, &out[0], &cells[0], &weights[0])
	default:
		s.runGo(out, cells, weights)
	}
}

//go:noescape
func peakSquaresAVX2(values []float32, channels int) float32

func peakSquares(values []float32, channels int) float32 {
	if cpu.AVX2 && len(values) > 0 && len(values)%channels == 0 && channels%InputMultiple == 0 {
		return peakSquaresAVX2(values, channels)
	}
	return peakSquaresGo(values, channels)
}

//go:noescape
func blendAVX2(dst, a, b *float32, count int, p, q float32)

func blend(dst, a, b []float32, p, q float32) {
	if cpu.AVX2 && len(dst) > 0 && len(dst)%TileCols == 0 {
		blendAVX2(&dst[0], &a[0], &b[0], len(dst), p, q)
	} else {
		blendGo(dst, a, b, p, q)
	}
}

//go:noescape
func dotAVX2(a, b *float32, count int) float32

func dot(a, b []float32) float32 {
	if cpu.AVX2 && len(a) > 0 && len(a)%(2*TileCols) == 0 {
		return dotAVX2(&a[0], &b[0], len(a))
	}
	return dotGo(a, b)
}

//go:noescape
func compressAVX2(values []float32)

func compress(values []float32) {
	if cpu.AVX2 {
		compressAVX2(values)
	} else {
		compressGo(values)
	}
}
