package segment

import (
	"context"
	"image"
	"slices"
	"sync"
	"time"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/instances"
	"github.com/spectralseg/spectralseg/segment/internal/label"
	"github.com/spectralseg/spectralseg/segment/internal/ncut"
	"github.com/spectralseg/spectralseg/segment/internal/refine"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/internal/walker"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// instanceResolution is the side of a node, in pixels, up to which the instance network has labelled about every pixel. An outline
// there is not moved by colour, which a halo or a stain would mislead.
const instanceResolution = 1.3

// An Analysis holds the costly part of segmenting one picture: its graph, and the eigenvectors found so far.
// It is safe for concurrent use. It goes on reading the picture, which must not change meanwhile.
type Analysis struct {
	picture *raster.Picture
	opts    pixelgraph.Options // without the region of interest
	graph   *pixelgraph.Graph
	refiner *refine.Refiner
	times   Times // of the work that every cut stands on

	regions   *regions.Labeller
	instances *instances.Labeller
	walker    *walker.Walker
	recursive func() *ncut.Labeller
	// asRegions serves the methods that make regions, where the classifier chose instances.
	asRegions *label.Cache[struct{}, *Analysis]
}

// Analyze builds the graph of img and finds the eigenvectors for up to 12 segments. It reads img as [Image] does.
func Analyze(ctx context.Context, img image.Image, opts pixelgraph.Options) (*Analysis, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	a, err := newAnalysis(ctx, img, opts, nil)
	if err != nil {
		return nil, err
	}
	labeller, request := a.route(CutOptions{K: 1})
	if _, err := labeller.Label(ctx, request); err != nil {
		return nil, fault.In("segment", "%w", err)
	}
	return a, nil
}

// newAnalysis builds the graph, unless the markers, which may be nil, would make that work in vain.
func newAnalysis(ctx context.Context, img image.Image, opts pixelgraph.Options, markers *mask.Mask) (*Analysis, error) {
	start := time.Now()
	picture, err := raster.New(img, opts.ROI)
	if err == nil {
		err = checkMarkers(markers, picture)
	}
	if err != nil {
		return nil, fault.In("segment", "%w", err)
	}
	opts.ROI = nil // the picture already leaves those pixels out
	a := &Analysis{picture: picture, opts: opts, asRegions: label.NewCache[struct{}, *Analysis]()}
	if a.graph, err = pixelgraph.Build(ctx, picture, opts); err != nil {
		return nil, fault.In("segment", "%w", err)
	}
	a.times.Graph, a.times.Features = time.Since(start), a.graph.FeatureTime
	if a.refiner, err = refine.New(ctx, picture, a.graph.Bounds, len(a.graph.Vertex), opts.Gray); err != nil {
		return nil, fault.In("segment", "%w", err)
	}
	if f := a.graph.Field; f != nil && !slices.Contains(f.Roles, pixelgraph.Line) {
		a.refiner.Resolved = instanceResolution
	}
	a.times.Refine = time.Since(start) - a.times.Graph
	g := a.graph
	a.regions, a.instances, a.walker = regions.NewLabeller(g), instances.NewLabeller(g), walker.New(g, picture, opts.Gray)
	a.recursive = sync.OnceValue(func() *ncut.Labeller { return ncut.NewLabeller(g.Weights, g.Hubs, g.Order()) })
	return a, nil
}

// Cut returns what [Image] would for the same options. A cut that needs more eigenvectors than are at hand finds
// them, and leaves them for later cuts.
//
// The result's Times include the shared work that it stands on. Its Mask is its own; its graph, eigenpairs and clusters are
// shared with other results, and must not be changed.
func (a *Analysis) Cut(ctx context.Context, opts CutOptions) (*Result, error) {
	if err := opts.check(a.opts); err != nil {
		return nil, err
	}
	result, err := a.cut(ctx, opts)
	if err != nil {
		return nil, fault.In("segment", "%w", err)
	}
	return result, nil
}

// nodes counts the vertices that are nodes.
func (a *Analysis) nodes() int { return a.graph.Weights.Size() - a.graph.Hubs }
