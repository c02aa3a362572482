package pixelgraph

import (
	"context"
	"fmt"
	"image"
	"math"
	"time"

	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/internal/raster"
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

// seeObjects runs the transformer, which gives the head the rest of its input.
func (g *Graph) seeObjects(ctx context.Context, arena *contour.Arena, in head.Input, picture *raster.Picture, opts Options) (*affinity.Evidence, error) {
	h, err := head.Fitted()
	if err != nil {
		return nil, err
	}
	in.Patches = patchGrid(g.Bounds.Size(), len(g.Vertex))
	pixels, err := shrink(ctx, picture, g.Bounds, in.Patches.X*dino.PatchSide, in.Patches.Y*dino.PatchSide, opts.Gray)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	if in.Tokens, err = opts.Model.transformer.Features(ctx, pixels.rgb, in.Patches.X, in.Patches.Y, head.Taps[:]); err != nil {
		return nil, err
	}
	g.FeatureTime = time.Since(start)
	return h.Perceive(ctx, arena, in)
}

// patchGrid returns the columns and rows of patches for a picture that has the given number of cells.
func patchGrid(picture image.Point, cells int) image.Point {
	const (
		usualSide = 22 // at the default size, as the head was fitted
		mostSide  = 37 // as DINOv2 was fitted
		// A strip is stretched across until it has this many patches, so that some are clear of its edges.
		fewestAcross = 6
	)
	side := min(max(usualSide*math.Sqrt(float64(cells))/DefaultSize, usualSide), mostSide)
	stretch := math.Sqrt(float64(picture.X) / float64(picture.Y))
	stretch = min(max(stretch, fewestAcross/side), side/fewestAcross)
	return image.Pt(int(math.Round(side*stretch)), int(math.Round(side/stretch)))
}
