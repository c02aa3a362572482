// Command merging fits the model of segment/internal/regions, and scores the policies that its constants are read from.
//
//	go run ./segment/internal/regions/fit -o segment/internal/regions/model.bin TRIALS
//
// The folder of trials comes from the programs that fit the networks.
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"math/rand/v2"
	"os"

	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/internal/regions/evidence"
)

// rounds is how often the model is fitted anew, each time also to the pairs that its own merging meets.
const rounds = 2

func main() {
	output := flag.String("o", "model.bin", "file to write")
	kind := flag.String("evidence", string(evidence.All), "what merging sees: all, eigenvectors or contours")
	flag.Parse()
	if err := run(context.Background(), *output, evidence.Kind(*kind), flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, output string, kind evidence.Kind, args []string) error {
	if len(args) != 1 {
		return errors.New("usage: merging [flags] TRIALS")
	}
	trials, err := readTrials(ctx, args[0], kind)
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
		model = train(lessons, regions.Inputs(trials[0].Graph))
	}
	return model, nil
}
