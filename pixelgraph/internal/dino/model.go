// Package dino runs DINOv2, the self-supervised vision transformer of Oquab and others (2024), from the
// model.safetensors that is published for the transformers library.
//
// Activations are matrices with a column for each token, cut into panels of kernel.TileCols columns. So the vector
// lanes run across tokens, and every layer writes the layout that the next one reads. The factors of every product
// are rounded to 16-bit integers: the weights when they are loaded, and the activations as they arise.
package dino

import (
	"fmt"
	"math"
	"strconv"

	"github.com/spectralseg/spectralseg/internal/kernel"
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

	embedding  *linear
	classToken []float32
	positions  []float32 // width values for the class token, then for each place of a square grid by rows
	gridSide   int
	blocks     []block
	finalNorm  norm
}

type block struct {
	attentionNorm, mlpNorm    norm
	query, key, value, output *linear
	expand, contract          *linear
}

// Width returns the number of features of a token.
func (m *Model) Width() int { return m.width }

// Blocks returns the number of transformer blocks.
func (m *Model) Blocks() int { return len(m.blocks) }

// assemble finds the network's sizes and tensors in a file. The Model is ready once the reader's jobs are done.
func assemble(r *reader) (*Model, error) {
	m := &Model{}
	if err := m.readSizes(r); err != nil {
		return nil, err
	}
	const projection = "embeddings.patch_embeddings.projection"
	m.embedding = r.linear(projection, nil, m.width, 3, PatchSide, PatchSide)
	m.classToken = r.kept("embeddings.cls_token", 1, 1, m.width)
	m.positions = r.kept("embeddings.position_embeddings", 1, 1+m.gridSide*m.gridSide, m.width)
	m.finalNorm = r.norm("layernorm", m.width)
	for r.err == nil {
		prefix := fmt.Sprintf("encoder.layer.%d.", len(m.blocks))
		if _, err := r.file.Shape(prefix + "norm1.weight"); err != nil && len(m.blocks) > 0 {
			break
		}
		m.blocks = append(m.blocks, r.block(prefix, m.width, m.hiddenWidth))
	}
	// A relative with more parts, such as DINOv2 with registers, would run and give wrong features.
	for _, name := range r.file.Names() {
		if !r.taken[name] && r.err == nil && name != "embeddings.mask_token" {
			r.err = fmt.Errorf("tensor %.100q belongs to another network", name)
		}
	}
	return m, r.err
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
