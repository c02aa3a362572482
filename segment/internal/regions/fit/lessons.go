package main

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/spectralseg/spectralseg/internal/testkit/dataset"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
)

// A lesson is a pair of regions, and how far the references keep them apart.
type lesson struct {
	features      regions.Features
	apart, weight float32
}

// weightPower is how steeply a pair of regions counts for more as both grow.
const weightPower = 0.4

// An oracle knows how each region of a map, as it is merged, overlaps the references' regions.
type oracle struct {
	m        *regions.Map
	overlaps []map[[2]uint16]float32 // by superpixel: nodes by reference and label
	areas    []float32
	roots    []int // the superpixels whose overlaps have not yet been added to another's
	truths   int
}

func newOracle(t *trial, m *regions.Map) *oracle {
	o := &oracle{m: m, areas: make([]float32, m.Count()), truths: len(t.truths)}
	for i := range m.Count() {
		o.overlaps, o.roots = append(o.overlaps, map[[2]uint16]float32{}), append(o.roots, i)
	}
	for v, superpixel := range m.Superpixels() {
		o.areas[superpixel]++
		for i, truth := range t.truths {
			o.overlaps[superpixel][[2]uint16{uint16(i), truth.Labels[v]}]++
		}
	}
	return o
}

func (o *oracle) catchUp() {
	if len(o.roots) == o.m.Count() {
		return
	}
	kept := o.roots[:0]
	for _, superpixel := range o.roots {
		root := o.m.Root(superpixel)
		if root == superpixel {
			kept = append(kept, root)
			continue
		}
		o.areas[root] += o.areas[superpixel]
		for key, nodes := range o.overlaps[superpixel] {
			o.overlaps[root][key] += nodes
		}
	}
	o.roots = kept
}

// lesson's answer is the probability that a reference parts a random node of a from a random node of b.
func (o *oracle) lesson(f *regions.Features, a, b int) lesson {
	o.catchUp()
	var together float64 // whole numbers, so the map's order does not matter
	for key, nodes := range o.overlaps[a] {
		together += float64(nodes) * float64(o.overlaps[b][key])
	}
	p, q := float64(o.areas[a]), float64(o.areas[b])
	weight := math.Pow(p*q/(p+q)/float64(len(o.m.Superpixels())), weightPower)
	return lesson{*f, float32(1 - together/(p*q*float64(o.truths))), float32(weight)}
}

// inSubject reports whether most of a region is the marked subject. Of two regions in the background, such a reference
// says nothing.
func (o *oracle) inSubject(region int) bool {
	return o.overlaps[region][[2]uint16{0, dataset.SubjectLabel}] > o.areas[region]/2
}

// lessons merges the trial down to one region as model would, and returns a sample of the pairs it judged.
// Without a model the mean contour decides.
func (t *trial) lessons(ctx context.Context, model *regions.Model, rng *rand.Rand) ([]lesson, error) {
	// Light pairs are many. Keeping a few of them at a greater weight teaches the same in less time.
	lightest := float32(math.Pow(0.02, weightPower))
	m := t.superpixels.Clone()
	o := newOracle(t, m)
	var lessons []lesson
	err := m.Merge(ctx, func(f *regions.Features, a, b int) float32 {
		if l := o.lesson(f, a, b); (!t.onlySubject() || o.inSubject(a) || o.inSubject(b)) && rng.Float32()*lightest < l.weight {
			l.weight = max(l.weight/lightest, 1)
			lessons = append(lessons, l)
		}
		if model == nil {
			return f[0]
		}
		return model.Apart(f)
	}, regions.Policy{SizeWeight: m.Tuning.ToDetail.SizeWeight, Limit: math.MaxFloat32, Fewest: 1})
	return lessons, err
}
