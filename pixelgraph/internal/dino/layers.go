package dino

import "github.com/spectralseg/spectralseg/pixelgraph/internal/kernel"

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

// packed lays a matrix over values, with each panel in one piece. Only such a matrix can be a layer's input.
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

// multiply sets m to a times in. The caller gives the shape of a in p.
func (m matrix) multiply(p kernel.Product, a []float32, in matrix) {
	p.Panels, p.BPanel, p.OutRow, p.OutPanel = in.panels, in.panelStep, m.rowStep, m.panelStep
	p.Multiply(m.values, a, in.values)
}

type linear struct {
	weights, bias []float32 // with a row for each output

	// A layer that has a layerScale ends a residual branch: its result is scaled and added to what is there.
	layerScale []float32
}

func (l *linear) apply(out, in matrix) {
	inputs := len(l.weights) / len(l.bias)
	out.multiply(kernel.Product{Rows: len(l.bias), Steps: inputs, ARow: inputs, AStep: 1, Bias: l.bias, Scale: l.layerScale}, l.weights, in)
}

type norm struct{ gain, bias []float32 }

func (n *norm) apply(out, in matrix) {
	for p := range in.panels {
		kernel.Normalize(out.panel(p), in.panel(p), n.gain, n.bias, normEpsilon)
	}
}

// wholeTiles rounds a number of rows up to what a product can compute.
func wholeTiles(rows int) int { return ceilDiv(rows, kernel.TileRows) * kernel.TileRows }

func ceilDiv(a, b int) int { return (a + b - 1) / b }
