package segment

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/internal/regions"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const (
	// tolerance bounds the relative error of every eigenvalue, which as a rule is near its square.
	tolerance = 1e-4
	// fewestVectors and mostVectors bound the number of eigenvectors, those of eigenvalue zero aside.
	fewestVectors, mostVectors = 16, 64
	// nullBudget is how many entries the vectors of a graph's extra pieces may take together.
	nullBudget = 2_500_000
)

// expected returns about how many segments the options lead to.
func (o Options) expected() int {
	if o.K > 0 {
		return o.count()
	}
	return int(math.Round(2 * math.Pow(16, o.detail())))
}

// vectors returns how many eigenvectors to find, those of eigenvalue zero aside.
func (o Options) vectors() int { return min(max(o.expected()+4, fewestVectors), mostVectors) }

// cluster is the Spectral method.
func (r *run) cluster(ctx context.Context) ([]int, error) {
	g, opts := r.Graph, r.Options
	vertices, pieces := g.Weights.Size(), 1
	if vertices < len(g.Vertex) {
		_, pieces = g.Weights.Components()
	}
	pairs := opts.vectors() + min(pieces, 1+nullBudget/vertices)
	embedding, err := spectral.Embed(ctx, g.Weights, pairs, sparse.EigenOptions{Order: g.Order(), Tolerance: tolerance})
	if err != nil {
		return nil, err
	}
	r.Eigenvalues, r.Eigenvectors = embedding.Pairs.Values, embedding.Pairs.Vectors
	r.lap(&r.Times.Eigen)

	switch {
	case isFlat(g) && (pieces == 1 || opts.K == 0):
		return make([]int, vertices), nil
	case opts.Graph.Affinity == pixelgraph.Color:
		k := opts.count()
		if k == 0 {
			k = widestGap(r.Eigenvalues, opts.expected())
		}
		return embedding.Cluster(ctx, min(k, vertices), spectral.ClusterOptions{Seed: opts.Seed})
	default:
		return r.clusterAndMerge(ctx, embedding)
	}
}

// clusterAndMerge makes more clusters than segments are wanted, since k-means alone spends its centres on
// small enclosed spots and cuts large plain areas in two.
func (r *run) clusterAndMerge(ctx context.Context, embedding *spectral.Embedding) ([]int, error) {
	opts := r.Options
	model, err := regions.Fitted()
	if err != nil {
		return nil, err
	}
	count := min(opts.vectors()+max(opts.expected(), fewestVectors), r.Graph.Weights.Size())
	clusters, err := embedding.Cluster(ctx, count, spectral.ClusterOptions{Seed: opts.Seed, Restarts: 1, Iterations: 4})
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
