package segment

import (
	"context"

	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// cluster is the Spectral method.
func (c *cut) cluster(ctx context.Context) ([]int, error) {
	plan := regions.PlanFor(c.opts.expected())
	embedding, err := c.embedding(ctx, plan.Vectors)
	if err != nil {
		return nil, err
	}
	c.Eigenvalues, c.Eigenvectors = embedding.value.Pairs.Values, embedding.value.Pairs.Vectors
	c.credit(&c.Times.Eigen, embedding.took)

	switch {
	case isFlat(c.Graph) && (c.opts.K == 0 || c.cells() == len(c.Graph.Vertex)):
		return make([]int, c.cells()), nil
	case c.Graph.Contours == nil:
		return c.clusterPlainly(ctx, embedding.value)
	case c.opts.K > 1 && c.opts.K <= plan.Vectors && isSilhouette(c.Graph):
		return c.partSilhouette(ctx)
	default:
		return c.clusterAndMerge(ctx, embedding.value, plan)
	}
}

func firstIntegers(n int) []int {
	integers := make([]int, n)
	for i := range integers {
		integers[i] = i
	}
	return integers
}

// clusterPlainly is the textbook's way, for weights that come with no contours to merge by.
func (c *cut) clusterPlainly(ctx context.Context, embedding *spectral.Embedding) ([]int, error) {
	const manyClusters = 100
	k := c.opts.count()
	if k == 0 {
		k = widestGap(c.Eigenvalues, c.opts.expected())
	}
	search := spectral.ClusterOptions{Seed: c.opts.Seed}
	if k > manyClusters { // their luck evens out, so restarts would only cost time
		search.Restarts, search.Iterations = 1, 10
	}
	return embedding.Cluster(ctx, min(k, c.Graph.Weights.Size()), search)
}

// A fragmentsKey holds all that the fragments depend on.
type fragmentsKey struct {
	regions.Plan
	seed uint64
}

func (c *cut) clusterAndMerge(ctx context.Context, embedding *spectral.Embedding, plan regions.Plan) ([]int, error) {
	opts := c.opts
	model, err := regions.Fitted(c.Graph)
	if err != nil {
		return nil, err
	}
	fragments, err := remember(ctx, c.Analysis, c.fragments, fragmentsKey{plan, opts.Seed}, func() (*regions.Map, error) {
		clusters, err := regions.Cluster(ctx, embedding, plan.Clusters, opts.Seed)
		if err != nil {
			return nil, err
		}
		return regions.New(c.Graph, embedding, clusters), nil
	})
	if err != nil {
		return nil, err
	}
	c.credit(&c.Times.Cluster, fragments.took)
	m := fragments.value.Clone()
	err = m.MergeTo(ctx, model.Judge, opts.count(), opts.detail())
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
