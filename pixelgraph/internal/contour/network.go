// Package contour estimates, for each pair of neighbouring cells of a grid, how likely a person is to draw
// an outline between them. The estimate comes from a small fitted bank of colour and texture filters at five
// scales: a convolutional network in the shape of a U-Net. The program pixelgraph/internal/contour/fit fits it.
package contour

import "context"

// An Op is what a Layer does.
type Op int

// The operations.
const (
	Filter  Op = iota // Convolve and rectify
	Readout           // Convolve alone
	Shrink            // Halve
	Join              // AddDoubled: the previous layer's output onto Skip's
)

// A Layer works on the output of the layer before it.
type Layer struct {
	Op      Op
	In, Out int       // channels
	Skip    int       // for Join, the layer whose output is the finer term
	Weights []float32 // for Filter and Readout, as Convolve takes them
}

// A Network is a chain of layers.
type Network []Layer

// widths is the number of channels at each scale, the finest first.
var widths = [...]int{16, 32, 32, 32, 32}

// NewNetwork returns the network with all its weights zero.
func NewNetwork() Network {
	var net Network
	channels := InputChannels
	add := func(op Op, out, skip int) {
		layer := Layer{Op: op, In: channels, Out: out, Skip: skip}
		if op == Filter || op == Readout {
			layer.Weights = make([]float32, (9*channels+1)*out)
		}
		net, channels = append(net, layer), out
	}
	var skips [len(widths)]int
	for scale, width := range widths {
		if scale > 0 {
			add(Shrink, channels, 0)
		}
		add(Filter, width, 0)
		add(Filter, width, 0)
		skips[scale] = len(net) - 1
	}
	for scale := len(widths) - 2; scale >= 0; scale-- {
		if channels != widths[scale] {
			add(Filter, widths[scale], 0)
		}
		add(Join, channels, skips[scale])
		add(Filter, channels, 0)
	}
	add(Readout, len(Spans)*len(Directions), 0)
	return net
}

// Apply returns the layer's output for in, given the outputs of the layers before it.
func (l *Layer) Apply(arena *Arena, in *Tensor, earlier []*Tensor) *Tensor {
	var out *Tensor
	switch l.Op {
	case Shrink:
		out = arena.Tensor((in.Width+1)/2, (in.Height+1)/2, l.Out)
		Halve(out, in)
	case Join:
		fine := earlier[l.Skip]
		out = arena.Tensor(fine.Width, fine.Height, l.Out)
		AddDoubled(out, fine, in)
	default:
		out = arena.Tensor(in.Width, in.Height, l.Out)
		Convolve(out, in, l.Weights, l.Op == Filter)
	}
	return out
}

// A Hint is knowledge from elsewhere, which is added to the cells as they enter a scale.
type Hint struct {
	Scale int // how often the grid has been halved
	Op    Op  // Shrink for the way down, Join for the way up
	AddTo func(cells *Tensor)
}

// Logits runs the network and uses up its input. Channel s*len(Directions)+d of a cell is the log odds that
// the two cells of Pair(Spans[s], Directions[d]) around it belong to different regions.
func (net Network) Logits(ctx context.Context, arena *Arena, in *Tensor, hints ...Hint) (*Tensor, error) {
	outputs, scale := make([]*Tensor, len(net)), 0
	for i := range net {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		layer := &net[i]
		outputs[i] = layer.Apply(arena, in, outputs)
		switch layer.Op {
		case Shrink: // a Join still needs what was shrunk
			scale++
		case Join:
			scale--
			arena.Release(in)
			arena.Release(outputs[layer.Skip])
		default:
			arena.Release(in)
		}
		in = outputs[i]
		for _, hint := range hints {
			if hint.Scale == scale && hint.Op == layer.Op {
				hint.AddTo(in)
			}
		}
	}
	return in, nil
}
