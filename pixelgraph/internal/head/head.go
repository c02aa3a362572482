// Package head turns DINOv2's features into what the contour network wants to know of each patch.
// tools/fit/head.py is the same network in PyTorch, where it is trained.
package head

import (
	"image"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

// Taps are the transformer's blocks, counted from 1, whose outputs the head reads.
var Taps = [...]int{6, 9, 12}

// TokenWidth is the number of values that each block gives for a patch.
const TokenWidth = 384

const width = contour.HiddenWidth

// A Head holds weights, as the layers of package contour take them. It is safe for concurrent use.
type Head struct {
	mean, gain []float32 // standardize each tap's values
	components []float32 // the last tap's principal components, one after another
	project    *contour.Filters
	context    []float32 // from the class token to the biases of project
	mix        [3]*contour.Filters
	readout    *contour.Filters
	contours   *contour.Network
}

// Contours returns the contour network that was trained with the head.
func (h *Head) Contours() *contour.Network { return h.contours }

// Describe reads the transformer's output: for each of the Taps, the class token and then a grid of patches by rows.
func (h *Head) Describe(arena *contour.Arena, tokens [][]float32, grid image.Point) contour.Patches {
	patches, class := h.standardize(arena, tokens, grid)
	hidden := h.encode(arena, patches, class)
	readout := arena.Mixed(hidden, h.readout)
	return contour.Patches{Hidden: hidden, Readout: readout, Features: h.features(patches, readout)}
}

// standardize returns the taps of each patch side by side, and the last tap's class token.
func (h *Head) standardize(arena *contour.Arena, tokens [][]float32, grid image.Point) (patches *contour.Tensor, class []float32) {
	write := func(dst []float32, tap, token int) {
		mean, gain := h.mean[tap*TokenWidth:], h.gain[tap*TokenWidth:]
		for d, v := range tokens[tap][token*TokenWidth:][:TokenWidth] {
			dst[d] = (v - mean[d]) * gain[d]
		}
	}
	patches, class = arena.Tensor(grid.X, grid.Y, len(Taps)*TokenWidth), make([]float32, TokenWidth)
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
	projected, context := arena.Mixed(patches, h.project), make([]float32, width)
	feature.AddProduct(context, class, h.context)

	all := cues
	joined, seen := arena.Tensor(patches.Width, patches.Height, width+len(all)), newDirections(patches, class)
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
	hidden := arena.Filtered(joined, h.mix[0], true)
	for _, weights := range h.mix[1:] {
		arena.AddFiltered(hidden, weights)
	}
	return hidden
}

func (h *Head) features(patches, coarse *contour.Tensor) []feature.Vector {
	features := make([]feature.Vector, patches.Width*patches.Height)
	parallel.For(patches.Height, func(y int) {
		for x := range patches.Width {
			f := &features[y*patches.Width+x]
			for d := range f.Appearance() {
				f.Appearance()[d] = kernel.Dot(tapOf(patches, x, y, len(Taps)-1), h.components[d*TokenWidth:])
			}
			feature.Normalize(f.Appearance())
			copy(f.Grouping(), coarse.From(x, y))
		}
	})
	return features
}
