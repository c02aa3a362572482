package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

const (
	momentum    = 0.9
	weightDecay = 0.1
)

// randomNetwork scales its weights so that a signal keeps its size through the rectifiers.
func randomNetwork(rng *rand.Rand) contour.Network {
	net := contour.NewNetwork()
	for _, layer := range net {
		deviation := math.Sqrt(2 / float64(9*layer.In))
		if layer.Op == contour.Readout {
			deviation /= 10
		}
		for i := range max(len(layer.Weights)-layer.Out, 0) {
			layer.Weights[i] = float32(deviation * rng.NormFloat64())
		}
	}
	return net
}

// descend takes one step of Muon: Nesterov momentum, with each layer's step made nearly orthogonal so that
// weak directions learn as fast as strong ones. It clears the learners' gradients.
func descend(net, velocity contour.Network, learners []learner, rate float32) {
	parallel.For(len(net), func(i int) {
		weights, v := net[i].Weights, velocity[i].Weights
		if weights == nil {
			return
		}
		step := make([]float32, len(weights))
		for l := range learners {
			gradient := learners[l].gradient[i].Weights
			for j, g := range gradient {
				step[j] += g
			}
			clear(gradient)
		}
		for j, g := range step {
			v[j] = momentum*v[j] + g
			step[j] = g + momentum*v[j]
		}
		for j, s := range orthogonalize(step, net[i].Out) {
			weights[j] -= rate * (s + weightDecay*weights[j])
		}
	})
}

// orthogonalize pushes the singular values of a tall matrix toward 1 by a quintic Newton-Schulz iteration.
func orthogonalize(values []float32, cols int) []float32 {
	matrix := func(data []float32) blas32.General {
		return blas32.General{Rows: len(data) / cols, Cols: cols, Stride: cols, Data: data}
	}
	vector := blas32.Vector{N: len(values), Inc: 1, Data: values}
	blas32.Scal(1/(blas32.Nrm2(vector)+1e-12), vector)
	x, next := matrix(values), matrix(make([]float32, len(values)))
	gram, polynomial := matrix(make([]float32, cols*cols)), matrix(make([]float32, cols*cols))
	for range 5 {
		blas32.Gemm(blas.Trans, blas.NoTrans, 1, x, x, 0, gram)
		copy(polynomial.Data, gram.Data)
		blas32.Gemm(blas.NoTrans, blas.NoTrans, 2.0315, gram, gram, -4.775, polynomial)
		copy(next.Data, x.Data)
		blas32.Gemm(blas.NoTrans, blas.NoTrans, 1, x, polynomial, 3.4445, next)
		x, next = next, x
	}
	return x.Data
}
