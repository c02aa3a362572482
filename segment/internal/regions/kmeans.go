package regions

import (
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/internal/eigengap"
	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// KMeans is the textbook's way: k-means on the same eigenvectors, and no merging.
type KMeans struct{ *Labeller }

// Label implements [label.Labeller].
func (l KMeans) Label(ctx context.Context, r label.Request) (*label.Labelling, error) {
	const manyClusters = 100
	answer, embedding, err := l.embed(ctx, PlanFor(r.Expected()))
	if err != nil {
		return nil, err
	}
	k := r.K
	if k == 0 {
		k = eigengap.Widest(answer.Pairs.Values, max(r.Expected()-6, 2), r.Expected()*3/2)
	}
	search := spectral.ClusterOptions{Seed: r.Seed}
	if k > manyClusters { // their luck evens out, so restarts would only cost time
		search.Restarts, search.Iterations = 1, 10
	}
	answer.Embedding = directions(embedding, 2*k)
	answer.Labels, err = answer.Embedding.Cluster(ctx, min(k, len(embedding.Points)/embedding.Dims), search)
	answer.Clusters = answer.Labels
	return answer, err
}

// directions keeps so many coordinates of each point, and scales them to length 1, as Ng, Jordan and Weiss (2002) do.
// A small enclosed spot lies far out along an eigenvector of its own, and k-means would spend a centre on it.
func directions(e *spectral.Embedding, dims int) *spectral.Embedding {
	lead := e.Dims - shapePoints(e).dims
	unit := &spectral.Embedding{Dims: min(lead+dims, e.Dims), Pairs: e.Pairs}
	for point := range slices.Chunk(e.Points, e.Dims) {
		unit.Points = append(unit.Points, point[:unit.Dims]...)
		feature.Normalize(unit.Points[len(unit.Points)-unit.Dims+lead:])
	}
	return unit
}
