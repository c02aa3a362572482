package dino

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/internal/kernel"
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

// quantized makes the first rows of a packed matrix the factor of the next products.
func (g *group) quantized(m matrix, rows int) *kernel.Columns {
	g.factor.Resize(m.panels, rows)
	for p := range m.panels {
		g.factor.Set(p, m.values[p*m.panelStep:])
	}
	return g.factor
}

// normalized makes the normalized state the factor of the next products.
func (g *group) normalized(n *norm) *kernel.Columns {
	g.factor.Resize(g.state.panels, g.model.width)
	for p := range g.state.panels {
		n.apply(g.narrow, g.state.panel(p))
		g.factor.Set(p, g.narrow)
	}
	return g.factor
}

// beginBlock computes the queries, keys and values of a block. Every group must do so before any finishes that block.
func (g *group) beginBlock(index int) {
	m, b := g.model, &g.model.blocks[index]
	in, keys := g.normalized(&b.attentionNorm), packed(g.wide, m.width, g.state.panels)
	g.own(g.queries).multiply(b.query.weights, in)
	g.own(g.values).multiply(b.value.weights, in)
	keys.multiply(b.key.weights, in)
	for i, h := range g.heads {
		for token := g.first; token < g.end; token += lanes {
			panel := keys.fromRow(i * m.headWidth).column(token - g.first)
			h.keys[index%2].SetTransposed(token, min(lanes, g.end-token), panel, g.factor)
		}
	}
}

// quantizeValues readies a head's values, once every group has begun the block.
func (p *pass) quantizeValues(head int) {
	for r := range p.model.headWidth {
		p.heads[head].values.Set(r, p.values.fromRow(head*p.model.headWidth+r).values, 1, 0)
	}
}

// finishBlock adds a block's attention and then its perceptron to the state.
func (g *group) finishBlock(ctx context.Context, index int) error {
	m, b := g.model, &g.model.blocks[index]
	mixed := packed(g.narrow, m.width+kernel.TileRows, g.state.panels)
	for i, h := range g.heads {
		g.attend(mixed.fromRow(i*m.headWidth), g.own(g.queries).fromRow(i*m.headWidth), h.keys[index%2], h.values)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	g.state.addProduct(b.output.weights, g.quantized(mixed, m.width))

	hidden := packed(g.wide, m.hiddenWidth, g.state.panels)
	hidden.multiply(b.expand.weights, g.normalized(&b.mlpNorm))
	if err := ctx.Err(); err != nil {
		return err
	}
	g.factor.Resize(hidden.panels, m.hiddenWidth)
	for p := range hidden.panels {
		kernel.GELU(hidden.panel(p))
		g.factor.Set(p, hidden.panel(p))
	}
	g.state.addProduct(b.contract.weights, g.factor)
	return ctx.Err()
}

// attend computes one head: out = values · softmax(keysᵀ · queries / √headWidth).
//
// Both products run on to a whole tile. The first one's extra rows are never read. The second one's fall on the next
// head's, which is yet to be written, or on the spare rows after the last.
func (g *group) attend(out, queries matrix, keys, values *kernel.Rows) {
	headWidth := g.model.headWidth
	weights := packed(g.wide, wholeTiles(g.tokens), queries.panels)
	weights.multiply(keys, g.quantized(queries, headWidth))
	g.factor.Resize(weights.panels, g.tokens)
	for p := range weights.panels {
		kernel.Softmax(weights.panel(p)[:g.tokens*lanes], float32(1/math.Sqrt(float64(headWidth))))
		g.factor.Set(p, weights.panel(p))
	}
	out.multiply(values, g.factor)
}

// export writes the group's tokens to their places in a result of Features, and reports whether they are finite.
func (g *group) export(result []float32) bool {
	width := g.model.width
	out := packed(g.narrow, width, g.state.panels)
	for p := range out.panels {
		g.model.finalNorm.apply(out.panel(p), g.state.panel(p))
	}
	for token := g.first; token < g.end; token++ {
		to, from := result[token*width:][:width], out.column(token-g.first)
		for r := range to {
			to[r] = from[r*lanes]
		}
	}
	return finite(result[g.first*width : g.end*width])
}
