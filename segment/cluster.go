package segment

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// expected returns about how many segments the options lead to.
func (o Options) expected() int {
	if o.K > 0 {
		return o.count()
	}
	return int(math.Round(2 * math.Pow(16, o.detail())))
}

// cluster is the Spectral method.
func (r *run) cluster(ctx context.Context) ([]int, error) {
	g, opts := r.Graph, r.Options
	vertices := g.Weights.Size()
	embedding, err := regions.Embed(ctx, g, opts.expected())
	if err != nil {
		return nil, err
	}
	r.Eigenvalues, r.Eigenvectors = embedding.Pairs.Values, embedding.Pairs.Vectors
	r.lap(&r.Times.Eigen)

	switch {
	case isFlat(g) && (opts.K == 0 || vertices == 1 || r.Eigenvalues[1] > 0):
		return make([]int, vertices), nil
	case opts.Graph.Affinity == pixelgraph.Color:
		return r.clusterPlainly(ctx, embedding)
	default:
		return r.clusterAndMerge(ctx, embedding)
	}
}

// clusterPlainly is the textbook's way, for weights that come with no contours to merge by.
func (r *run) clusterPlainly(ctx context.Context, embedding *spectral.Embedding) ([]int, error) {
	const manyClusters = 100
	k := r.Options.count()
	if k == 0 {
		k = widestGap(r.Eigenvalues, r.Options.expected())
	}
	search := spectral.ClusterOptions{Seed: r.Options.Seed}
	if k > manyClusters { // their luck evens out, so restarts would only cost time
		search.Restarts, search.Iterations = 1, 10
	}
	return embedding.Cluster(ctx, min(k, r.Graph.Weights.Size()), search)
}

func (r *run) clusterAndMerge(ctx context.Context, embedding *spectral.Embedding) ([]int, error) {
	opts := r.Options
	model, err := regions.Fitted()
	if err != nil {
		return nil, err
	}
	clusters, err := regions.Cluster(ctx, embedding, opts.expected(), opts.Seed)
	if err != nil {
		return nil, err
	}
	m := regions.New(r.Graph, embedding, clusters)
	if opts.K > 0 {
		err = m.MergeToCount(ctx, model.Judge, opts.count())
	} else {
		err = m.MergeToDetail(ctx, model.Judge, opts.detail())
	}
	return m.Labels(), err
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
