// Package classes labels every pixel with its class, such as sky, pore or vessel, alike in any number of pictures.
//
// [Describe] prepares a picture. A [Classifier] comes from strokes on a few, by [Learn], or from a [Survey] of all with no
// examples. Learning takes a fraction of a second, so there is nothing to store but the strokes.
package classes

import (
	"context"
	"image"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/classes/internal/bank"
)

// Options say how pictures are described. Those that share a Classifier must share them, the ROI aside.
// The zero value is ready to use.
type Options struct {
	// Model, if not nil, tells kinds of object apart much better.
	Model *pixelgraph.Model
	// Gray ignores everything but brightness.
	Gray bool
	// ROI, if not nil, is a picture of the same size that is black or transparent at the pixels to leave out.
	ROI image.Image
	// Scale, if not nil, stretches a picture of more than 8 bits a sample, in place of its own range. With one that
	// covers all the examples, equal values mean equal classes.
	Scale *Scale
}

// A Scale holds the range of values of some pictures. Its method Union(Scale) (Scale, error) adds another's, and fails
// if that has another depth or number of channels.
type Scale = raster.Scale

// ScaleOf returns the range of the pixels of img that roi, which may be nil, does not leave out.
func ScaleOf(img, roi image.Image) Scale { return raster.ScaleOf(img, roi) }

// A Picture is ready to be learned from and to be classified. It is safe for concurrent use. It goes on reading the
// image, which must not change meanwhile.
type Picture struct {
	pixels *raster.Picture
	bank   *bank.Pyramid
	grid   *grid
}

// Describe does the work on img that needs no classes.
func Describe(ctx context.Context, img image.Image, opts Options) (*Picture, error) {
	p, err := describe(ctx, img, opts)
	if err != nil {
		return nil, fault.In("classes", "%w", err)
	}
	return p, nil
}

func describe(ctx context.Context, img image.Image, opts Options) (*Picture, error) {
	if opts.Scale == nil {
		opts.Scale = new(ScaleOf(img, opts.ROI))
	}
	shown, channels, err := opts.Scale.Stretch(img)
	if err != nil {
		return nil, err
	}
	p := &Picture{grid: new(grid)}
	if p.pixels, err = raster.New(shown, opts.ROI); err != nil {
		return nil, err
	}
	p.grid.Graph, err = pixelgraph.Build(ctx, p.pixels, pixelgraph.Options{Mode: pixelgraph.Regions, Gray: opts.Gray, Model: opts.Model})
	if err != nil {
		return nil, err
	}
	if opts.Gray {
		channels = nil
	}
	if p.bank, err = bank.New(ctx, p.pixels, channels, opts.Gray); err != nil {
		return nil, err
	}
	p.sampleNodes()
	return p, p.grid.factor(ctx)
}

// Graph returns the graph over which the picture's classes are smoothed. It must not be changed.
func (p *Picture) Graph() *pixelgraph.Graph { return p.grid.Graph }

// sampleNodes gives each node the features of the pixel at its centre.
func (p *Picture) sampleNodes() {
	g := p.grid
	g.pixels, g.surroundings = make([]float32, p.bank.Features()*len(g.Vertex)), p.bank.Smoothed(1)
	parallel.Ranges(g.Height, 16, func(top, bottom int) {
		reader := p.bank.NewReader()
		for y := top; y < bottom; y++ {
			row := reader.Row(g.Bounds.Min.Y + lattice.Under(y, g.Height, g.Bounds.Dy()))
			for x := range g.Width {
				column := g.Bounds.Min.X + lattice.Under(x, g.Width, g.Bounds.Dx())
				for f := range p.bank.Features() {
					g.pixels[f*len(g.Vertex)+y*g.Width+x] = row[f*p.pixels.Width+column]
				}
			}
		}
	})
}
