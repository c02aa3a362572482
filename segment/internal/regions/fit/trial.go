package main

import (
	"context"
	"fmt"
	"image"
	"path/filepath"
	"strings"

	"github.com/spectralseg/spectralseg/internal/testkit/dataset"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A trial is one picture, ready to merge.
type trial struct {
	fragments   *regions.Map
	grid        image.Point
	truths      []*mask.Mask // at the centres of the cells
	onlySubject bool         // see dataset.Trial
	source      string       // the data set, which starts the file's name
	whole       bool         // the picture as it is, not a variation of it
}

// readTrials clusters every trial in a folder.
func readTrials(ctx context.Context, folder string, e evidence) ([]*trial, error) {
	paths, err := filepath.Glob(filepath.Join(folder, "*.trial"))
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("%s: no trials", folder)
	}
	var trials []*trial
	for _, path := range paths {
		stored, err := dataset.ReadTrial(path)
		if err != nil {
			return nil, err
		}
		g, err := stored.Graph(ctx)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		fragments, err := e.fragments(ctx, g)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		source, _, _ := strings.Cut(filepath.Base(path), "-")
		trials = append(trials, &trial{
			fragments: fragments, grid: image.Pt(g.Width, g.Height),
			truths: stored.Truths, onlySubject: stored.OnlySubject, source: source, whole: strings.HasSuffix(path, "-0.trial"),
		})
	}
	return trials, nil
}
