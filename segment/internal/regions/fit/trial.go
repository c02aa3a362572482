package main

import (
	"context"
	"fmt"
	"image"
	"strings"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/testkit/dataset"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// A trial is a picture that the networks were not trained on, ready to merge. The contours of one that they have seen are
// too good, and the merging model would trust them too much.
type trial struct {
	superpixels *regions.Map
	grid        image.Point
	truths      []*mask.Mask // at the centres of the nodes
	source      string       // the data set, which starts the file's name
	whole       bool         // the picture as it is, not a variation of it
}

// onlySubject says that the one truth marks the main subject, and no regions in the background around it.
func (t *trial) onlySubject() bool {
	return t.source == "subject" || t.source == "ground" || t.source == "cutouts"
}

// readTrials clusters every picture in a folder. A trial is called SOURCE-NUMBER-VARIATION.
func readTrials(ctx context.Context, folder string, opts pixelgraph.Options, eigenvectors bool) (trials []*trial, err error) {
	examples, err := dataset.Load(folder)
	if err != nil {
		return nil, err
	}
	for _, example := range examples {
		g, err := pixelgraph.Build(ctx, example.Image, opts)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", example.Path, err)
		}
		t := &trial{grid: image.Pt(g.Width, g.Height), source: "scored", whole: true}
		if parts := strings.Split(example.Name, "-"); len(parts) == 3 {
			t.source, t.whole = parts[0], parts[2] == "0"
		}
		if t.superpixels, err = superpixels(ctx, g, eigenvectors); err != nil {
			return nil, fmt.Errorf("%s: %w", example.Path, err)
		}
		for _, truth := range example.Truths {
			small := mask.New(g.Width, g.Height)
			for i := range small.Labels {
				small.Labels[i] = truth.Labels[lattice.Under(i/g.Width, g.Height, truth.Height)*truth.Width+lattice.Under(i%g.Width, g.Width, truth.Width)]
			}
			t.truths = append(t.truths, small)
		}
		trials = append(trials, t)
	}
	return trials, nil
}

// superpixels takes a graph up to the point of merging, as the default options do. Without the eigenvectors there is no
// k-means either: the picture is split along its contours.
func superpixels(ctx context.Context, g *pixelgraph.Graph, eigenvectors bool) (*regions.Map, error) {
	if !eigenvectors {
		return regions.New(g, &spectral.Embedding{Pairs: new(sparse.Eigenpairs)}, make([]int, len(g.Vertex))), nil
	}
	plan := regions.PlanFor(8)
	embedding, err := regions.Embed(ctx, g, plan.Vectors)
	if err != nil {
		return nil, err
	}
	clusters, err := regions.Cluster(ctx, embedding, plan.Clusters, 0)
	if err != nil {
		return nil, err
	}
	return regions.New(g, embedding, clusters), nil
}

// nodeMask returns the labels of the vertices, counted from 0, as a mask of the grid.
func nodeMask(grid image.Point, labels []int) *mask.Mask {
	nodes := mask.New(grid.X, grid.Y)
	for v := range nodes.Labels {
		nodes.Labels[v] = uint16(labels[v] + 1)
	}
	return nodes
}
