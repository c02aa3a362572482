package main

import (
	"context"
	"fmt"
	"image"

	"github.com/spectralseg/spectralseg/internal/fit/dataset"
	"github.com/spectralseg/spectralseg/internal/fit/evidence"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A trial is one picture, clustered and ready to merge.
type trial struct {
	*evidence.Clustering
	truths []*mask.Mask // at the centres of the cells
	scored bool         // a photograph at the default size
}

// newTrials clusters each example at each size.
func newTrials(ctx context.Context, examples []dataset.Example, kind evidence.Kind, sizes ...int) ([]*trial, error) {
	var trials []*trial
	for _, e := range examples {
		for _, size := range sizes {
			c, err := kind.Cluster(ctx, e.Image, size)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", e.Name, err)
			}
			t := &trial{Clustering: c, scored: size == pixelgraph.DefaultSize && len(e.Truths) > 1}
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
