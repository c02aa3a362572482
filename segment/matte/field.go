package matte

// A node of a field holds a colour and one more value, which are interpolated alike.
type node struct {
	rgb
	extra float32
}

func (n node) add(m node, share float32) node {
	return node{n.plus(m.times(share)), n.extra + share*m.extra}
}

// A field is a grid of nodes, each of which stands for side x side pixels.
type field struct {
	width, height, side int
	nodes               []node
}

// at interpolates at the centre of a pixel that is finer times smaller than the field's own.
func (f *field) at(x, y, finer int) (n node) {
	locate := func(pixel, nodes int) (before, after int, share float32) {
		position := (float32(pixel)+0.5)/float32(f.side*finer) - 0.5
		before = min(int(position), nodes-1)
		return before, min(before+1, nodes-1), clamp(position - float32(before))
	}
	left, right, across := locate(x, f.width)
	top, bottom, down := locate(y, f.height)
	above, below := f.nodes[top*f.width:], f.nodes[bottom*f.width:]
	return n.add(above[left], (1-across)*(1-down)).add(above[right], across*(1-down)).add(below[left], (1-across)*down).add(below[right], across*down)
}

// variance is that of the colours from which a node of extend's field comes.
func (n node) variance() float32 { return max(n.extra-n.squared(), 0) }

// extend carries the colours of the pixels that have a weight to all the others, smoothly and from the nearest: the
// pull-push of Gortler and others, "The Lumigraph" (1996). The extra value is the colours' mean square.
func (p *picture) extend(sample func(i, x, y int) (c rgb, weight float32)) *field {
	return pullPush(p.width, p.height, func(x, y int) (node, float32) {
		c, weight := sample(y*p.width+x, x, y)
		return node{c, c.squared()}, weight
	})
}

func pullPush(width, height int, sample func(x, y int) (node, float32)) *field {
	f := &field{width: (width + 1) / 2, height: (height + 1) / 2, side: 2}
	f.nodes = make([]node, f.width*f.height)
	weights, grid := make([]float32, len(f.nodes)), picture{width: f.width, height: f.height}
	grid.each(func(i, x, y int) {
		var sum node
		for corner := range 4 {
			if n, weight := sample(min(2*x+corner%2, width-1), min(2*y+corner/2, height-1)); weight > 0 {
				sum, weights[i] = sum.add(n, weight), weights[i]+weight
			}
		}
		f.nodes[i], weights[i] = node{}.add(sum, 1/(weights[i]+1e-20)), clamp(weights[i])
	})
	if len(f.nodes) > 1 {
		coarse := pullPush(f.width, f.height, func(x, y int) (node, float32) { return f.nodes[y*f.width+x], weights[y*f.width+x] })
		grid.each(func(i, x, y int) {
			if weights[i] < 1 {
				f.nodes[i] = node{}.add(f.nodes[i], weights[i]).add(coarse.at(x, y, 1), 1-weights[i])
			}
		})
	}
	return f
}

// known extends the colours of the pixels of one kind.
func (p *picture) known(kinds []uint8, kind uint8) *field {
	return p.extend(func(i, _, _ int) (rgb, float32) {
		if kinds[i] == kind {
			return p.colors[i], 1
		}
		return rgb{}, 0
	})
}

// unmix returns the alpha at which a mixture of the nearby foreground and background comes nearest a colour, and how far
// to trust that, from 0 to 1: much if those two are plain and unlike, and the mixture comes close.
func unmix(c rgb, fore, back node) (alpha, trust float32) {
	const noise, caution = 3 * 4.0 / (255 * 255), 20
	contrast := fore.minus(back.rgb)
	alpha = clamp(c.minus(back.rgb).dot(contrast) / (contrast.squared() + noise))
	doubt := c.minus(back.plus(contrast.times(alpha))).squared() + alpha*alpha*fore.variance()/2 + back.variance()
	return alpha, contrast.squared() / (contrast.squared() + caution*(doubt+noise))
}
