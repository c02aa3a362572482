// Command fit trains a merging model, and scores the policies that its constants are read from.
//
//	go run ./segment/internal/regions/fit [-o MODEL.bin] [-model DINOV2] [-eigenvectors=false] [-score FOLDER] TRIALS
//
// The folder of trials comes from the program that trains the networks.
package main

import (
	"context"
	"flag"
	"log"
	"math/rand/v2"
	"os"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
)

// rounds is how often the model is trained anew, each time also on the pairs that its own merging meets.
const rounds = 2

var (
	output       = flag.String("o", "", "`file` to write the model to")
	modelPath    = flag.String("model", "", "the `path` of DINOv2, to train the merging for it")
	eigenvectors = flag.Bool("eigenvectors", true, "false leaves them out, to show what they are worth")
	scored       = flag.String("score", "", "score on this `folder` in place of the trials")
)

func main() {
	log.SetFlags(0)
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("usage: fit [flags] TRIALS")
	}
	if err := run(context.Background(), flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, folder string) (err error) {
	opts := pixelgraph.Options{Mode: pixelgraph.Regions}
	if *modelPath != "" {
		if opts.Model, err = pixelgraph.LoadModel(*modelPath); err != nil {
			return err
		}
	}
	trials, err := readTrials(ctx, folder, opts, *eigenvectors)
	if err != nil {
		return err
	}
	model, err := fit(ctx, trials)
	if err == nil && *output != "" {
		err = os.WriteFile(*output, model.Encode(), 0o644)
	}
	if err == nil && *scored != "" {
		trials, err = readTrials(ctx, *scored, opts, *eigenvectors)
	}
	if err != nil {
		return err
	}
	return printScores(ctx, trials, model)
}

func fit(ctx context.Context, trials []*trial) (model *regions.Model, err error) {
	var lessons []lesson
	rng := rand.New(rand.NewPCG(1, 1))
	for range rounds {
		for _, t := range trials {
			more, err := t.lessons(ctx, model, rng)
			if err != nil {
				return nil, err
			}
			lessons = append(lessons, more...)
		}
		model = train(lessons)
	}
	return model, nil
}
