//go:build !noasm

package kernel

import "github.com/spectralseg/spectralseg/internal/cpu"

// Each assembly routine equals its Go twin, but for the order and fusing of rounded operations. None checks bounds.

//go:noescape
func stripNEON(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns)

func strip(p *Product, out []float32, a []int16, terms *tileTerms, b *Columns) {
	if cpu.NEON {
		stripNEON(p, out, a, terms, b)
	} else {
		p.stripGo(out, a, terms, b)
	}
}

//go:noescape
func addSquaresNEON(s *panelRow, panel []float32)

func addSquares(s *panelRow, panel []float32) {
	if cpu.NEON {
		addSquaresNEON(s, panel)
	} else {
		addSquaresGo(s, panel)
	}
}

//go:noescape
func roundRowNEON(dst *int16, values []float32, scale float32)

func roundRow(dst []int16, values []float32, scale float32) {
	if cpu.NEON {
		roundRowNEON(&dst[0], values, scale)
	} else {
		roundRowGo(dst, values, scale)
	}
}

//go:noescape
func roundPairsNEON(dst *int16, panel []float32, scales *panelRow)

func roundPairs(dst []int16, panel []float32, scales *panelRow) {
	if cpu.NEON {
		roundPairsNEON(&dst[0], panel, scales)
	} else {
		roundPairsGo(dst, panel, scales)
	}
}

//go:noescape
func normalizeNEON(out, in, gain, bias *float32, rows int, epsilon float32)

func normalize(out, in, gain, bias []float32, epsilon float32) {
	if cpu.NEON {
		normalizeNEON(&out[0], &in[0], &gain[0], &bias[0], len(gain), epsilon)
	} else {
		normalizeGo(out, in, gain, bias, epsilon)
	}
}

//go:noescape
func softmaxNEON(panel []float32, terms *exp2Terms, scale float32)

func softmax(panel []float32, scale float32) {
	if cpu.NEON {
		softmaxNEON(panel, &exp2, scale)
	} else {
		softmaxGo(panel, scale)
	}
}

//go:noescape
func geluNEON(panel []float32, terms *tailTerms)

func gelu(panel []float32) {
	if cpu.NEON {
		geluNEON(panel, &tail)
	} else {
		geluGo(panel)
	}
}
