package affinity

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// Shi and Malik join cells that look alike at a distance. An edge for each such pair would make the graph dense, so
// the cells of one look are tied to one extra vertex, a hub, and the hubs are linked to one another.

// These were chosen by the scores that the merging model's fitter prints, and by the look of the eigenvectors.
const (
	hubCount = 16
	// groupingShare weighs a patch's grouping against its appearance and its part in the subject, in clustering.
	groupingShare = 0.1

	// tieTotal is the weight of all ties together, were each cell just like its hub. Stronger ties leave the
	// patches' square outlines in the eigenvectors.
	tieTotal = 40
	// tieSubjectScale is the difference in the subject map at which a tie falls to 1/e.
	tieSubjectScale = 1.0 / 12

	// linkTotal, linkSubjectScale and linkCosineScale are the same for the links between hubs.
	linkTotal, linkSubjectScale, linkCosineScale = 1000, 1.0 / 8, 0.3
)

// A hub stands for a cluster of patches.
type hub struct {
	cells    float64
	features feature.Vector // the mean
	subject  float64        // the mean
}

// A tie is the edge from a cell to its hub.
type tie struct {
	hub    int
	weight float64
}

type hubs struct {
	hubs []hub
	ties []tie // by vertex
}

func (e *Evidence) findHubs(ctx context.Context, vertex []int32) (hubs, error) {
	hubOfPatch, count, err := e.clusterPatches(ctx, vertex)
	if err != nil {
		return hubs{}, err
	}
	h := hubs{hubs: make([]hub, count)}
	for cell, v := range vertex {
		if v >= 0 {
			patch := e.patchUnder(cell)
			h.ties = append(h.ties, tie{hub: hubOfPatch[patch]})
			h.hubs[hubOfPatch[patch]].add(&e.Features[patch], e.Subject[cell])
		}
	}
	for i := range h.hubs {
		h.hubs[i].average()
	}
	for cell, v := range vertex {
		if v >= 0 {
			t := &h.ties[v]
			unlike := math.Abs(float64(e.Subject[cell])-h.hubs[t.hub].subject) / tieSubjectScale
			t.weight = tieTotal/float64(len(h.ties))*math.Exp(-unlike) + Floor
		}
	}
	return h, nil
}

// clusterPatches groups the patches that hold a vertex by their features and their share in the subject.
func (e *Evidence) clusterPatches(ctx context.Context, vertex []int32) (hubOfPatch []int, count int, err error) {
	cells, subject := make([]float32, len(e.Features)), make([]float32, len(e.Features))
	for cell, v := range vertex {
		if v >= 0 {
			patch := e.patchUnder(cell)
			cells[patch]++
			subject[patch] += e.Subject[cell]
		}
	}
	points := spectral.Embedding{Dims: len(feature.Vector{}) + 1}
	var used []int
	for patch, f := range e.Features {
		if cells[patch] > 0 {
			for d := range f.Grouping() {
				f.Grouping()[d] *= groupingShare
			}
			points.Points, used = append(append(points.Points, f[:]...), subject[patch]/cells[patch]), append(used, patch)
		}
	}
	count = min(hubCount, len(used))
	clusters, err := points.Cluster(ctx, count, spectral.ClusterOptions{Restarts: 1, Iterations: 10})
	if err != nil {
		return nil, 0, err
	}
	hubOfPatch = make([]int, len(e.Features))
	for i, patch := range used {
		hubOfPatch[patch] = clusters[i]
	}
	return hubOfPatch, count, nil
}

func (h *hub) add(features *feature.Vector, subject float32) {
	h.cells, h.subject = h.cells+1, h.subject+float64(subject)
	for d, v := range features {
		h.features[d] += v
	}
}

func (h *hub) average() {
	h.subject /= h.cells
	for d := range h.features {
		h.features[d] /= float32(h.cells)
	}
}

// addTie ends a cell's row with the edge to its hub, if there are hubs.
func (h *hubs) addTie(m *rows, v int32) {
	if h.ties != nil {
		m.add(int32(len(h.ties)+h.ties[v].hub), h.ties[v].weight)
	}
}

// addRows writes the hubs' own rows.
func (h *hubs) addRows(m *rows) {
	for i := range h.hubs {
		for v, t := range h.ties {
			if t.hub == i {
				m.add(int32(v), t.weight)
			}
		}
		for j := range h.hubs {
			if j != i {
				m.add(int32(len(h.ties)+j), h.link(&h.hubs[min(i, j)], &h.hubs[max(i, j)]))
			}
		}
		m.endRow()
	}
}

// link is the weight between two hubs: that of all the edges between their cells, which it stands in for.
func (h *hubs) link(a, b *hub) float64 {
	cells := float64(len(h.ties))
	unlike := (1-feature.Cosine(a.features.Appearance(), b.features.Appearance()))/linkCosineScale + math.Abs(a.subject-b.subject)/linkSubjectScale
	return linkTotal*a.cells/cells*b.cells/cells*math.Exp(-unlike) + Floor
}
