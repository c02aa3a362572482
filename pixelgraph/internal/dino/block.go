package dino

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/kernel"
)

// A group is a few panels of tokens, which one thread takes through a block while they stay in its cache.
type group struct {
	*pass
	*scratch
	first, end int    // its tokens
	state      matrix // their columns of the pass's state
}

// own returns the group's columns of a matrix of all tokens.
func (g *group) own(all matrix) matrix { return all.span(g.first/lanes, ceilDiv(g.end, lanes)) }

func (g *group) normalized(n *norm) matrix {
	out := packed(g.narrow, g.model.width, g.state.panels)
	n.apply(out, g.state)
	return out
}

// beginBlock computes the queries, keys and values of a block. Every group must do so before any finishes that block.
func (g *group) beginBlock(index int) {
	b := &g.model.blocks[index]
	in := g.normalized(&b.attentionNorm)
	b.query.apply(g.own(g.queries), in)
	b.value.apply(g.own(g.values[index%2]), in)

	// Attention takes keys six tokens at a time. Strided across a matrix they would slow its product by a third.
	keys := packed(g.wide, g.model.width, in.panels)
	b.key.apply(keys, in)
	for row := 0; row < g.model.width; row += g.model.headWidth {
		g.transpose(g.headKeys(index, row), keys.fromRow(row), g.model.headWidth)
	}
}

// headKeys returns a block's keys for the head that starts at a row, token after token.
func (p *pass) headKeys(index, row int) []float32 { return p.keys[index%2][row*wholeTiles(p.tokens):] }

// transpose copies the first rows of one of the group's matrices into dst, which has that many values for every token.
func (g *group) transpose(dst []float32, src matrix, rows int) {
	for token := g.first; token < g.end; token++ {
		to, from := dst[token*rows:][:rows], src.column(token-g.first)
		for r := range to {
			to[r] = from[r*lanes]
		}
	}
}

// finishBlock adds a block's attention and then its perceptron to the state.
func (g *group) finishBlock(ctx context.Context, index int) error {
	m, b := g.model, &g.model.blocks[index]
	mixed := packed(g.narrow, m.width+kernel.TileRows, g.state.panels)
	for row := 0; row < m.width; row += m.headWidth {
		g.attend(mixed.fromRow(row), g.own(g.queries).fromRow(row), g.values[index%2].fromRow(row), g.headKeys(index, row))
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	b.output.apply(g.state, mixed)

	hidden := packed(g.wide, m.hiddenWidth, g.state.panels)
	b.expand.apply(hidden, g.normalized(&b.mlpNorm))
	if err := ctx.Err(); err != nil {
		return err
	}
	for p := range hidden.panels {
		kernel.GELU(hidden.panel(p))
	}
	b.contract.apply(g.state, hidden)
	return ctx.Err()
}

// attend computes one head: out = values · softmax(keysᵀ · queries / √headWidth).
//
// Both products run on to a whole tile. The first one's extra rows are never read. The second one's fall on the next
// head's, which is yet to be written, or on the spare rows after the last.
func (g *group) attend(out, queries, values matrix, keys []float32) {
	headWidth := g.model.headWidth
	weights := packed(g.wide, wholeTiles(g.tokens), queries.panels)
	weights.multiply(kernel.Product{Rows: wholeTiles(g.tokens), Steps: headWidth, ARow: headWidth, AStep: 1}, keys, queries)
	for p := range weights.panels {
		kernel.Softmax(weights.panel(p)[:g.tokens*lanes], float32(1/math.Sqrt(float64(headWidth))))
	}
	out.multiply(kernel.Product{Rows: wholeTiles(headWidth), Steps: g.tokens, ARow: values.rowStep, AStep: 1}, values.values, weights)
}

// export writes the group's tokens to their places in a result of Features, and reports whether they are finite.
func (g *group) export(result []float32) bool {
	width := g.model.width
	g.transpose(result, g.normalized(&g.model.finalNorm), width)
	return kernel.Finite(result[g.first*width : g.end*width])
}
