// Command contours fits the weights of pixelgraph/internal/contour to the BSDS500 training pictures and to drawn scenes.
//
//	go run ./pixelgraph/internal/contour/fit -o pixelgraph/internal/contour/weights.bin BSDS/train
//
// With -hold it leaves one fold of the pictures out, reports the loss on them, and writes their trials for the
// merging model.
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"math/rand/v2"
	"os"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
)

const (
	batchSize   = 8
	peakRate    = 0.015
	drawnScenes = 300
	drawnShare  = 0.06
)

func main() {
	output := flag.String("o", "weights.bin", "file to write")
	steps := flag.Int("steps", 12000, "batches to learn from")
	hold := flag.Int("hold", -1, "fold to leave out, from 0")
	folds := flag.Int("folds", 2, "number of folds")
	trials := flag.String("trials", "trials", "with -hold, the folder for the trials")
	flag.Parse()
	if err := run(*output, *trials, *steps, *hold, *folds); err != nil {
		log.Fatal(err)
	}
}

func run(output, trials string, steps, hold, folds int) error {
	if flag.NArg() != 1 || folds < 2 {
		return errors.New("usage: contours [flags] FOLDER, with at least two folds")
	}
	all, err := dataset.Load(flag.Arg(0))
	if err != nil {
		return err
	}
	photos, held := dataset.Split(all, hold, folds)
	drawn := dataset.Drawn(drawnScenes, 1)

	net, velocity := randomNetwork(rand.New(rand.NewPCG(0, 0))), contour.NewNetwork()
	learners := make([]learner, 2)
	for i := range learners {
		learners[i].gradient = contour.NewNetwork()
	}
	for step := 1; step <= steps; step++ {
		parallel.For(len(learners), func(i int) {
			l, rng := &learners[i], rand.New(rand.NewPCG(uint64(step), uint64(i)))
			for range batchSize / len(learners) {
				input, shares := randomCrop(photos, drawn, rng).tensors(&l.arena)
				l.learn(net, input, shares)
			}
		})
		descend(net, velocity, learners, rate(step, steps))
		if step%500 == 0 || step == steps {
			if err := errors.Join(report(step, net, photos, held), os.WriteFile(output, net.Encode(), 0o644)); err != nil {
				return err
			}
		}
	}
	if hold < 0 {
		return nil
	}
	return writeTrials(trials, net.Encode(), held, hold)
}

// rate warms up briefly, then falls in a straight line to zero.
func rate(step, steps int) float32 {
	return peakRate * min(float32(step)/50, 1-float32(step-1)/float32(steps))
}

func randomCrop(photos, drawn []dataset.Example, rng *rand.Rand) crop {
	examples, isPhoto := drawn, rng.Float64() >= drawnShare
	if isPhoto {
		examples = photos
	}
	e := examples[rng.IntN(len(examples))]
	c := randomView(e.Image.Rect.Size(), rng).cut(e)
	c.recolor(rng, isPhoto) // in grey, two drawn shapes might not differ at all
	return c
}

func (c crop) tensors(arena *contour.Arena) (input, shares *contour.Tensor) {
	return contour.Input(arena, c.rgb, cropWidth, cropHeight), differingShares(arena, c.truths, cropWidth, cropHeight)
}

func report(step int, net contour.Network, seen, held []dataset.Example) error {
	var losses [2]float64
	for i, examples := range [][]dataset.Example{seen, held} {
		var arena contour.Arena
		for _, e := range examples {
			input, shares := centredView(e.Image.Rect.Size()).cut(e).tensors(&arena)
			logits, err := net.Logits(context.Background(), &arena, input)
			if err != nil {
				return err
			}
			losses[i] += crossEntropy(logits, shares) / float64(len(examples))
			arena.Release(logits)
			arena.Release(shares)
		}
	}
	log.Printf("step %d: loss %.4f on pictures seen, %.4f on %d left out", step, losses[0], losses[1], len(held))
	return nil
}
