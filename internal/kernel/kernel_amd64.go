//go:build !noasm

package kernel

import "github.com/spectralseg/spectralseg/internal/cpu"

// Each assembly routine equals its Go twin, but for the order and fusing of rounded operations. None checks bounds.

//go:noescape
func stripVNNI(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns)

//go:noescape
func stripAVX512(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns)

//go:noescape
func stripAVX2(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns)

func strip(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns) {
	switch {
	case cpu.VNNI:
		stripVNNI(p, out, a, terms, b)
	case cpu.AVX512:
		stripAVX512(p, out, a, terms, b)
	case cpu.AVX2:
		stripAVX2(p, out, a, terms, b)
	default:
		p.stripGo(out, a, terms, b)
	}
}

//go:noescape
func addSquaresAVX2(s *panelRow, panel []float32)

func addSquares(s *panelRow, panel []float32) {
	if cpu.AVX2 {
		addSquaresAVX2(s, panel)
	} else {
		addSquaresGo(s, panel)
	}
}

//go:noescape
func roundRowAVX2(dst *int16, values []float32, scale float32)

func roundRow(dst []int16, values []float32, scale float32) {
	if cpu.AVX2 {
		roundRowAVX2(&dst[0], values, scale)
	} else {
		roundRowGo(dst, values, scale)
	}
}

//go:noescape
func roundPairsAVX2(dst *int16, panel []float32, scales *panelRow)

func roundPairs(dst []int16, panel []float32, scales *panelRow) {
	if cpu.AVX2 {
		roundPairsAVX2(&dst[0], panel, scales)
	} else {
		roundPairsGo(dst, panel, scales)
	}
}

//go:noescape
func normalizeAVX2(out, in, gain, bias *float32, rows int, epsilon float32)

func normalize(out, in, gain, bias []float32, epsilon float32) {
	if cpu.AVX2 {
		normalizeAVX2(&out[0], &in[0], &gain[0], &bias[0], len(gain), epsilon)
	} else {
		normalizeGo(out, in, gain, bias, epsilon)
	}
}

//go:noescape
func softmaxAVX2(panel []float32, terms *exp2Terms, scale float32)

func softmax(panel []float32, scale float32) {
	if cpu.AVX2 {
		softmaxAVX2(panel, &exp2, scale)
	} else {
		softmaxGo(panel, scale)
	}
}

//go:noescape
func geluAVX2(panel []float32, terms *tailTerms)

func gelu(panel []float32) {
	if cpu.AVX2 {
		geluAVX2(panel, &tail)
	} else {
		geluGo(panel)
	}
}
