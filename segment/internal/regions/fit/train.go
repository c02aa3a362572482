package main

import (
	"math"
	"math/rand/v2"

	"github.com/spectralseg/spectralseg/internal/logistic"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
)

const (
	draws       = 2_000_000
	peakRate    = 0.003
	weightDecay = 0.01
)

// train fits a model by stochastic gradient descent on the weighted cross-entropy.
func train(lessons []lesson) *regions.Model {
	rng := rand.New(rand.NewPCG(1, 1))
	model := new(regions.Model)
	for i := range model.Units {
		unit := &model.Units[i]
		for j := range unit.In {
			unit.In[j] = float32(rng.NormFloat64() / math.Sqrt(regions.FeatureCount))
		}
		unit.Out = float32(rng.NormFloat64() / math.Sqrt(regions.Hidden))
	}
	mean, scale := standardization(lessons)
	for draw := range draws {
		l := lessons[rng.IntN(len(lessons))]
		for j, v := range l.features {
			l.features[j] = (v - mean[j]) * scale[j]
		}
		descend(model, &l, peakRate*(1-float32(draw)/draws))
	}
	// The standardization is folded into the weights, so that the model takes raw features.
	for i := range model.Units {
		unit := &model.Units[i]
		for j := range unit.In {
			unit.In[j] *= scale[j]
			unit.Bias -= unit.In[j] * mean[j]
		}
	}
	return model
}

func descend(model *regions.Model, l *lesson, rate float32) {
	var activations [regions.Hidden]float32
	odds := model.Bias
	for i := range model.Units {
		activations[i] = model.Units[i].Activation(&l.features)
		odds += model.Units[i].Out * activations[i]
	}
	step, shrink := rate*l.weight*(logistic.Sigmoid(odds)-l.apart), 1-rate*weightDecay
	model.Bias -= step
	for i, activation := range activations {
		if activation == 0 {
			continue
		}
		unit := &model.Units[i]
		back := step * unit.Out
		unit.Out = shrink*unit.Out - step*activation
		unit.Bias -= back
		for j, v := range &l.features {
			unit.In[j] = shrink*unit.In[j] - back*v
		}
	}
}

// standardization returns what gives each feature mean 0 and variance 1. A constant feature gets scale 0.
func standardization(lessons []lesson) (mean, scale regions.Features) {
	for j := range mean {
		var sum, squares float64
		for i := range lessons {
			v := float64(lessons[i].features[j])
			sum, squares = sum+v, squares+v*v
		}
		n := float64(len(lessons))
		mean[j] = float32(sum / n)
		if variance := squares/n - sum*sum/(n*n); variance > 1e-9 {
			scale[j] = float32(1 / math.Sqrt(variance))
		}
	}
	return mean, scale
}
