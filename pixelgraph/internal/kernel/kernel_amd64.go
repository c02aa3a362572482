//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Each assembly routine equals its Go twin, but for the rounding of fused operations. None checks bounds.

//go:noescape
func multiplyAVX2(t *Tile, out, start, a, b *float32)

func (t *Tile) multiply(out, start, a, b []float32) {
	if hasAVX2 {
		multiplyAVX2(t, &out[0], &start[0], &a[0], &b[0])
	} else {
		t.multiplyGo(out, start, a, b)
	}
}

//go:noescape
func productAVX2(p *Product, out, a, b *float32)

func (p *Product) multiply(out, a, b []float32) {
	if hasAVX2 {
		productAVX2(p, &out[0], &a[0], &b[0])
	} else {
		p.multiplyGo(out, a, b)
	}
}

//go:noescape
func normalizeAVX2(out, in, gain, bias *float32, rows int, epsilon float32)

func normalize(out, in, gain, bias []float32, epsilon float32) {
	if hasAVX2 {
		normalizeAVX2(&out[0], &in[0], &gain[0], &bias[0], len(gain), epsilon)
	} else {
		normalizeGo(out, in, gain, bias, epsilon)
	}
}

//go:noescape
func softmaxAVX2(panel []float32, terms *exp2Terms, scale float32)

func softmax(panel []float32, scale float32) {
	if hasAVX2 {
		softmaxAVX2(panel, &exp2, scale)
	} else {
		softmaxGo(panel, scale)
	}
}

//go:noescape
func geluAVX2(panel []float32, terms *tailTerms)

func gelu(panel []float32) {
	if hasAVX2 {
		geluAVX2(panel, &tail)
	} else {
		geluGo(panel)
	}
}

//go:noescape
func finiteAVX2(panel []float32) bool

func finite(panel []float32) bool {
	if hasAVX2 {
		return finiteAVX2(panel)
	}
	return finiteGo(panel)
}
