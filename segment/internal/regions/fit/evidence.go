package main

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// evidence says what the pipeline may use on its way to merging.
type evidence string

const (
	everything     evidence = "As shipped"
	noHubs         evidence = "No long edges"
	noEigenvectors evidence = "No eigenvectors" // and no k-means: the picture is split along its contours
)

// plan is that of the default options.
var plan = regions.PlanFor(8)

// graph returns g, a graph with no pixels left out, without what is withheld from it.
func (e evidence) graph(g *pixelgraph.Graph) *pixelgraph.Graph {
	if e != noHubs {
		return g
	}
	nodes := make([]int, len(g.Vertex))
	for v := range nodes {
		nodes[v] = v
	}
	local := *g
	local.Weights, local.Hubs = g.Weights.Submatrix(nodes), 0
	return &local
}

// superpixels takes a graph up to the point of merging.
func (e evidence) superpixels(ctx context.Context, g *pixelgraph.Graph) (*regions.Map, error) {
	if e == noEigenvectors {
		return regions.New(g, &spectral.Embedding{Pairs: new(sparse.Eigenpairs)}, make([]int, len(g.Vertex))), nil
	}
	embedding, err := regions.Embed(ctx, e.graph(g), plan.Vectors)
	if err != nil {
		return nil, err
	}
	clusters, err := regions.Cluster(ctx, embedding, plan.Clusters, 0)
	if err != nil {
		return nil, err
	}
	return regions.New(g, embedding, clusters), nil
}

// nodeMask returns the labels of the vertices, counted from 0, as a mask of the grid.
func nodeMask(grid image.Point, labels []int) *mask.Mask {
	nodes := mask.New(grid.X, grid.Y)
	for v := range nodes.Labels {
		nodes.Labels[v] = uint16(labels[v] + 1)
	}
	return nodes
}
