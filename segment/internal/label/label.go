// Package label says what every way from a graph to labels has in common.
package label

import (
	"context"
	"math"
	"time"

	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// Tolerance bounds the relative error of every eigenvalue, which as a rule is near its square.
const Tolerance = 1e-4

// A Labeller labels the vertices of one graph, and keeps what later requests can share. It is safe for concurrent use.
type Labeller interface {
	Label(ctx context.Context, r Request) (*Labelling, error)
}

// A Request holds the options of one cut, with their defaults filled in.
type Request struct {
	K       int // at most what a mask holds; 0 lets the labeller choose
	Detail  float64
	Seed    uint64
	Markers *mask.Mask
}

// Expected returns about how many segments the request leads to.
func (r Request) Expected() int {
	if r.K > 0 {
		return r.K
	}
	return int(math.Round(2 * math.Pow(16, r.Detail)))
}

// A Labelling is a labeller's answer.
type Labelling struct {
	// Labels holds each vertex's label, less one. It may leave out the hubs.
	Labels []int
	// Pairs are the graph's lowest eigenpairs, if any were needed.
	Pairs sparse.Eigenpairs
	// Embedding holds the points that k-means put into Clusters, if it was run.
	Embedding *spectral.Embedding
	Clusters  []int
	// Eigen is the solver's time. Reused is the time of all that earlier requests had done for this one.
	Eigen, Reused time.Duration

	// Instances counts those that were found. Background lists the values of Labels around them.
	Instances  int
	Background []int

	Unmarked bool // Some detached pieces had no marker.
	Overflow bool // There are more instances than a mask has labels.
}

// Range returns the integers from 0 to n-1.
func Range(n int) []int {
	integers := make([]int, n)
	for i := range integers {
		integers[i] = i
	}
	return integers
}
