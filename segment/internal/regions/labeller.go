package regions

import (
	"context"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// A Labeller clusters a graph's low eigenvectors by k-means, and merges the clusters into segments.
type Labeller struct {
	graph       *pixelgraph.Graph
	embeddings  *label.Cache[int, *spectral.Embedding] // by the number of eigenvectors
	superpixels *label.Cache[superpixelsKey, *Map]
}

// A superpixelsKey holds all that the superpixels depend on.
type superpixelsKey struct {
	Plan
	seed uint64
}

// NewLabeller returns the labeller of g.
func NewLabeller(g *pixelgraph.Graph) *Labeller {
	return &Labeller{g, label.NewCache[int, *spectral.Embedding](), label.NewCache[superpixelsKey, *Map]()}
}

// embed begins a labelling with the eigenpairs that a plan asks for.
func (l *Labeller) embed(ctx context.Context, plan Plan) (answer *label.Labelling, e *spectral.Embedding, err error) {
	answer = new(label.Labelling)
	e, answer.Eigen, err = l.embeddings.Get(ctx, plan.Vectors, &answer.Reused, func() (*spectral.Embedding, error) {
		return Embed(ctx, l.graph, plan.Vectors)
	})
	if err == nil {
		answer.Pairs = *e.Pairs
	}
	return answer, e, err
}

// Label needs a graph with contours.
func (l *Labeller) Label(ctx context.Context, r label.Request) (*label.Labelling, error) {
	plan := PlanFor(r.Expected())
	answer, embedding, err := l.embed(ctx, plan)
	if err != nil {
		return nil, err
	}
	model, err := Fitted(l.graph)
	if err != nil {
		return nil, err
	}
	superpixels, _, err := l.superpixels.Get(ctx, superpixelsKey{plan, r.Seed}, &answer.Reused, func() (*Map, error) {
		clusters, err := Cluster(ctx, embedding, plan.Clusters, r.Seed)
		if err != nil {
			return nil, err
		}
		return New(l.graph, embedding, clusters), nil
	})
	if err != nil {
		return nil, err
	}
	m := superpixels.Clone()
	answer.Embedding, answer.Clusters = embedding, m.clusters
	err = m.MergeTo(ctx, model.Judge, r.K, r.Detail)
	answer.Labels = m.Labels()
	return answer, err
}
