package dino

import (
	"fmt"
	"slices"

	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

// A reader takes tensors from a file, and keeps the first error. Nothing that it builds refers to the file's memory.
type reader struct {
	file  *tensorfile.File
	taken map[string]bool
	err   error

	// jobs check and quantize the values. They are independent.
	jobs []func() error
}

// axis returns the length of one axis of a tensor, which is positive unless there is an error.
func (r *reader) axis(name string, axis int) int {
	if r.err != nil {
		return 0
	}
	var shape []int
	if shape, r.err = r.file.Shape(name); r.err != nil {
		return 0
	}
	if axis >= len(shape) || shape[axis] == 0 {
		r.err = fmt.Errorf("tensor %q has the wrong shape", name)
		return 0
	}
	return shape[axis]
}

func (r *reader) floats(name string, shape ...int) (values []float32) {
	if r.err == nil {
		values, r.err = r.file.Floats(name, shape...)
		r.taken[name] = true
	}
	return values
}

// kept returns a checked copy of a tensor.
func (r *reader) kept(name string, shape ...int) []float32 {
	values := slices.Clone(r.floats(name, shape...))
	r.jobs = append(r.jobs, func() error {
		if !finite(values) {
			return damaged(name)
		}
		return nil
	})
	return values
}

func damaged(tensor string) error {
	return fmt.Errorf("the file is damaged: tensor %q holds NaN, infinity or a number near that", tensor)
}

// linear reads a layer whose outputs are multiplied by gains, unless those are nil.
func (r *reader) linear(name string, gains []float32, shape ...int) *linear {
	l, weights, biases := &linear{}, r.floats(name+".weight", shape...), r.kept(name+".bias", shape[0])
	r.jobs = append(r.jobs, func() error {
		inputs := len(weights) / len(biases)
		l.weights = kernel.NewRows(len(biases), inputs)
		for row, bias := range biases {
			gain := float32(1)
			if gains != nil {
				gain = gains[row]
			}
			if !l.weights.Set(row, weights[row*inputs:], gain, gain*bias) {
				return damaged(name + ".weight")
			}
		}
		return nil
	})
	return l
}

func (r *reader) norm(name string, width int) norm {
	return norm{gain: r.kept(name+".weight", width), bias: r.kept(name+".bias", width)}
}

func (r *reader) block(prefix string, width, hiddenWidth int) block {
	return block{
		attentionNorm: r.norm(prefix+"norm1", width),
		query:         r.linear(prefix+"attention.attention.query", nil, width, width),
		key:           r.linear(prefix+"attention.attention.key", nil, width, width),
		value:         r.linear(prefix+"attention.attention.value", nil, width, width),
		output:        r.linear(prefix+"attention.output.dense", r.kept(prefix+"layer_scale1.lambda1", width), width, width),
		mlpNorm:       r.norm(prefix+"norm2", width),
		expand:        r.linear(prefix+"mlp.fc1", nil, hiddenWidth, width),
		contract:      r.linear(prefix+"mlp.fc2", r.kept(prefix+"layer_scale2.lambda1", width), width, hiddenWidth),
	}
}
