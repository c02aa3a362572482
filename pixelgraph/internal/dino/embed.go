package dino

import "math"

// The network was trained on colours standardized by ImageNet's statistics.
var (
	channelMean      = [3]float32{0.485 * 255, 0.456 * 255, 0.406 * 255}
	channelDeviation = [3]float32{0.229 * 255, 0.224 * 255, 0.225 * 255}
)

// embed sets the group's tokens to the first block's input. Token 0 is the class token, and the patches follow by rows.
func (g *group) embed() {
	m := g.model
	pixels := packed(g.wide, patchValues, g.state.panels)
	clear(g.wide[:pixels.panels*pixels.panelStep])
	for token := max(1, g.first); token < g.end; token++ {
		g.gatherPatch(pixels.column(token-g.first), (token-1)%g.columns, (token-1)/g.columns)
	}
	g.state.multiply(m.embedding.weights, g.quantized(pixels, patchValues))

	position := make([]float32, m.width)
	for token := g.first; token < g.end; token++ {
		features := g.state.column(token - g.first)
		if token == 0 {
			for f, x := range m.classToken {
				features[f*lanes] = x + m.positions[f]
			}
			continue
		}
		m.resamplePosition(position, cubicTaps((token-1)%g.columns, g.columns, m.gridSide), cubicTaps((token-1)/g.columns, g.rows, m.gridSide))
		for f, x := range position {
			features[f*lanes] += x
		}
	}
}

// gatherPatch writes a patch's standardized pixels down a column, by channel and then by rows.
func (p *pass) gatherPatch(dst []float32, column, row int) {
	for y := range PatchSide {
		for x, pixel := range p.rgb[((row*PatchSide+y)*p.columns+column)*PatchSide:][:PatchSide] {
			for c, level := range pixel {
				dst[((c*PatchSide+y)*PatchSide+x)*lanes] = (level - channelMean[c]) / channelDeviation[c]
			}
		}
	}
}

// A cubicTap is one of the four samples that bicubic interpolation reads along an axis.
type cubicTap struct {
	index  int
	weight float32
}

// cubicTaps gives sample i of n from an axis of the given length, as PyTorch's interpolate does with
// align_corners=False: Keys's kernel with a = -0.75, repeated edges, and no smoothing when it shrinks.
func cubicTaps(i, n, length int) (taps [4]cubicTap) {
	const a = -0.75
	centre := (float64(i)+0.5)*float64(length)/float64(n) - 0.5
	for k := range taps {
		index := int(math.Floor(centre)) - 1 + k
		d := math.Abs(centre - float64(index))
		weight := horner(d, a+2, -(a + 3), 0, 1)
		if d > 1 {
			weight = a * horner(d, 1, -5, 8, -4)
		}
		taps[k] = cubicTap{min(max(index, 0), length-1), float32(weight)}
	}
	return taps
}

// The conversions below keep arm64 from fusing operations. Rounding to 16 bits would magnify any difference from amd64.

func horner(x float64, terms ...float64) (sum float64) {
	for _, term := range terms {
		sum = float64(sum*x) + term
	}
	return sum
}

func (m *Model) resamplePosition(dst []float32, across, down [4]cubicTap) {
	clear(dst)
	for _, y := range down {
		at := func(k int) []float32 { return m.positions[(1+y.index*m.gridSide+across[k].index)*m.width:] }
		p0, p1, p2, p3 := at(0)[:len(dst)], at(1)[:len(dst)], at(2)[:len(dst)], at(3)[:len(dst)]
		w0, w1, w2, w3 := across[0].weight, across[1].weight, across[2].weight, across[3].weight
		for f := range dst {
			dst[f] += float32(y.weight * (float32(w0*p0[f]) + float32(w1*p1[f]) + float32(w2*p2[f]) + float32(w3*p3[f])))
		}
	}
}
