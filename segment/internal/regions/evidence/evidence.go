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
	NoHubs       Kind = "no-hubs"
	Contours     Kind = "contours" // no eigenvectors and no k-means
)

// plan is that of the default options.
var plan = regions.PlanFor(8)

// A Clustering is what a regions.Map is made from.
type Clustering struct {
	Graph     *pixelgraph.Graph
	fragments *regions.Map
}

// Cluster takes the graph of a picture without transparency up to the point of merging.
func (k Kind) Cluster(ctx context.Context, g *pixelgraph.Graph) (*Clustering, error) {
	if k != All && k != Eigenvectors && k != Contours && k != NoHubs {
		return nil, fmt.Errorf("unknown kind of evidence %q", k)
	}
	embedding, clusters := &spectral.Embedding{Pairs: new(sparse.Eigenpairs)}, make([]int, len(g.Vertex))
	if k == NoHubs {
		cells := make([]int, len(g.Vertex))
		for v := range cells {
			cells[v] = v
		}
		g.Weights, g.Hubs = g.Weights.Submatrix(cells), 0
	}
	if k != Contours {
		var err error
		if embedding, err = regions.Embed(ctx, g, plan.Vectors); err != nil {
			return nil, err
		}
		if clusters, err = regions.Cluster(ctx, embedding, plan.Clusters, 0); err != nil {
			return nil, err
		}
	}
	if k == Eigenvectors {
		clear(g.Contours)
	}
	return &Clustering{g, regions.New(g, embedding, clusters)}, nil
}

// NewMap returns the fragments, not yet merged.
func (c *Clustering) NewMap() *regions.Map { return c.fragments.Clone() }

// Cells returns the regions of m as a mask of the grid.
func (c *Clustering) Cells(m *regions.Map) *mask.Mask {
	cells := mask.New(c.Graph.Width, c.Graph.Height)
	for v, label := range m.Labels() {
		cells.Labels[v] = uint16(label + 1)
	}
	return cells
}
