package regions

import (
	"context"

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
		k = widestGap(answer.Pairs.Values, r.Expected())
	}
	search := spectral.ClusterOptions{Seed: r.Seed}
	if k > manyClusters { // their luck evens out, so restarts would only cost time
		search.Restarts, search.Iterations = 1, 10
	}
	answer.Labels, err = embedding.Cluster(ctx, min(k, l.graph.Weights.Size()), search)
	return answer, err
}

// widestGap returns the k, between half the expected number and half as many again, after which the eigenvalues
// rise by the greatest factor: k pieces that hardly touch give k small eigenvalues.
func widestGap(values []float64, expected int) int {
	best, widest := min(expected, len(values)), 0.0
	for k := max(expected/2, 2); k <= expected*3/2 && k < len(values); k++ {
		if gap := values[k] / values[k-1]; gap > widest {
			best, widest = k, gap
		}
	}
	return best
}
