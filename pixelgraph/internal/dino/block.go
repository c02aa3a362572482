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
	b.key.apply(g.own(g.keys[index%2]), in)
	b.value.apply(g.own(g.values[index%2]), in)
}

// finishBlock adds a block's attention and then its perceptron to the state.
func (g *group) finishBlock(ctx context.Context, index int) error {
	m, b := g.model, &g.model.blocks[index]
	mixed := packed(g.narrow, m.width+kernel.TileRows, g.state.panels)
	for row := 0; row < m.width; row += m.headWidth {
		g.attend(mixed.fromRow(row), g.own(g.queries).fromRow(row), g.keys[index%2].fromRow(row), g.values[index%2].fromRow(row))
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
func (g *group) attend(out, queries, keys, values matrix) {
	headWidth := g.model.headWidth
	weights := packed(g.wide, wholeTiles(g.tokens), queries.panels)
	weights.multiply(kernel.Product{Rows: wholeTiles(g.tokens), Steps: headWidth, ARow: 1, AStep: keys.rowStep}, keys.values, queries)
	for p := range weights.panels {
		kernel.Softmax(weights.panel(p)[:g.tokens*lanes], float32(1/math.Sqrt(float64(headWidth))))
	}
	out.multiply(kernel.Product{Rows: wholeTiles(headWidth), Steps: g.tokens, ARow: values.rowStep, AStep: 1}, values.values, weights)
}

// export writes the group's tokens to their places in a result of Features, and reports whether they are finite.
func (g *group) export(result []float32) bool {
	width := g.model.width
	out := g.normalized(&g.model.finalNorm)
	for token := g.first; token < g.end; token++ {
		dst, features := result[token*width:][:width], out.column(token-g.first)
		for f := range dst {
			dst[f] = features[f*lanes]
		}
	}
	return allFinite(result[g.first*width : g.end*width])
}
