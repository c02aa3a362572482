package classes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/segment/classes/internal/perceptron"
)

const (
	// MostClasses is how many a Classifier can tell apart.
	MostClasses = 255
	folds       = 3
)

// Strokes are few and much alike, so both experts are strongly regularized. They also keep clear of outlines, so some
// pixels are given another's surroundings. Without that a thin line swells.
var (
	pixelSettings = perceptron.Settings{Hidden: 32, Steps: 400, Decay: 0.02, Dropout: 0.15, LeastSpread: 0.1, Splice: 0.1}
	patchSettings = perceptron.Settings{Steps: 200, Decay: 0.05}
)

// A lesson is a sample among those of all the examples.
type lesson struct {
	sample
	example, class, fold int
	patch                []float32
	// heldOut holds each term's logits, from the experts that did not see this fold.
	heldOut [terms][]float32
}

// Learn returns the classifier of the examples' classes, of which there must be two. It depends on the seed, but not on
// their order.
//
// Two experts are trained, one on each pixel's filter bank and one on the patches that a network has described. Their
// weights are those that best predict strokes that were held out.
func Learn(ctx context.Context, examples []*Example, seed uint64) (*Classifier, error) {
	examples = slices.SortedFunc(slices.Values(examples), func(a, b *Example) int { return cmp.Compare(a.digest, b.digest) })
	lessons, labels := gather(examples)
	if len(labels) < 2 || len(labels) > MostClasses {
		return nil, fault.In("classes", "the strokes must mark from 2 to %d classes, but mark %d", MostClasses, len(labels))
	}
	c := &Classifier{kind: examples[0].grid.kind()}
	if slices.ContainsFunc(examples, func(e *Example) bool { return e.grid.kind() != c.kind }) {
		return nil, fault.In("classes", "%w", errOtherKind)
	}
	parallel.For(folds+1, func(fold int) {
		if ctx.Err() != nil {
			return
		}
		if e := train(lessons, len(labels), fold, examples[0].grid.surroundings, seed); fold == folds {
			c.experts = e
		} else {
			e.predictFold(ctx, examples, lessons, fold)
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, fault.In("classes", "%w", err)
	}
	c.weights = stack(lessons, len(labels))
	for class, recall := range c.weights.recalls(lessons, len(labels)) {
		c.classes = append(c.classes, Class{labels[class], recall})
	}
	c.priors = c.estimatePriors(examples)
	return c, nil
}

// gather deals each class's samples into the folds. A stroke stays whole, unless it is most of its class.
func gather(examples []*Example) (lessons []lesson, labels []uint16) {
	for i, e := range examples {
		for _, s := range e.samples {
			lessons = append(lessons, lesson{sample: s, example: i, patch: e.grid.patch(s.node)})
		}
	}
	byStroke := func(a, b lesson) int {
		return cmp.Or(cmp.Compare(a.label, b.label), a.example-b.example, a.stroke-b.stroke)
	}
	slices.SortStableFunc(lessons, byStroke)
	for rest := lessons; len(rest) > 0; {
		class := leading(rest, func(l lesson) bool { return l.label == rest[0].label })
		for done := 0; done < len(class); {
			stroke := leading(class[done:], func(l lesson) bool { return byStroke(l, class[done]) == 0 })
			for i := range stroke {
				place := done + len(stroke)/2
				if 3*len(stroke) > 2*len(class) {
					place = done + i
				}
				stroke[i].class, stroke[i].fold = len(labels), folds*place/len(class)
			}
			done += len(stroke)
		}
		labels, rest = append(labels, class[0].label), rest[len(class):]
	}
	return lessons, labels
}

func leading(lessons []lesson, belongs func(lesson) bool) []lesson {
	n := 0
	for n < len(lessons) && belongs(lessons[n]) {
		n++
	}
	return lessons[:n]
}

// train leaves out one fold, except of a class that has no other.
func train(lessons []lesson, classes, fold, surroundings int, seed uint64) experts {
	pixels, patches := make([][][]float32, classes), make([][][]float32, classes)
	for i := range lessons {
		l := &lessons[i] // A copy would read what another fold is writing.
		if last := i+1 == len(lessons) || lessons[i+1].class != l.class; l.fold != fold || last && pixels[l.class] == nil {
			pixels[l.class], patches[l.class] = append(pixels[l.class], l.pixel), append(patches[l.class], l.patch)
		}
	}
	forPixels, forPatches := pixelSettings, patchSettings
	forPixels.SpliceAt, forPixels.Seed, forPatches.Seed = surroundings, seed, seed
	return experts{perceptron.Train(pixels, forPixels), perceptron.Train(patches, forPatches)}
}

func (e experts) predictFold(ctx context.Context, examples []*Example, lessons []lesson, fold int) {
	for i, example := range examples {
		var held []*lesson
		var points [][]float32
		for j := range lessons {
			if l := &lessons[j]; l.example == i && l.fold == fold {
				held, points = append(held, l), append(points, l.pixel)
			}
		}
		if g := example.grid; len(held) > 0 && ctx.Err() == nil {
			own, smoothed, patches := e.pixels.Logits(nil, planar(points)), g.smooth(e.pixels.Logits(nil, g.pixels)), g.smooth(g.patchLogits(e.patches))
			for j, l := range held {
				l.heldOut = [terms][]float32{column(own, j, len(held)), column(smoothed, l.node, len(g.Vertex)), column(patches, l.node, len(g.Vertex))}
			}
		}
	}
}

// estimatePriors returns what to add to each class's logit. Training takes all classes for equally common, which swells
// the rare ones. The shares are only those predicted for the examples, so they are trusted in part.
func (c *Classifier) estimatePriors(examples []*Example) []float32 {
	const trust, leastShare = 0.3, 0.01
	counts, total := make([]float64, len(c.classes)), 0.0
	for _, e := range examples {
		logits := c.pixels.Logits(nil, e.grid.pixels)
		kernel.Blend(logits, logits, c.coarseLogits(e.grid), c.weights[pixelTerm], 1)
		for node, v := range e.grid.Vertex {
			if v >= 0 {
				counts[greatest(logits[node:], len(e.grid.Vertex))]++
				total++
			}
		}
	}
	priors := make([]float32, len(counts))
	for class, count := range counts {
		priors[class] = float32(trust * math.Log(count/total+leastShare))
	}
	return priors
}
