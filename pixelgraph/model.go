package pixelgraph

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/spectralseg/spectralseg/pixelgraph/internal/contour"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/dino"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/head"
)

// A Model is the vision transformer DINOv2-small, whose features tell which parts of a picture are one thing.
// One Model serves any number of pictures, also at the same time.
type Model struct{ transformer *dino.Model }

// LoadModel reads the file model.safetensors of huggingface.co/facebook/dinov2-small. The path names that file, or
// a folder that holds it. The file must not be changed while the Model is in use.
func LoadModel(path string) (*Model, error) {
	transformer, err := dino.Load(path)
	if err != nil {
		return nil, err
	}
	if blocks := head.Taps[len(head.Taps)-1]; transformer.Width() != head.TokenWidth || transformer.Blocks() != blocks {
		return nil, fmt.Errorf("%s: this network is %d wide and has %d blocks, but DINOv2-small is %d wide and has %d",
			path, transformer.Width(), transformer.Blocks(), head.TokenWidth, blocks)
	}
	return &Model{transformer}, nil
}

// describeByModel runs the transformer and its head.
func (g *Graph) describeByModel(ctx context.Context, arena *contour.Arena, v view, opts Options) (net *contour.Network, patches contour.Patches, err error) {
	h, err := head.Fitted()
	if err != nil {
		return nil, patches, err
	}
	grid := patchGrid(g.Bounds.Size(), modelPatchesAcross(len(g.Vertex)))
	pixels, err := v.shrink(ctx, grid.Mul(dino.PatchSide))
	if err != nil {
		return nil, patches, err
	}
	start := time.Now()
	tokens, err := opts.Model.transformer.Features(ctx, pixels.rgb, grid.X, grid.Y, head.Taps[:])
	if err != nil {
		return nil, patches, err
	}
	g.Patches, g.FeatureTime = grid.X*grid.Y, time.Since(start)
	return h.Contours(), h.Describe(arena, tokens, grid), nil
}

// modelPatchesAcross gives a graph of more nodes more patches.
func modelPatchesAcross(nodes int) float64 {
	const (
		usual = 30 // as the head was trained
		most  = 37 // as DINOv2 was trained
	)
	return min(max(usual*math.Sqrt(float64(nodes))/modelSize, usual), most)
}
