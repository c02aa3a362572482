package main

import (
	"math"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/kernel"
)

// A learner adds up the gradient of the loss over the crops it is shown.
type learner struct {
	arena    contour.Arena
	gradient contour.Network
}

// learn runs net forward and backward over one input, and releases both tensors.
func (l *learner) learn(net contour.Network, input, shares *contour.Tensor) {
	tensors := make([]*contour.Tensor, len(net)+1)
	tensors[0] = input
	outputs := tensors[1:]
	for i := range net {
		outputs[i] = net[i].Apply(&l.arena, tensors[i], outputs)
	}
	crossEntropyGradient(outputs[len(net)-1], shares)

	// slope is the loss's derivative by the output of layer i; skipped holds what Joins pass to their finer terms.
	slope, skipped := shares, make([]*contour.Tensor, len(net))
	for i := len(net) - 1; i >= 0; i-- {
		layer, in := &net[i], tensors[i]
		next := l.arena.Tensor(in.Width, in.Height, in.Channels)
		switch layer.Op {
		case contour.Join:
			contour.Halve(next, slope)
			scale(next, 4)
			skipped[layer.Skip] = slope
		case contour.Shrink:
			scale(slope, 0.25)
			contour.AddDoubled(next, skipped[i-1], slope)
			l.arena.Release(skipped[i-1])
		default:
			if layer.Op == contour.Filter {
				zeroWhereIdle(slope, outputs[i])
			}
			addWeightGradient(l.gradient[i].Weights, in, slope)
			if i > 0 {
				contour.Convolve(next, slope, adjoint(layer), false)
			}
		}
		if layer.Op != contour.Join {
			l.arena.Release(slope)
		}
		l.arena.Release(outputs[i])
		slope = next
	}
	l.arena.Release(slope)
	l.arena.Release(input)
}

func scale(t *contour.Tensor, factor float32) {
	for i := range t.Values {
		t.Values[i] *= factor
	}
}

// zeroWhereIdle is the rectifier's derivative. It masks bits because a branch here would be a coin toss.
func zeroWhereIdle(slope, output *contour.Tensor) {
	values := slope.Values[:len(output.Values)]
	for i, v := range output.Values {
		active := uint32(-int32(math.Float32bits(v)&math.MaxInt32) >> 31)
		values[i] = math.Float32frombits(math.Float32bits(values[i]) & active)
	}
}

func addWeightGradient(gradient []float32, in, slope *contour.Tensor) {
	const rowsInCache = 8
	tile := kernel.Tile{
		Steps: in.Width,
		ARow:  1, ARun: in.Stride, AStep: in.Channels,
		BRun: slope.Stride, BStep: slope.Channels,
		StartRow: slope.Channels, OutRow: slope.Channels,
		Floor: -math.MaxFloat32,
	}
	run := 3 * in.Channels
	for y := 0; y < in.Height; y += rowsInCache {
		tile.Runs = min(rowsInCache, in.Height-y)
		for c := 0; c < slope.Channels; c += kernel.TileCols {
			for row := 0; row < 3*run; row += kernel.TileRows {
				sum := gradient[row*slope.Channels+c:]
				tile.Multiply(sum, sum, in.From(-1, y+row/run-1)[row%run:], slope.From(0, y)[c:])
			}
		}
	}
	bias := gradient[3*run*slope.Channels:]
	for cell := slope.Values; len(cell) > 0; cell = cell[len(bias):] {
		for c, v := range cell[:len(bias)] {
			bias[c] += v
		}
	}
}

// adjoint returns the filters that carry a derivative back through the layer: mirrored, transposed, with no bias.
func adjoint(layer *contour.Layer) []float32 {
	weights := make([]float32, (9*layer.Out+1)*layer.In)
	for tap := range 9 {
		for in := range layer.In {
			for out, w := range layer.Weights[(tap*layer.In+in)*layer.Out:][:layer.Out] {
				weights[((8-tap)*layer.Out+out)*layer.In+in] = w
			}
		}
	}
	return weights
}
