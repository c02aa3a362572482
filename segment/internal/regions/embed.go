package regions

import (
	"context"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// nullBudget is how many entries the vectors of a graph's extra pieces may take together.
const nullBudget = 2_500_000

// A Plan says how much evidence to gather before merging.
type Plan struct {
	// Vectors counts the eigenvectors, those of eigenvalue zero aside.
	Vectors int
	// Clusters is more than the segments expected, since k-means spends its centres on small enclosed spots and
	// cuts large plain areas in two.
	Clusters int
}

// PlanFor returns the plan for about that many segments. There are few plans, so that a run of cuts shares them.
func PlanFor(segments int) Plan {
	const spareVectors, fewestSpareClusters, mostVectors = 4, 16, 64
	for _, most := range [...]int{12, 20, 32, mostVectors - spareVectors} {
		if segments <= most {
			return Plan{most + spareVectors, most + spareVectors + max(most, fewestSpareClusters)}
		}
	}
	return Plan{mostVectors, mostVectors + segments}
}

// Embed places g's nodes by its low eigenvectors. Hubs have entries in the eigenvectors, but get no points.
func Embed(ctx context.Context, g *pixelgraph.Graph, vectors int) (*spectral.Embedding, error) {
	vertices, pieces := g.Weights.Size(), 1
	if vertices-g.Hubs < len(g.Vertex) {
		_, pieces = g.Weights.Components()
	}
	pairs := vectors + min(pieces, 1+nullBudget/vertices)
	e, err := spectral.Embed(ctx, g.Weights, pairs, sparse.EigenOptions{Order: g.Order(), Tolerance: label.Tolerance})
	if err != nil {
		return nil, err
	}
	e.Points = e.Points[:(vertices-g.Hubs)*e.Dims]
	return e, nil
}

// Cluster runs k-means briefly. Merging mends its faults, so it need not converge.
func Cluster(ctx context.Context, e *spectral.Embedding, clusters int, seed uint64) ([]int, error) {
	return e.Cluster(ctx, min(clusters, len(e.Points)/e.Dims), spectral.ClusterOptions{Seed: seed, Restarts: 1, Iterations: 4})
}

// points is the end of each point of an embedding.
type points struct {
	*spectral.Embedding
	dims int
}

// shapePoints leaves out the leading coordinates, which only hold a graph's pieces apart and would swamp the rest.
func shapePoints(e *spectral.Embedding) points {
	p := points{Embedding: e}
	for _, value := range e.Pairs.Values {
		if value > 0 {
			p.dims++
		}
	}
	return p
}

func (p points) of(vertex int32) []float32 { return p.Points[(int(vertex)+1)*p.Dims-p.dims:][:p.dims] }
