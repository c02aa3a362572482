// Package dino runs DINOv2, the self-supervised vision transformer of Oquab and others (2024), from the
// model.safetensors that is published for the transformers library.
//
// Activations are matrices with a column for each token, cut into panels of kernel.TileCols columns. So the vector
// lanes run across tokens, every layer writes the layout that the next one reads, and the weights are used where
// they lie in the mapped file.
package dino

import (
	"fmt"
	"math"
	"strconv"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/kernel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/tensorfile"
)

const (
	// PatchSide is the side of a patch, in pixels.
	PatchSide = 14

	patchValues = 3 * PatchSide * PatchSide

	// usualHeadWidth is that of every published size. No tensor's shape shows it.
	usualHeadWidth = 64
)

// A Model is a loaded network. It is safe for concurrent use.
type Model struct {
	path string

	width, headWidth, hiddenWidth int

	embedding  linear
	classToken []float32
	positions  []float32 // width values for the class token, then for each place of a square grid by rows
	gridSide   int
	blocks     []block
	finalNorm  norm
}

type block struct {
	attentionNorm, mlpNorm    norm
	query, key, value, output linear
	expand, contract          linear
}

// Width returns the number of features of a token.
func (m *Model) Width() int { return m.width }

// Blocks returns the number of transformer blocks.
func (m *Model) Blocks() int { return len(m.blocks) }

// assemble finds the network's sizes and tensors in a file. It returns the tensors by name too, with their values unchecked.
func assemble(file *tensorfile.File) (*Model, map[string][]float32, error) {
	r := &reader{file: file, taken: map[string][]float32{}}
	m := &Model{}
	if err := m.readSizes(r); err != nil {
		return nil, nil, err
	}
	const projection = "embeddings.patch_embeddings.projection"
	m.embedding = r.linear(projection, m.width, 3, PatchSide, PatchSide)
	m.classToken = r.floats("embeddings.cls_token", 1, 1, m.width)
	m.positions = r.floats("embeddings.position_embeddings", 1, 1+m.gridSide*m.gridSide, m.width)
	m.finalNorm = r.norm("layernorm", m.width)
	for r.err == nil {
		prefix := fmt.Sprintf("encoder.layer.%d.", len(m.blocks))
		if _, err := file.Shape(prefix + "norm1.weight"); err != nil && len(m.blocks) > 0 {
			break
		}
		m.blocks = append(m.blocks, r.block(prefix, m.width, m.hiddenWidth))
	}
	// A relative with more parts, such as DINOv2 with registers, would run and give wrong features.
	for _, name := range file.Names() {
		if _, known := r.taken[name]; !known && r.err == nil && name != "embeddings.mask_token" {
			r.err = fmt.Errorf("tensor %.100q belongs to another network", name)
		}
	}
	return m, r.taken, r.err
}

func (m *Model) readSizes(r *reader) error {
	m.width = r.axis("embeddings.cls_token", 2)
	m.hiddenWidth = r.axis("encoder.layer.0.mlp.fc1.weight", 0)
	m.gridSide = max(1, int(math.Sqrt(float64(r.axis("embeddings.position_embeddings", 1)))))
	if r.err != nil {
		return r.err
	}
	heads := m.width / usualHeadWidth
	if text, ok := r.file.Metadata["num_attention_heads"]; ok {
		heads, _ = strconv.Atoi(text)
	} else if m.width%usualHeadWidth != 0 {
		heads = 0
	}
	if heads < 1 || m.width%heads != 0 {
		return fmt.Errorf("its width of %d does not divide into attention heads", m.width)
	}
	m.headWidth = m.width / heads
	if m.width%kernel.TileRows != 0 || m.hiddenWidth%kernel.TileRows != 0 {
		return fmt.Errorf("its widths of %d and %d are not both multiples of %d", m.width, m.hiddenWidth, kernel.TileRows)
	}
	return nil
}

// A reader takes tensors from a file, and keeps the first error.
type reader struct {
	file  *tensorfile.File
	taken map[string][]float32
	err   error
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

func (r *reader) floats(name string, shape ...int) []float32 {
	if r.err == nil {
		r.taken[name], r.err = r.file.Floats(name, shape...)
	}
	return r.taken[name]
}

func (r *reader) linear(name string, shape ...int) linear {
	return linear{weights: r.floats(name+".weight", shape...), bias: r.floats(name+".bias", shape[0])}
}

func (r *reader) norm(name string, width int) norm {
	return norm{gain: r.floats(name+".weight", width), bias: r.floats(name+".bias", width)}
}

func (r *reader) block(prefix string, width, hiddenWidth int) block {
	b := block{
		attentionNorm: r.norm(prefix+"norm1", width),
		query:         r.linear(prefix+"attention.attention.query", width, width),
		key:           r.linear(prefix+"attention.attention.key", width, width),
		value:         r.linear(prefix+"attention.attention.value", width, width),
		output:        r.linear(prefix+"attention.output.dense", width, width),
		mlpNorm:       r.norm(prefix+"norm2", width),
		expand:        r.linear(prefix+"mlp.fc1", hiddenWidth, width),
		contract:      r.linear(prefix+"mlp.fc2", width, hiddenWidth),
	}
	b.output.layerScale = r.floats(prefix+"layer_scale1.lambda1", width)
	b.contract.layerScale = r.floats(prefix+"layer_scale2.lambda1", width)
	return b
}
