//go:build !(amd64 || arm64) || noasm

package kernel

var strip = (*Product).stripGo

func addSquares(s *panelRow, panel []float32) { addSquaresGo(s, panel) }

func roundRow(dst []int16, values []float32, scale float32) { roundRowGo(dst, values, scale) }

func roundPairs(dst []int16, panel []float32, scales *panelRow) { roundPairsGo(dst, panel, scales) }

func normalize(out, in, gain, bias []float32, epsilon float32) {
	normalizeGo(out, in, gain, bias, epsilon)
}

func softmax(panel []float32, scale float32) { softmaxGo(panel, scale) }

func gelu(panel []float32) { geluGo(panel) }
