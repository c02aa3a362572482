// Command ablation scores the pipeline with part of its evidence withheld, for docs/quality.md.
//
//	go run ./segment/internal/regions/ablation BSDS/val
package main

import (
	"context"
	"embed"
	"fmt"
	"log"
	"os"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/refine"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/internal/regions/evidence"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// models come from segment/internal/regions/fit -evidence KIND. The product's own model, robbed of inputs that it relies
// on, would be an unfair rival.
//
//go:embed contours.bin eigenvectors.bin
var models embed.FS

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: ablation FOLDER")
	}
	examples, err := dataset.Load(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for _, kind := range []evidence.Kind{evidence.Eigenvectors, evidence.Contours} {
		for _, k := range []int{0, 4} {
			var tally dataset.Tally
			for _, e := range examples {
				m, err := ablated(kind, k)(e)
				if err == nil {
					err = tally.Add(m, e.Truths)
				}
				if err != nil {
					log.Fatal(err)
				}
			}
			scores, segments := tally.Means()
			fmt.Printf("%s, k %d: %+v, %.1f segments\n", kind, k, scores, segments)
		}
	}
}

// ablated is the pipeline with only one kind of evidence. A k of 0 lets it choose.
func ablated(kind evidence.Kind, k int) func(dataset.Example) (*mask.Mask, error) {
	return func(e dataset.Example) (*mask.Mask, error) {
		ctx := context.Background()
		data, err := models.ReadFile(string(kind) + ".bin")
		if err != nil {
			return nil, err
		}
		model, err := regions.Decode(data)
		if err != nil {
			return nil, err
		}
		g, err := pixelgraph.Build(ctx, e.Image, pixelgraph.Options{})
		if err != nil {
			return nil, err
		}
		c, err := kind.Cluster(ctx, g)
		if err != nil {
			return nil, err
		}
		m := c.NewMap()
		if err := m.MergeTo(ctx, model.Judge, k, 0.5); err != nil {
			return nil, err
		}
		picture, err := raster.New(e.Image, nil)
		if err != nil {
			return nil, err
		}
		refiner, err := refine.New(ctx, picture, g.Bounds, len(g.Vertex), false)
		if err != nil {
			return nil, err
		}
		return refiner.Upsample(ctx, c.Cells(m))
	}
}
