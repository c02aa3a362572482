//go:build !(amd64 || arm64) || noasm

package kernel

func (t *Tile) multiply(out, start, a, b []float32) { t.multiplyGo(out, start, a, b) }

func (p *Product) strip(out []float32, a []int16, terms *tileTerms, b *Columns) {
	p.stripGo(out, a, terms, b)
}

func addSquares(sums *panelRow, panel []float32) { addSquaresGo(sums, panel) }

func roundRow(dst []int16, values []float32, scale float32) { roundRowGo(dst, values, scale) }

func roundPairs(dst []int16, panel []float32, scales *panelRow) { roundPairsGo(dst, panel, scales) }

func normalize(out, in, gain, bias []float32, epsilon float32) {
	normalizeGo(out, in, gain, bias, epsilon)
}

func softmax(panel []float32, scale float32) { softmaxGo(panel, scale) }

func gelu(panel []float32) { geluGo(panel) }
