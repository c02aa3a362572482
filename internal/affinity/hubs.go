package affinity

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// Shi and Malik join cells that look alike at a distance. An edge for each such pair would make the graph dense, so
// the cells of one look are tied to one extra vertex, a hub, and the hubs are linked to one another.

// A hub stands for a cluster of patches.
type hub struct {
	cells    float64
	features Features // the mean
	subject  float64  // the mean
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
	strength, ts, tg := T["tie"]/float64(len(h.ties)), T["tieS"], T["tieG"]
	for cell, v := range vertex {
		if v >= 0 {
			t := &h.ties[v]
			hub := &h.hubs[t.hub]
			t.weight = strength*math.Exp(-ts*math.Abs(float64(e.Subject[cell])-hub.subject)-tg*SquaredDistance(hub.features.Grouping(), e.Features[e.patchUnder(cell)].Grouping())) + Floor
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
	points := spectral.Embedding{Dims: len(Features{}) + 1}
	var used []int
	for patch, f := range e.Features {
		if cells[patch] > 0 {
			for d := range f.Grouping() {
				f.Grouping()[d] *= float32(T["kG"])
			}
			points.Points, used = append(append(points.Points, f[:]...), float32(T["kS"])*subject[patch]/cells[patch]), append(used, patch)
		}
	}
	count = min(int(T["hubs"]), len(used))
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

func (h *hub) add(features *Features, subject float32) {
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
	unlike := (1-Cosine(a.features.Appearance(), b.features.Appearance()))/T["linkC"] + T["linkS"]*math.Abs(a.subject-b.subject) + T["linkG"]*SquaredDistance(a.features.Grouping(), b.features.Grouping())
	return T["link"]*a.cells/cells*b.cells/cells*math.Exp(-unlike) + Floor
}
