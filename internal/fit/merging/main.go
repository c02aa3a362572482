// Command merging fits the model of internal/regions, and scores the policies that its constants are read from.
//
//	go run ./internal/fit/merging -o internal/regions/model.bin BSDS/train HOLD0.bin HOLD1.bin
//
// HOLDn.bin comes from the contours command with -hold n. The contours of a picture that the network has seen
// are too good, and a model fitted to those would trust them too much.
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"math/rand/v2"
	"os"

	"github.com/spectralseg/spectralseg/internal/contour"
	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/internal/fit/evidence"
	"github.com/spectralseg/spectralseg/internal/regions"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

const (
	// rounds is how often the model is fitted anew, each time also to the pairs that its own merging meets.
	rounds      = 2
	drawnScenes = 60 // for each fold
)

func main() {
	output := flag.String("o", "model.bin", "file to write")
	kind := flag.String("evidence", string(evidence.All), "what merging sees: all, eigenvectors or contours")
	flag.Parse()
	if err := run(context.Background(), *output, evidence.Kind(*kind), flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, output string, kind evidence.Kind, args []string) error {
	if len(args) < 3 {
		return errors.New("usage: merging [flags] FOLDER HOLD0.bin HOLD1.bin")
	}
	trials, err := prepare(ctx, args[0], args[1:], kind)
	if err != nil {
		return err
	}
	var model *regions.Model
	var lessons []lesson
	rng := rand.New(rand.NewPCG(1, 1))
	for range rounds {
		for _, t := range trials {
			more, err := t.lessons(ctx, model, rng)
			if err != nil {
				return err
			}
			lessons = append(lessons, more...)
		}
		model = train(lessons)
	}
	data, err := model.Encode()
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(output, data, 0o644), printScores(ctx, trials, model))
}

// prepare clusters each fold's pictures with the network that was fitted without them.
func prepare(ctx context.Context, folder string, networks []string, kind evidence.Kind) ([]*trial, error) {
	all, err := dataset.Load(folder)
	if err != nil {
		return nil, err
	}
	var trials []*trial
	for fold, path := range networks {
		weights, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		contour.Fitted = func() (contour.Network, error) { return contour.Decode(weights) }
		_, held := dataset.Split(all, fold, len(networks))
		photos, err1 := newTrials(ctx, held, kind, []pixelgraph.Options{{}, {Size: 80}, {Size: 125}, {Gray: true}}...)
		drawn, err2 := newTrials(ctx, dataset.Drawn(drawnScenes, uint64(2+fold)), kind, pixelgraph.Options{})
		if err := errors.Join(err1, err2); err != nil {
			return nil, err
		}
		trials = append(append(trials, photos...), drawn...)
	}
	return trials, nil
}
