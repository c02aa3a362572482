package classes

import (
	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/segment/classes/internal/perceptron"
)

// A pixel's logits are a weighted sum of these.
const (
	pixelTerm    = iota // the filter bank's expert
	smoothedTerm        // the same, smoothed over the graph
	patchTerm           // the patches' expert, smoothed over the graph
	terms
)

type weights [terms]float32

// stack minimizes the cross-entropy of the held-out logits, with equal weight on each class, by Newton's method on one
// weight at a time: Wolpert, "Stacked Generalization" (1992).
func stack(lessons []lesson, classes int) weights {
	const (
		rounds, mostLessons = 8, 3000
		least, most         = 0.1, 3
		// coarseCost settles ties for the term that sees single pixels.
		coarseCost = 0.01
		// Strokes keep clear of outlines and of thin parts, so they cannot show what smoothing costs there.
		mostSmoothed = 0.4
	)
	w, counts, logits := weights{pixelTerm: 1}, classCounts(lessons, classes), make([]float32, classes)
	stride := len(lessons)/mostLessons + 1
	for step := range rounds * terms {
		term := step % terms
		slope, curvature := float32(min(term, 1))*coarseCost, float32(1e-3)
		for i := 0; i < len(lessons); i += stride {
			l := &lessons[i]
			perceptron.Softmax(w.sum(logits, l))
			own, share := l.heldOut[term], float32(stride)/float32(counts[l.class]*classes)
			mean := feature.Dot(logits, own)
			slope += share * (mean - own[l.class])
			for class, p := range logits {
				curvature += share * p * (own[class] - mean) * (own[class] - mean)
			}
		}
		w[term] = min(max(w[term]-min(max(slope/curvature, -0.4), 0.4), 0), most)
	}
	both := max(w[pixelTerm]+w[smoothedTerm], least)
	w[smoothedTerm] = min(w[smoothedTerm], mostSmoothed*both)
	w[pixelTerm] = both - w[smoothedTerm]
	return w
}

func (w weights) sum(dst []float32, l *lesson) []float32 {
	clear(dst)
	for term, logits := range l.heldOut {
		feature.AddScaled(dst, logits, w[term])
	}
	return dst
}

// recalls returns the share of each class's held-out samples that get that class.
func (w weights) recalls(lessons []lesson, classes int) []float64 {
	recalls, logits := make([]float64, classes), make([]float32, classes)
	for i := range lessons {
		if l := &lessons[i]; greatest(w.sum(logits, l), 1) == l.class {
			recalls[l.class]++
		}
	}
	for class, count := range classCounts(lessons, classes) {
		recalls[class] /= float64(count)
	}
	return recalls
}

func classCounts(lessons []lesson, classes int) []int {
	counts := make([]int, classes)
	for i := range lessons {
		counts[lessons[i].class]++
	}
	return counts
}
