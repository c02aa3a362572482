package walker

import (
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// These were chosen by the scores on the strokes that tools/fit/strokes.py draws.
const (
	// The differences in L*, in a* or b*, and in the foreground map that count as much as one of 1 in the grouping.
	lightUnit, hueUnit, foregroundUnit = 20, 10, 0.3
	// likenessTotal is the most that all ties weigh together. They never outweigh the label with the fewest pins, since
	// a dot says little of a region's look.
	likenessTotal = 40
)

// mostLikened bounds the labels, and mostExamples the pins of each, that nodes are compared with.
const mostLikened, mostExamples = 12, 24

// A look describes a node by its colour, its share in the foreground and its grouping.
type look [4 + feature.GroupingDims]float32

func lookOf(g *pixelgraph.Graph, node int) look {
	c := g.Colors[node]
	l := look{c[0] / lightUnit, c[1] / hueUnit, c[2] / hueUnit, g.Subject[node] / foregroundUnit}
	copy(l[4:], g.Features[node][feature.AppearanceDims:])
	return l
}

// likeness is 1 if the look is among the examples, and falls with its distance from the nearest.
func (l *look) likeness(examples []look) float64 {
	least := float32(math.MaxFloat32)
	for i := range examples {
		var distance float32
		for d, v := range &examples[i] {
			distance += (v - l[d]) * (v - l[d])
		}
		least = min(least, distance)
	}
	return 1 / float64((1+least)*(1+least))
}

// examplesOf returns the looks of some of the pins, spread evenly over them.
func examplesOf(g *pixelgraph.Graph, pins []pin) []look {
	examples := make([]look, min(len(pins), mostExamples))
	for i := range examples {
		examples[i] = lookOf(g, pins[(2*i+1)*len(pins)/(2*len(examples))].node)
	}
	return examples
}

// canLiken reports whether likenessTies serves a graph. Hubs do the same work, and a field's instances all look alike.
func canLiken(g *pixelgraph.Graph, labels int) bool {
	return g.Features != nil && g.Hubs == 0 && labels <= mostLikened
}

// likenessTies has a terminal for each label. Each node is tied to the label whose pins it looks most like,
// but hardly at all if another's are as like it. Contours alone then decide.
func likenessTies(g *pixelgraph.Graph, pins []pin, labels []int) tie {
	n, examples := g.Weights.Size(), make([][]look, len(labels))
	total := float64(likenessTotal)
	for i, label := range labels {
		own := slices.DeleteFunc(slices.Clone(pins), func(p pin) bool { return int(p.label) != label })
		examples[i], total = examplesOf(g, own), min(total, float64(len(own)))
	}
	terminals, weights := make([]int, n), make([]float64, n)
	parallel.Ranges(len(g.Vertex), 1024, func(lo, hi int) {
		for node := lo; node < hi; node++ {
			if v := int(g.Vertex[node]); v >= 0 {
				best, margin := likest(lookOf(g, node), examples)
				terminals[v], weights[v] = best, total/float64(n)*margin*margin*margin
			}
		}
	})
	return func(v int, _ float64) (int, float64) { return terminals[v], weights[v] }
}

// likest returns the examples that a look is most like, and its margin over the next, from 0 to 1.
func likest(l look, examples [][]look) (best int, margin float64) {
	var first, second float64
	for i := range examples {
		likeness := l.likeness(examples[i])
		if second = max(second, min(first, likeness)); likeness > first {
			best, first = i, likeness
		}
	}
	return best, (first - second) / (first + second)
}
