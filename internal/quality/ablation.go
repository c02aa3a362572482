package main

import (
	"context"
	"embed"

	"github.com/spectralseg/spectralseg/internal/dataset"
	"github.com/spectralseg/spectralseg/internal/fit/evidence"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/internal/refine"
	"github.com/spectralseg/spectralseg/internal/regions"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// models come from internal/fit/merging -evidence KIND. The product's own model, robbed of inputs that it relies
// on, would be an unfair rival.
//
//go:embed contours.bin eigenvectors.bin
var models embed.FS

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
		c, err := kind.Cluster(ctx, e.Image, pixelgraph.Options{})
		if err != nil {
			return nil, err
		}
		m := c.NewMap()
		if k > 0 {
			err = m.MergeToCount(ctx, model.Judge, k)
		} else {
			err = m.MergeToDetail(ctx, model.Judge, 0.5)
		}
		if err != nil {
			return nil, err
		}
		picture, err := raster.New(e.Image, nil)
		if err != nil {
			return nil, err
		}
		return refine.Upsample(ctx, c.Cells(m), picture, c.Graph.Bounds, false)
	}
}
