// Package head turns DINOv2's features and the picture into contours, a subject map and a few features for each patch.
//
// A few layers work on the grid of patches. What they find is added into a contour network, which places the
// outlines on the finer grid of cells. tools/fit/head.py is the same network in PyTorch, where it is fitted.
package head

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

// Taps are the transformer's blocks, counted from 1, whose outputs the head reads.
var Taps = [...]int{6, 9, 12}

// TokenWidth is the number of values that each block gives for a patch.
const TokenWidth = 384

const (
	width        = 64
	hintWidth    = 32
	readoutWidth = affinity.GroupingDims + 1 // and the subject
	// subjectChannel is the output of the contour network that sharpens the subject map.
	subjectChannel = 15
)

// hintPlaces are where the contour network hears from the patches.
var hintPlaces = [...]contour.Hint{{Scale: 2, Op: contour.Shrink}, {Scale: 2, Op: contour.Join}, {Scale: 1, Op: contour.Join}}

// A Head holds weights, as contour.Convolve and contour.Mix take them. It is safe for concurrent use.
type Head struct {
	mean, gain []float32 // standardize each tap's values
	components []float32 // the last tap's principal components
	project    []float32
	context    []float32 // from the class token to the biases of project
	mix        [3][]float32
	hints      [len(hintPlaces)][]float32
	readout    []float32
	contours   contour.Network
}

// Input is a picture as the transformer and the contour network see it.
type Input struct {
	// Tokens holds, for each of the Taps, the class token and then the patches by rows.
	Tokens  [][]float32
	Patches image.Point
	// Cells comes from contour.Input, and is used up.
	Cells *contour.Tensor
	// Window is the part of Cells that the patches cover. The rest is padding.
	Window image.Rectangle
}

// Perceive returns the evidence for the cells of the window.
func (h *Head) Perceive(ctx context.Context, arena *contour.Arena, in Input) (*affinity.Evidence, error) {
	patches, class := h.standardize(arena, in)
	hidden := h.encode(arena, patches, class)
	mixed := func(weights []float32, channels int) *contour.Tensor {
		out := arena.Tensor(hidden.Width, hidden.Height, channels)
		contour.Mix(out, hidden, weights)
		return out
	}
	hints := hintPlaces
	for i := range hints {
		hints[i].AddTo = func(cells *contour.Tensor) {
			hint := mixed(h.hints[i], hintWidth)
			addSpread(cells, 0, hint, 0, in.Window, 1<<hints[i].Scale)
		}
	}
	odds, err := h.contours.Logits(ctx, arena, in.Cells, hints[:]...)
	if err != nil {
		return nil, err
	}
	coarse := mixed(h.readout, readoutWidth)
	addSpread(odds, subjectChannel, coarse, affinity.GroupingDims, in.Window, 1)

	e := contour.Evidence(odds, in.Window)
	for y := in.Window.Min.Y; y < in.Window.Max.Y; y++ {
		for x := in.Window.Min.X; x < in.Window.Max.X; x++ {
			e.Subject = append(e.Subject, logistic.Sigmoid(odds.From(x, y)[subjectChannel]))
		}
	}
	e.Patches, e.Features = in.Patches, h.features(patches, coarse)
	return e, nil
}

// standardize returns the taps of each patch side by side, and the last tap's class token.
func (h *Head) standardize(arena *contour.Arena, in Input) (patches *contour.Tensor, class []float32) {
	write := func(dst []float32, tap, token int) {
		mean, gain := h.mean[tap*TokenWidth:], h.gain[tap*TokenWidth:]
		for d, v := range in.Tokens[tap][token*TokenWidth:][:TokenWidth] {
			dst[d] = (v - mean[d]) * gain[d]
		}
	}
	patches, class = arena.Tensor(in.Patches.X, in.Patches.Y, len(Taps)*TokenWidth), make([]float32, TokenWidth)
	write(class, len(Taps)-1, 0)
	for y := range patches.Height {
		for x := range patches.Width {
			for tap := range Taps {
				write(tapOf(patches, x, y, tap), tap, 1+y*patches.Width+x)
			}
		}
	}
	return patches, class
}

func tapOf(patches *contour.Tensor, x, y, tap int) []float32 {
	return patches.From(x, y)[tap*TokenWidth:][:TokenWidth]
}

// encode runs the layers that work on the grid of patches.
func (h *Head) encode(arena *contour.Arena, patches *contour.Tensor, class []float32) *contour.Tensor {
	tensor := func(channels int) *contour.Tensor { return arena.Tensor(patches.Width, patches.Height, channels) }
	projected, context := tensor(width), make([]float32, width)
	contour.Mix(projected, patches, h.project)
	addProduct(context, class, h.context)

	all := cues()
	joined, seen := tensor(width+len(all)), newDirections(patches, class)
	parallel.For(patches.Height, func(y int) {
		for x := range patches.Width {
			out := joined.From(x, y)
			for c, v := range context {
				out[c] = projected.From(x, y)[c] + v
			}
			for i, c := range all {
				out[width+i] = c.value(seen, image.Pt(x, y))
			}
		}
	})
	hidden, residual := tensor(width), projected
	contour.Convolve(hidden, joined, h.mix[0], true)
	for _, weights := range h.mix[1:] {
		contour.Convolve(residual, hidden, weights, true)
		addScaled(hidden.Values, residual.Values, 1)
	}
	return hidden
}

func (h *Head) features(patches, coarse *contour.Tensor) []affinity.Features {
	features := make([]affinity.Features, patches.Width*patches.Height)
	parallel.For(patches.Height, func(y int) {
		for x := range patches.Width {
			f := &features[y*patches.Width+x]
			addProduct(f.Appearance(), tapOf(patches, x, y, len(Taps)-1), h.components)
			normalize(f.Appearance())
			copy(f.Grouping(), coarse.From(x, y))
		}
	})
	return features
}
