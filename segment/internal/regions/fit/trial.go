package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/segment/internal/regions/evidence"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A trial is one picture, clustered and ready to merge.
type trial struct {
	*evidence.Clustering
	truths      []*mask.Mask // at the centres of the cells
	onlySubject bool         // see dataset.Trial
	source      string       // the data set, which starts the file's name
	whole       bool         // the picture as it is, with the default options
}

// readTrials clusters every trial in a folder.
func readTrials(ctx context.Context, folder string, kind evidence.Kind) ([]*trial, error) {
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
			return nil, err
		}
		c, err := kind.Cluster(ctx, g)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		g.Weights, g.Features = nil, nil // there are a thousand of these
		source, _, _ := strings.Cut(filepath.Base(path), "-")
		trials = append(trials, &trial{c, stored.Truths, stored.OnlySubject, source, strings.HasSuffix(path, "-0.trial")})
	}
	return trials, nil
}
