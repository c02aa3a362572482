package contour

import (
	"fmt"
	"strings"

	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

// A Reader takes matrices from a file of weights, and keeps the first error for later.
type Reader struct {
	file *tensorfile.File
	// Err is the first error. From then on the weights are empty.
	Err error
}

// NewReader refuses weights that were trained on other inputs than those named, or on these in another order.
func NewReader(data []byte, inputs []string) *Reader {
	r := new(Reader)
	if r.file, r.Err = tensorfile.Parse(data); r.Err != nil {
		return r
	}
	if fitted, given := r.file.Metadata["inputs"], strings.Join(inputs, " "); fitted != given {
		r.Err = fmt.Errorf("the weights were fitted to the inputs %q, not %q", fitted, given)
	}
	return r
}

// Matrix returns a tensor that must have the given shape.
func (r *Reader) Matrix(name string, rows, columns int) (values []float32) {
	if r.Err == nil {
		values, r.Err = r.file.Floats(name, rows, columns)
	}
	return values
}

// Filters returns a layer of 3 x 3 filters.
func (r *Reader) Filters(name string, in, out int) *Filters { return r.layer(name, 3, in, out) }

// Mixture returns a layer of filters of one node.
func (r *Reader) Mixture(name string, in, out int) *Filters { return r.layer(name, 1, in, out) }

// layer leaves the weights where they lie, which is as the kernels take them.
func (r *Reader) layer(name string, side, in, out int) *Filters {
	f := &Filters{Side: side, Inputs: padded(in), Outputs: out}
	if r.Err == nil {
		f.Values, r.Err = r.file.Integers(name, out/kernel.TileCols, side*side*f.Inputs/2, kernel.TileCols, 2)
	}
	f.Terms = r.Matrix(name+".terms", 2, out)
	return f
}

// padded rounds a number of channels up to one that filters can read.
func padded(channels int) int {
	return (channels + kernel.InputMultiple - 1) / kernel.InputMultiple * kernel.InputMultiple
}
