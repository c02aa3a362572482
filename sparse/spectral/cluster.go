package spectral

import (
	"cmp"
	"context"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse/internal/kmeans"
)

// ClusterOptions tune [Embedding.Cluster]. The zero value works.
type ClusterOptions struct {
	// Seed chooses the random starts. The same seed gives the same labels.
	Seed uint64
	// Restarts is the number of starts, of which the tightest result is kept. Zero means 10.
	Restarts int
	// Iterations is the most times that the centres move from one start. Zero means 100.
	Iterations int
}

// Cluster groups the vertices by k-means from k-means++ starts. It returns a label from 0 to k-1 for each vertex.
// Every label is used, and they are numbered by their first vertex.
func (e *Embedding) Cluster(ctx context.Context, k int, opts ClusterOptions) ([]int, error) {
	if e.Dims < 1 || len(e.Points)%e.Dims != 0 {
		return nil, fault.In("spectral", "%d coordinates do not make points of %d dimensions", len(e.Points), e.Dims)
	}
	if n := len(e.Points) / e.Dims; k < 1 || k > n {
		return nil, fault.In("spectral", "cannot make %d clusters of %d vertices", k, n)
	}
	if opts.Restarts < 0 || opts.Iterations < 0 {
		return nil, fault.In("spectral", "restarts and iterations must not be negative")
	}
	for _, x := range e.Points {
		if !(x*x <= 1e34) { // leaves room for sums of squares
			return nil, fault.In("spectral", "the coordinate %v is out of range", x)
		}
	}
	labels, err := kmeans.Cluster(ctx, e.Points, e.Dims, k, kmeans.Options{
		Seed: opts.Seed, Restarts: cmp.Or(opts.Restarts, 10), Iterations: cmp.Or(opts.Iterations, 100),
	})
	if err != nil {
		return nil, fault.In("spectral", "%w", err)
	}
	return labels, nil
}
