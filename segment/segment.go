// Package segment splits a picture into the regions a person would draw.
//
// [Image] shrinks the picture to a graph, finds the low eigenvectors of its normalized Laplacian, groups the
// vertices by them, and carries the groups back to the picture's pixels. [Analyze] keeps the costly part of
// that work, for trying several numbers of segments or several markers on one picture.
package segment

import (
	"context"
	"image"
	"time"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// A Result is a segmentation with its evidence.
type Result struct {
	// Mask has the picture's size. Its labels are 1, 2, ... by falling area, or else those of the markers,
	// and 0 for pixels left out.
	Mask *mask.Mask
	// Mode is what the segments are: pixelgraph.Regions or pixelgraph.Instances.
	Mode pixelgraph.Mode
	// Instances counts the instances. Each is a segment, unless K or Detail asked for kinds of them.
	// Background lists the labels around them. Both are zero for regions, and with markers.
	Instances  int
	Background []int
	// Remarks tell the user what to know, such as why there are fewer segments than asked. Notes holds their texts.
	Remarks []Remark
	Notes   []string
	// Graph is the graph that was solved.
	Graph *pixelgraph.Graph
	// Eigenvalues are the lowest of the graph's normalized Laplacian, ascending from zero. Markers need none.
	Eigenvalues []float64
	// Eigenvectors holds a unit vector for each eigenvalue, with an entry for each of the graph's vertices.
	Eigenvectors [][]float64
	// Embedding has a point for each vertex but the hubs, and Clusters the group that k-means put it in, before any
	// merging. Both are nil where there was no k-means.
	Embedding *spectral.Embedding
	Clusters  []int
	// Times says where the time went.
	Times Times
}

// Times holds the duration of each stage.
type Times struct {
	// Graph covers shrinking the picture and weighing the edges.
	Graph time.Duration
	// Features is the part of Graph that the transformer of [pixelgraph.Options.Model] takes.
	Features time.Duration
	// Eigen covers ordering, factoring and iterating, or solving for the markers' potentials.
	Eigen time.Duration
	// Cluster covers the way from eigenvectors to a label for each vertex.
	Cluster time.Duration
	// Refine covers the way from there to a label for each pixel.
	Refine time.Duration
}

// Image segments img, and leaves it unchanged. Fully transparent pixels are left out.
// A picture of more than 8 bits a sample is first stretched over the range that it really uses.
func Image(ctx context.Context, img image.Image, opts Options) (*Result, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	if opts.Method != Spectral {
		opts.Graph.Mode = pixelgraph.Regions
	}
	a, err := newAnalysis(ctx, img, opts.Graph, opts.Markers)
	if err != nil {
		return nil, err
	}
	return a.Cut(ctx, opts.cutOptions())
}
