package main

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	const width, height = 21, 18
	rng := rand.New(rand.NewPCG(1, 2))
	rgb, truth := make([][3]float32, 4*width*height), make([]uint16, width*height)
	for i := range rgb {
		rgb[i] = [3]float32{255 * rng.Float32(), 255 * rng.Float32(), 255 * rng.Float32()}
		truth[i/4] = uint16(i / 4 % width / 8)
	}
	net, l := randomNetwork(rng), learner{gradient: contour.NewNetwork()}
	tensors := func() (input, shares *contour.Tensor) {
		return contour.Input(&l.arena, rgb, width, height), differingShares(&l.arena, [][]uint16{truth}, width, height)
	}
	input, shares := tensors()
	l.learn(net, input, shares)

	for i, layer := range net {
		if layer.Weights == nil {
			continue
		}
		gradient, norm := l.gradient[i].Weights, 0.0
		for _, g := range gradient {
			norm = math.Hypot(norm, float64(g))
		}
		lossAfter := func(distance float64) float64 {
			for j, g := range gradient {
				layer.Weights[j] += float32(distance/norm) * g
			}
			input, shares := tensors()
			logits, err := net.Logits(context.Background(), &l.arena, input)
			if err != nil {
				t.Fatal(err)
			}
			return crossEntropy(logits, shares)
		}
		const h = 2e-4
		ahead, behind := lossAfter(h), lossAfter(-2*h)
		lossAfter(h)
		if slope := (ahead - behind) / (2 * h); !(math.Abs(slope-norm) < 0.03*norm) {
			t.Errorf("layer %d: the loss rises by %g along a gradient of length %g", i, slope, norm)
		}
	}
}
