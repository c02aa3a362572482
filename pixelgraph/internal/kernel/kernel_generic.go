//go:build !amd64 || noasm

package kernel

func (t *Tile) multiply(out, start, a, b []float32) { t.multiplyGo(out, start, a, b) }

func (p *Product) multiply(out, a, b []float32) { p.multiplyGo(out, a, b) }

func normalize(out, in, gain, bias []float32, epsilon float32) {
	normalizeGo(out, in, gain, bias, epsilon)
}

func softmax(panel []float32, scale float32) { softmaxGo(panel, scale) }

func gelu(panel []float32) { geluGo(panel) }

func finite(panel []float32) bool { return finiteGo(panel) }
