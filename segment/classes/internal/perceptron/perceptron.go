// Package perceptron trains a small classifier in milliseconds: one hidden layer of rectified units, or with none a
// logistic regression.
package perceptron

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/kernel"
)

// A Network gives each class a logit. It is safe for concurrent use.
type Network struct {
	inputs int
	layers []*kernel.Rows
	widths []int // of each layer's outputs
}

// Logits returns the logit of class c for point i at c*n+i, given its feature f at f*n+i. It may reuse dst.
func (net *Network) Logits(dst, features []float32) []float32 {
	const columns = kernel.TileCols
	n, classes, widest := len(features)/net.inputs, net.widths[len(net.widths)-1], net.inputs
	for _, width := range net.widths {
		widest = max(widest, width+kernel.TileRows)
	}
	dst = append(dst[:0], make([]float32, classes*n)...)
	panel, quantized := make([]float32, widest*columns), kernel.NewColumns(1, widest)
	product := kernel.Product{OutRow: columns}
	for first := 0; first < n; first += columns {
		count, width := min(columns, n-first), net.inputs
		for f := range width {
			if src := features[f*n+first:]; count == columns {
				*(*[columns]float32)(panel[f*columns:]) = [columns]float32(src)
			} else {
				copy(panel[f*columns:], src[:count])
			}
		}
		for i, layer := range net.layers {
			if i > 0 {
				rectify(panel[:width*columns])
			}
			quantized.Resize(1, width)
			quantized.Set(0, panel)
			product.Multiply(panel, layer, quantized)
			width = net.widths[i]
		}
		for c := range classes {
			copy(dst[c*n+first:][:count], panel[c*columns:])
		}
	}
	return dst
}

// rectify sets negative values to zero, without a branch to mispredict.
func rectify(values []float32) {
	for i, v := range values {
		bits := math.Float32bits(v)
		values[i] = math.Float32frombits(bits &^ uint32(int32(bits)>>31))
	}
}

// Softmax turns logits into probabilities.
func Softmax(logits []float32) {
	top, sum := logits[0], float32(0)
	for _, v := range logits {
		top = max(top, v)
	}
	for c, v := range logits {
		logits[c] = float32(math.Exp(float64(v - top)))
		sum += logits[c]
	}
	for c := range logits {
		logits[c] /= sum
	}
}
