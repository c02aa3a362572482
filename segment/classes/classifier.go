package classes

import (
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/classes/internal/perceptron"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Classifier labels pictures. It is safe for concurrent use.
type Classifier struct {
	experts
	kind    kind
	classes []Class
	weights weights
	priors  []float32 // or nil
	// byColor says that a mixture of two classes' colours may look like a third.
	byColor bool
}

// Either of the experts is nil if its terms have no weight.
type experts struct{ pixels, patches *perceptron.Network }

// A Class is one of the labels that a Classifier gives.
type Class struct {
	Label uint16
	// HeldOut is the share of its marked pixels that got it from a classifier that had not seen their stroke. Where it is
	// low, more strokes will help. It is 0 for the classes of a Survey.
	HeldOut float64
}

// Classes lists the classes by ascending label.
func (c *Classifier) Classes() []Class { return slices.Clone(c.classes) }

// Apply returns the class of each of the picture's pixels, and 0 for those left out.
func (c *Classifier) Apply(ctx context.Context, p *Picture) (*mask.Mask, error) {
	g, width := p.grid, p.pixels.Width
	if g.kind() != c.kind {
		return nil, fault.In("classes", "%w", errOtherKind)
	}
	m, coarse, columns := mask.New(width, p.pixels.Height), c.coarseLogits(g), make([]between, width)
	for x := range columns {
		columns[x] = locate(x-g.Bounds.Min.X, g.Bounds.Dx(), g.Width)
	}
	parallel.Ranges(g.Bounds.Dy(), 64, func(top, bottom int) {
		reader, pixels := p.bank.NewReader(), make([]uint8, 4*width)
		logits, line := make([]float32, len(c.classes)*width), make([]float32, g.Width)
		for y := g.Bounds.Min.Y + top; y < g.Bounds.Min.Y+bottom && ctx.Err() == nil; y++ {
			if c.pixels != nil {
				logits = c.pixels.Logits(logits, reader.Row(y))
			}
			rows := locate(y-g.Bounds.Min.Y, g.Bounds.Dy(), g.Height)
			for class := range c.classes {
				plane, own := coarse[class*len(g.Vertex):], logits[class*width:][:width]
				kernel.Blend(line, plane[rows.before*g.Width:], plane[rows.after*g.Width:], 1-rows.share, rows.share)
				for x, at := range columns {
					own[x] = c.weights[pixelTerm]*own[x] + line[at.before] + at.share*(line[at.after]-line[at.before])
				}
			}
			p.pixels.Row(pixels, 0, y)
			for x := range width {
				if pixels[4*x+3] != 0 {
					m.Labels[y*width+x] = c.classes[greatest(logits[x:], width)].Label
				}
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, fault.In("classes", "%w", err)
	}
	if c.byColor {
		removeFringes(m)
	}
	return m, nil
}

// coarseLogits returns the sum, at each node, of all but the pixel's own term.
func (c *Classifier) coarseLogits(g *grid) []float32 {
	logits := make([]float32, len(c.classes)*len(g.Vertex))
	if w := c.weights[smoothedTerm]; w > 0 {
		kernel.Blend(logits, logits, c.pixels.Logits(nil, g.pixels), 1, w)
	}
	if w := c.weights[patchTerm]; w > 0 {
		kernel.Blend(logits, logits, g.patchLogits(c.patches), 1, w)
	}
	g.smooth(logits)
	for i := range len(c.priors) * len(g.Vertex) {
		logits[i] += c.priors[i/len(g.Vertex)]
	}
	return logits
}

// between places a pixel's centre among those of the nodes, for linear interpolation.
type between struct {
	before, after int
	share         float32 // of the second
}

func locate(pixel, pixels, nodes int) between {
	position := min(max((float64(pixel)+0.5)*float64(nodes)/float64(pixels)-0.5, 0), float64(nodes-1))
	return between{int(position), min(int(position)+1, nodes-1), float32(position - float64(int(position)))}
}

// greatest returns which of the values that lie stride apart is greatest.
func greatest(values []float32, stride int) (best int) {
	top := values[0]
	for i, at := 1, stride; at < len(values); i, at = i+1, at+stride {
		if values[at] > top {
			best, top = i, values[at]
		}
	}
	return best
}
