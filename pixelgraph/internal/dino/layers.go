package dino

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/kernel"
)

// lanes is the number of tokens in a panel.
const lanes = kernel.TileCols

// normEpsilon is layer_norm_eps in the model's configuration.
const normEpsilon = 1e-6

// A matrix has a row for each feature and a column for each token, and is stored in panels.
type matrix struct {
	values             []float32
	panels             int
	rowStep, panelStep int
}

// packed lays a matrix over values, with each panel in one piece. Only such a matrix can be quantized.
func packed(values []float32, rows, panels int) matrix {
	return matrix{values: values, panels: panels, rowStep: lanes, panelStep: rows * lanes}
}

// span returns the panels from lo to hi.
func (m matrix) span(lo, hi int) matrix {
	m.values, m.panels = m.values[lo*m.panelStep:], hi-lo
	return m
}

// fromRow returns the rows from r on.
func (m matrix) fromRow(r int) matrix {
	m.values = m.values[r*m.rowStep:]
	return m
}

// panel returns one panel of a packed matrix.
func (m matrix) panel(p int) []float32 { return m.values[p*m.panelStep:][:m.panelStep] }

// column returns a slice of a packed matrix in which a token's features are lanes apart.
func (m matrix) column(token int) []float32 { return m.values[token/lanes*m.panelStep+token%lanes:] }

// multiply sets m to a times b.
func (m matrix) multiply(a *kernel.Rows, b *kernel.Columns) {
	(&kernel.Product{OutRow: m.rowStep, OutPanel: m.panelStep}).Multiply(m.values, a, b)
}

// addProduct adds a times b to m.
func (m matrix) addProduct(a *kernel.Rows, b *kernel.Columns) {
	(&kernel.Product{OutRow: m.rowStep, OutPanel: m.panelStep, Add: true}).Multiply(m.values, a, b)
}

// A linear layer has a row of weights for each output.
type linear struct{ weights *kernel.Rows }

type norm struct{ gain, bias []float32 }

func (n *norm) apply(out, in []float32) { kernel.Normalize(out, in, n.gain, n.bias, normEpsilon) }

// finite reports whether no value is NaN or infinite.
func finite(values []float32) bool {
	const exponent = 0x7f800000
	for _, x := range values {
		if math.Float32bits(x)&exponent == exponent {
			return false
		}
	}
	return true
}

// wholeTiles rounds a number of rows up to what a product can compute.
func wholeTiles(rows int) int { return ceilDiv(rows, kernel.TileRows) * kernel.TileRows }

func ceilDiv(a, b int) int { return (a + b - 1) / b }
