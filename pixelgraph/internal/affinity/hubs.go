package affinity

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// Shi and Malik join nodes that look alike at a distance. An edge for each such pair would make the graph dense, so
// the nodes of one look are tied to one extra vertex, a hub, and the hubs are linked to one another.

// These were chosen by the scores that the merging model's fitter prints, and by the look of the eigenvectors.
const (
	hubCount = 16
	// groupingShare weighs a patch's grouping against its appearance and its part in the foreground, in clustering.
	groupingShare = 0.1

	// tieTotal is the weight of all ties together, were each node just like its hub. Stronger ties leave the
	// patches' square outlines in the eigenvectors.
	tieTotal = 40
	// tieForegroundScale is the difference in the foreground map at which a tie falls to 1/e.
	tieForegroundScale = 1.0 / 12

	// linkTotal, linkForegroundScale and linkCosineScale are the same for the links between hubs.
	linkTotal, linkForegroundScale, linkCosineScale = 1000, 1.0 / 8, 0.3
)

// A hub stands for a cluster of patches.
type hub struct {
	nodes      float64
	features   feature.Vector // the mean
	foreground float64        // the mean
}

// A tie is the edge from a node to its hub.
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
	for node, v := range vertex {
		if v >= 0 {
			patch := e.patchUnder(node)
			h.ties = append(h.ties, tie{hub: hubOfPatch[patch]})
			h.hubs[hubOfPatch[patch]].add(&e.Features[patch], e.Subject[node])
		}
	}
	for i := range h.hubs {
		h.hubs[i].average()
	}
	for node, v := range vertex {
		if v >= 0 {
			t := &h.ties[v]
			unlike := math.Abs(float64(e.Subject[node])-h.hubs[t.hub].foreground) / tieForegroundScale
			t.weight = tieTotal/float64(len(h.ties))*math.Exp(-unlike) + Floor
		}
	}
	return h, nil
}

// clusterPatches groups the patches that hold a vertex by their features and their share in the foreground.
func (e *Evidence) clusterPatches(ctx context.Context, vertex []int32) (hubOfPatch []int, count int, err error) {
	nodes, foreground := make([]float32, len(e.Features)), make([]float32, len(e.Features))
	for node, v := range vertex {
		if v >= 0 {
			patch := e.patchUnder(node)
			nodes[patch]++
			foreground[patch] += e.Subject[node]
		}
	}
	points := spectral.Embedding{Dims: len(feature.Vector{}) + 1}
	var used []int
	for patch, f := range e.Features {
		if nodes[patch] > 0 {
			for d := range f.Grouping() {
				f.Grouping()[d] *= groupingShare
			}
			points.Points, used = append(append(points.Points, f[:]...), foreground[patch]/nodes[patch]), append(used, patch)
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

func (h *hub) add(features *feature.Vector, foreground float32) {
	h.nodes, h.foreground = h.nodes+1, h.foreground+float64(foreground)
	for d, v := range features {
		h.features[d] += v
	}
}

func (h *hub) average() {
	h.foreground /= h.nodes
	for d := range h.features {
		h.features[d] /= float32(h.nodes)
	}
}

// addTie ends a node's row with the edge to its hub, if there are hubs.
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

// link is the weight between two hubs: that of all the edges between their nodes, which it stands in for.
func (h *hubs) link(a, b *hub) float64 {
	nodes := float64(len(h.ties))
	unlike := (1-feature.Cosine(a.features.Appearance(), b.features.Appearance()))/linkCosineScale + math.Abs(a.foreground-b.foreground)/linkForegroundScale
	return linkTotal*a.nodes/nodes*b.nodes/nodes*math.Exp(-unlike) + Floor
}
