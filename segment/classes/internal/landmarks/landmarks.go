// Package landmarks clusters many points by a normalized cut of a few that stand for them: Yan, Huang and Jordan, "Fast
// Approximate Spectral Clustering" (2009).
package landmarks

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/eigengap"
	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const (
	count = 256
	// mostChosen is the most clusters that the eigengap is asked about.
	mostChosen = 12
	// floor is added to the affinity of any two points, so that no cluster of a smaller share than this is cheap to cut off.
	floor = 4e-3
)

// Cluster returns each point's cluster, numbered from 0. There are k, unless fewer points differ; for 0 the eigengap decides.
func Cluster(ctx context.Context, points [][]float32, k int, seed uint64) ([]int, error) {
	all := &spectral.Embedding{Dims: len(points[0]), Points: slices.Concat(points...)}
	landmarkOf, err := all.Cluster(ctx, distinct(points, count), spectral.ClusterOptions{Seed: seed, Restarts: 1, Iterations: 10})
	if err != nil {
		return nil, err
	}
	weights, err := graph(points, landmarkOf)
	if err != nil {
		return nil, err
	}
	pairs, err := sparse.LowestEigenpairs(ctx, weights, max(k, mostChosen+1), sparse.EigenOptions{Tolerance: 1e-6})
	if err != nil {
		return nil, err
	}
	if k == 0 {
		k = eigengap.Widest(append(pairs.Values, 1), 2, mostChosen) // A dense graph's eigenvalues level off at 1.
	}
	// Each point takes its landmark's place, at length 1, so that k-means weighs the landmarks by their counts.
	embedded := &spectral.Embedding{Dims: min(k, len(pairs.Vectors))}
	for _, landmark := range landmarkOf {
		for _, vector := range pairs.Vectors[:embedded.Dims] {
			embedded.Points = append(embedded.Points, float32(vector[landmark]))
		}
		feature.Normalize(embedded.Points[len(embedded.Points)-embedded.Dims:])
	}
	return embedded.Cluster(ctx, embedded.Dims, spectral.ClusterOptions{Seed: seed})
}

// distinct counts the points that differ, up to a limit.
func distinct(points [][]float32, limit int) int {
	var seen [][]float32
	for i := 0; i < len(points) && len(seen) < limit; i++ {
		if !slices.ContainsFunc(seen, func(p []float32) bool { return slices.Equal(p, points[i]) }) {
			seen = append(seen, points[i])
		}
	}
	return len(seen)
}

// graph weighs two landmarks by the Gaussian affinity of all pairs of their points, as if those lay on the landmarks.
func graph(points [][]float32, landmarkOf []int) (*sparse.Symmetric, error) {
	n := slices.Max(landmarkOf) + 1
	centres, shares, middle := make([][]float32, n), make([]float64, n), make([]float32, len(points[0]))
	for _, landmark := range landmarkOf {
		shares[landmark]++
	}
	for i, landmark := range landmarkOf {
		if centres[landmark] == nil {
			centres[landmark] = make([]float32, len(middle))
		}
		feature.AddScaled(centres[landmark], points[i], float32(1/shares[landmark]))
		feature.AddScaled(middle, points[i], 1/float32(len(points)))
	}
	var variance, quantization float64
	for i, landmark := range landmarkOf {
		variance += squaredDistance(points[i], middle) / float64(len(points))
		quantization += squaredDistance(points[i], centres[landmark]) / float64(len(points))
	}
	// The kernel must be narrow beside the whole cloud, and yet reach from one landmark to the next.
	width := max(0.08*variance, 1.5*quantization, math.SmallestNonzeroFloat32)
	var entries []sparse.Entry
	for i := range n {
		for j := range i + 1 {
			affinity := math.Exp(-squaredDistance(centres[i], centres[j])/width) + floor
			entries = append(entries, sparse.Entry{Row: i, Col: j, Value: shares[i] * shares[j] * affinity})
		}
	}
	return sparse.NewSymmetric(n, entries)
}

func squaredDistance(p, q []float32) (sum float64) {
	for d, v := range p {
		sum += float64((v - q[d]) * (v - q[d]))
	}
	return sum
}
