package regions

import (
	"context"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const (
	// Tolerance bounds the relative error of every eigenvalue, which as a rule is near its square.
	Tolerance = 1e-4
	// fewestVectors and mostVectors bound the number of eigenvectors, those of eigenvalue zero aside.
	fewestVectors, mostVectors = 16, 64
	// nullBudget is how many entries the vectors of a graph's extra pieces may take together.
	nullBudget = 2_500_000
)

// Vectors returns how many eigenvectors, those of eigenvalue zero aside, serve the expected number of segments.
func Vectors(expected int) int { return min(max(expected+4, fewestVectors), mostVectors) }

// Embed places g's vertices by its low eigenvectors.
func Embed(ctx context.Context, g *pixelgraph.Graph, expected int) (*spectral.Embedding, error) {
	vertices, pieces := g.Weights.Size(), 1
	if vertices < len(g.Vertex) {
		_, pieces = g.Weights.Components()
	}
	pairs := Vectors(expected) + min(pieces, 1+nullBudget/vertices)
	return spectral.Embed(ctx, g.Weights, pairs, sparse.EigenOptions{Order: g.Order(), Tolerance: Tolerance})
}

// Cluster makes more clusters than segments are expected, since k-means spends its centres on small enclosed
// spots and cuts large plain areas in two. Merging mends the latter, so k-means need not converge.
func Cluster(ctx context.Context, e *spectral.Embedding, expected int, seed uint64) ([]int, error) {
	count := min(Vectors(expected)+max(expected, fewestVectors), len(e.Points)/e.Dims)
	return e.Cluster(ctx, count, spectral.ClusterOptions{Seed: seed, Restarts: 1, Iterations: 4})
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
