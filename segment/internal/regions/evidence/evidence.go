// Package evidence runs the pipeline as far as merging with part of what it knows withheld, to measure that part's worth.
package evidence

import (
	"context"
	"fmt"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// A Kind says what merging may see, beside the regions' colours and shapes.
type Kind string

// The kinds.
const (
	All          Kind = "all"          // as in the product
	Eigenvectors Kind = "eigenvectors" // the contours act only through the graph
	Contours     Kind = "contours"     // no eigenvectors and no k-means
)

// plan is that of the default options.
var plan = regions.PlanFor(8)

// A Clustering is what a regions.Map is made from.
type Clustering struct {
	Graph     *pixelgraph.Graph
	embedding *spectral.Embedding
	clusters  []int
}

// Cluster takes the graph of a picture without transparency up to the point of merging.
func (k Kind) Cluster(ctx context.Context, g *pixelgraph.Graph) (*Clustering, error) {
	if k != All && k != Eigenvectors && k != Contours {
		return nil, fmt.Errorf("unknown kind of evidence %q", k)
	}
	var err error
	c := &Clustering{Graph: g}
	if k == Contours {
		c.embedding, c.clusters = &spectral.Embedding{Pairs: new(sparse.Eigenpairs)}, make([]int, len(g.Vertex))
		return c, nil
	}
	if c.embedding, err = regions.Embed(ctx, g, plan.Vectors); err != nil {
		return nil, err
	}
	if k == Eigenvectors {
		clear(g.Contours)
	}
	g.Weights, c.embedding.Pairs.Vectors = nil, nil // fitting holds a thousand of these
	c.clusters, err = regions.Cluster(ctx, c.embedding, plan.Clusters, 0)
	return c, err
}

// NewMap returns the fragments, not yet merged.
func (c *Clustering) NewMap() *regions.Map { return regions.New(c.Graph, c.embedding, c.clusters) }

// Cells returns the regions of m as a mask of the grid.
func (c *Clustering) Cells(m *regions.Map) *mask.Mask {
	cells := mask.New(c.Graph.Width, c.Graph.Height)
	for v, label := range m.Labels() {
		cells.Labels[v] = uint16(label + 1)
	}
	return cells
}
