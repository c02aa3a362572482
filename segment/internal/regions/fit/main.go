// Command fit fits a merging model, and scores the policies that its constants are read from.
//
//	go run ./segment/internal/regions/fit -o MODEL.bin [-model DINOV2] TRIALS
//
// The folder of trials comes from the program that fits the network. With -ablate it writes no model, and prints
// what the eigenvectors are worth:
//
//	go run ./segment/internal/regions/fit -ablate BSDS/val -subject SUBJECT/val [-model DINOV2] TRIALS
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"math/rand/v2"
	"os"

	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
)

// rounds is how often the model is trained anew, each time also on the pairs that its own merging meets.
const rounds = 2

func main() {
	log.SetFlags(0)
	output := flag.String("o", "model.bin", "file to write")
	regionSet := flag.String("ablate", "", "score with evidence withheld on this `folder` of pictures with their regions marked")
	subjectSet := flag.String("subject", "", "with -ablate, a `folder` of pictures with their subject marked")
	model := flag.String("model", "", "the `path` of DINOv2, to fit the merging for it")
	flag.Parse()
	var opts pixelgraph.Options
	var err error
	if *model != "" {
		opts.Model, err = pixelgraph.LoadModel(*model)
	}
	switch {
	case err != nil:
	case flag.NArg() != 1:
		err = errors.New("usage: fit [flags] TRIALS")
	case *regionSet != "":
		err = ablate(context.Background(), flag.Arg(0), *regionSet, *subjectSet, opts)
	default:
		err = run(context.Background(), flag.Arg(0), *output, opts)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, folder, output string, opts pixelgraph.Options) error {
	trials, err := readTrials(ctx, folder, opts, everything)
	if err != nil {
		return err
	}
	model, err := fit(ctx, trials)
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(output, model.Encode(), 0o644), printScores(ctx, trials, model))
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
