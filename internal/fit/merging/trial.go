package main

import (
	"context"
	"fmt"
	"image"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/internal/fit/evidence"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A trial is one picture, clustered and ready to merge.
type trial struct {
	*evidence.Clustering
	truths []*mask.Mask // at the centres of the cells
	scored bool         // a photograph with the default options
}

// newTrials clusters each example with each set of options.
func newTrials(ctx context.Context, examples []dataset.Example, kind evidence.Kind, variants ...pixelgraph.Options) ([]*trial, error) {
	var trials []*trial
	for _, e := range examples {
		for _, opts := range variants {
			c, err := kind.Cluster(ctx, e.Image, opts)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", e.Name, err)
			}
			t := &trial{Clustering: c, scored: opts == pixelgraph.Options{} && len(e.Truths) > 1}
			for _, truth := range e.Truths {
				t.truths = append(t.truths, atCentres(truth, image.Pt(c.Graph.Width, c.Graph.Height)))
			}
			trials = append(trials, t)
		}
	}
	return trials, nil
}

func atCentres(m *mask.Mask, grid image.Point) *mask.Mask {
	small := mask.New(grid.X, grid.Y)
	for i := range small.Labels {
		x, y := (2*(i%grid.X)+1)*m.Width/(2*grid.X), (2*(i/grid.X)+1)*m.Height/(2*grid.Y)
		small.Labels[i] = m.Labels[y*m.Width+x]
	}
	return small
}
