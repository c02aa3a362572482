// Package contour estimates, for each pair of neighbouring nodes of a grid, how likely a person is to draw an outline
// between them, and for each node how likely it is to belong to the picture's foreground.
//
// The estimate comes from a U-Net: colour and texture filters at five scales. It takes hints from a network that has
// seen the whole picture on a coarser grid of patches. tools/fit/contours.py is the same in PyTorch, where it is trained.
package contour

import (
	"context"
	"fmt"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/affinity"
)

// Widths is the number of channels at each scale, the finest first.
type Widths [scales]int

const scales = 5

const (
	// HiddenWidth is the number of values for each patch from which the hints are made.
	HiddenWidth = 64
	// ReadoutWidth is that of a patch's grouping, followed by the log odds that it is in the foreground.
	ReadoutWidth = feature.GroupingDims + 1

	// Of the outputs, the first two are the log odds of an outline to the right and below, and the last sharpens the
	// foreground map. The others compare nodes further apart, and only guide the training.
	outputWidth, foregroundOutput = 16, 15
)

// A Network holds weights, as its layers take them. It is safe for concurrent use.
type Network struct {
	down   [scales][2]*Filters
	narrow [scales - 1]*Filters // nil where the coarser scale is no wider
	up     [scales - 1]*Filters
	output *Filters
	// The hints that are added to the nodes as they enter a scale, or nil.
	downHints, upHints [scales]*Filters
}

// ReadNetwork takes a network's weights from r.
func ReadNetwork(r *Reader, widths Widths) *Network {
	n := ReadUnhinted(r, widths)
	for i, hint := range []**Filters{&n.downHints[2], &n.upHints[2], &n.upHints[1]} {
		*hint = r.Mixture(fmt.Sprint("hints.", i), HiddenWidth, [...]int{widths[1], widths[2], widths[1]}[i])
	}
	return n
}

// ReadUnhinted is ReadNetwork for a network that takes no hints.
func ReadUnhinted(r *Reader, widths Widths) *Network {
	n, channels, count := new(Network), InputChannels, 0
	next := func(out int) *Filters {
		weights := r.Filters(fmt.Sprint("contours.filters.", count), channels, out)
		channels, count = out, count+1
		return weights
	}
	for scale, width := range widths {
		n.down[scale] = [2]*Filters{next(width), next(width)}
	}
	for scale, width := range slices.Backward(widths[:len(n.up)]) {
		if channels != width {
			n.narrow[scale] = next(width)
		}
		n.up[scale] = next(width)
	}
	n.output = next(outputWidth)
	return n
}

// Patches is what another network has found on a coarse grid over the picture.
type Patches struct {
	Hidden   *Tensor // of HiddenWidth
	Readout  *Tensor // of ReadoutWidth
	Features []feature.Vector
}

// Perceive returns the evidence for a window of the nodes, which come from Input and are used up. The patches cover
// that window; the rest is padding.
func (n *Network) Perceive(ctx context.Context, arena *Arena, nodes *Tensor, window image.Rectangle, patches Patches) (*affinity.Evidence, error) {
	odds, err := n.run(ctx, arena, nodes, window, patches.Hidden)
	if err != nil {
		return nil, err
	}
	addSpread(odds, foregroundOutput, patches.Readout, feature.GroupingDims, window, 1)
	return evidence(odds, window, patches), nil
}

// Odds returns the outputs of a network that takes no hints. The nodes are used up.
func (n *Network) Odds(ctx context.Context, arena *Arena, nodes *Tensor) (*Tensor, error) {
	return n.run(ctx, arena, nodes, image.Rectangle{}, nil)
}

func (n *Network) run(ctx context.Context, arena *Arena, x *Tensor, window image.Rectangle, hidden *Tensor) (*Tensor, error) {
	filter := func(weights *Filters) {
		filtered := arena.Filtered(x, weights, true)
		arena.Release(x)
		x = filtered
	}
	hint := func(weights *Filters, scale int) {
		if weights != nil {
			hints := arena.Mixed(hidden, weights)
			addSpread(x, 0, hints, 0, window, 1<<scale)
			arena.Release(hints)
		}
	}
	var skips [scales]*Tensor
	for scale, layers := range n.down {
		if scale > 0 {
			x = arena.Halved(x)
		}
		hint(n.downHints[scale], scale)
		for _, weights := range layers {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			filter(weights)
		}
		skips[scale] = x
	}
	for scale, weights := range slices.Backward(n.up[:]) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if n.narrow[scale] != nil {
			filter(n.narrow[scale])
		}
		AddDoubled(skips[scale], x)
		arena.Release(x)
		x = skips[scale]
		hint(n.upHints[scale], scale)
		filter(weights)
	}
	defer arena.Release(x)
	return arena.Filtered(x, n.output, false), nil
}

func evidence(odds *Tensor, window image.Rectangle, patches Patches) *affinity.Evidence {
	nodes := window.Dx() * window.Dy()
	e := &affinity.Evidence{
		Width: window.Dx(), Height: window.Dy(), Contours: make([][2]float32, nodes), Subject: make([]float32, nodes),
		Patches: image.Pt(patches.Hidden.Width, patches.Hidden.Height), Features: patches.Features,
	}
	parallel.Ranges(e.Height, 16, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for x := range e.Width {
				z := odds.From(window.Min.X+x, window.Min.Y+y)
				e.Contours[y*e.Width+x] = [2]float32{logistic.Sigmoid(z[0]), logistic.Sigmoid(z[1])}
				e.Subject[y*e.Width+x] = logistic.Sigmoid(z[foregroundOutput])
			}
		}
	})
	return e
}
