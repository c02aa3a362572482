package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

const drawnTrials = 60 // for each fold

// writeTrials stores what the network sees in a fold's pictures, and in drawn scenes that are new to it.
func writeTrials(folder string, weights []byte, held []dataset.Example, fold int) error {
	contour.Fitted = sync.OnceValues(func() (contour.Network, error) { return contour.Decode(weights) })
	write := func(kind string, examples []dataset.Example, variants ...pixelgraph.Options) error {
		for _, e := range examples {
			for variant, opts := range variants {
				g, err := pixelgraph.Build(context.Background(), e.Image, opts)
				if err != nil {
					return fmt.Errorf("%s: %w", e.Name, err)
				}
				name := fmt.Sprintf("%s-%d-%s-%d.trial", kind, fold, e.Name, variant)
				if err := dataset.NewTrial(e, g).Write(filepath.Join(folder, name)); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return errors.Join(
		os.MkdirAll(folder, 0o777),
		write("bsds", held, []pixelgraph.Options{{}, {Size: 80}, {Size: 125}, {Gray: true}}...),
		write("drawn", dataset.Drawn(drawnTrials, uint64(2+fold)), pixelgraph.Options{}))
}
