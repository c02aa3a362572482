package main

import (
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

// spanWeights favour the short spans, which the graph is built from.
var spanWeights = [len(contour.Spans)]float32{3, 1.5, 0.6, 0.25}

// differingShares returns, laid out like the network's output, the share of references that put each pair of
// cells in different regions, and -1 for a pair that leaves the crop.
func differingShares(arena *contour.Arena, truths [][]uint16, width, height int) *contour.Tensor {
	shares := arena.Tensor(width, height, len(contour.Spans)*len(contour.Directions))
	grid := image.Rect(0, 0, width, height)
	for channel := range shares.Channels {
		from, to := contour.Pair(contour.Spans[channel/len(contour.Directions)], contour.Directions[channel%len(contour.Directions)])
		inside := grid.Sub(from).Intersect(grid.Sub(to))
		for y := range height {
			row := shares.Row(y)[channel:]
			for x := range width {
				row[x*shares.Channels] = -1
				if !image.Pt(x, y).In(inside) {
					continue
				}
				differing, a, b := 0, (y+from.Y)*width+x+from.X, (y+to.Y)*width+x+to.X
				for _, labels := range truths {
					if labels[a] != labels[b] {
						differing++
					}
				}
				row[x*shares.Channels] = float32(differing) / float32(len(truths))
			}
		}
	}
	return shares
}

// crossEntropy returns the weighted mean cross-entropy of logits against shares.
func crossEntropy(logits, shares *contour.Tensor) float64 {
	var sum float64
	for y := range logits.Height {
		target := shares.Row(y)
		for i, z := range logits.Row(y) {
			if target[i] >= 0 {
				sum += float64(channelWeight(i)) * (math.Log1p(math.Exp(float64(z))) - float64(target[i]*z))
			}
		}
	}
	return sum / float64(logits.Width*logits.Height)
}

// crossEntropyGradient replaces shares by the derivative of crossEntropy.
func crossEntropyGradient(logits, shares *contour.Tensor) {
	cells := float32(logits.Width * logits.Height)
	for y := range logits.Height {
		target := shares.Row(y)
		for i, z := range logits.Row(y) {
			if target[i] < 0 {
				target[i] = 0
			} else {
				target[i] = channelWeight(i) / cells * (logistic.Sigmoid(z) - target[i])
			}
		}
	}
}

func channelWeight(index int) float32 {
	return spanWeights[index/len(contour.Directions)%len(contour.Spans)]
}
