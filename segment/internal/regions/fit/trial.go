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
func (t *trial) onlySubject() bool { return t.source == "subject" || t.source == "ground" }

// readTrials clusters every picture in a folder. Each is called SOURCE-NUMBER-VARIATION.
func readTrials(ctx context.Context, folder string, opts pixelgraph.Options, e evidence) (trials []*trial, err error) {
	examples, err := dataset.Load(folder)
	if err != nil {
		return nil, err
	}
	for _, example := range examples {
		g, err := pixelgraph.Build(ctx, example.Image, opts)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", example.Path, err)
		}
		t := &trial{grid: image.Pt(g.Width, g.Height), whole: strings.HasSuffix(example.Name, "-0")}
		t.source, _, _ = strings.Cut(example.Name, "-")
		if t.superpixels, err = e.superpixels(ctx, g); err != nil {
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
