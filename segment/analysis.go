package segment

import (
	"context"
	"fmt"
	"image"
	"time"

	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/refine"
	"github.com/spectralseg/spectralseg/segment/internal/regions"
	"github.com/spectralseg/spectralseg/segment/mask"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

// An Analysis holds the costly part of segmenting one picture: its graph, and the eigenvectors found so far.
// It is safe for concurrent use. It goes on reading the picture, which must not change meanwhile.
type Analysis struct {
	picture  *raster.Picture
	gray     bool
	hasModel bool
	graph    *pixelgraph.Graph
	refiner  *refine.Refiner
	times    Times // of the work that every cut stands on

	// What cuts have computed for later ones to use. A channel is the lock, so that waiting for it can be cancelled.
	lock       chan struct{}
	embeddings map[int]timed[*spectral.Embedding] // by the number of eigenvectors
	fragments  map[fragmentsKey]timed[*regions.Map]
	fields     map[struct{}]timed[fieldStudy]
	whole      *piece // with the halves that recursive cuts have needed
}

// timed is a result with the time that it took.
type timed[T any] struct {
	value T
	took  time.Duration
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
	if a.graph.Field != nil {
		_, err = a.studyField(ctx)
	} else {
		_, err = a.embedding(ctx, regions.PlanFor(CutOptions{}.expected()).Vectors)
	}
	if err != nil {
		return nil, fmt.Errorf("segment: %w", err)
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
		return nil, fmt.Errorf("segment: %w", err)
	}
	a := &Analysis{
		picture: picture, gray: opts.Gray, hasModel: opts.Model != nil, fields: map[struct{}]timed[fieldStudy]{}, lock: make(chan struct{}, 1),
		embeddings: map[int]timed[*spectral.Embedding]{}, fragments: map[fragmentsKey]timed[*regions.Map]{},
	}
	opts.ROI = nil // the picture already leaves those pixels out
	if a.graph, err = pixelgraph.Build(ctx, picture, opts); err != nil {
		return nil, fmt.Errorf("segment: %w", err)
	}
	a.times.Graph, a.times.Features = time.Since(start), a.graph.FeatureTime
	if a.refiner, err = refine.New(ctx, picture, a.graph.Bounds, len(a.graph.Vertex), opts.Gray); err != nil {
		return nil, fmt.Errorf("segment: %w", err)
	}
	a.times.Refine = time.Since(start) - a.times.Graph
	return a, nil
}

// Cut returns what [Image] would for the same options. A cut that needs more eigenvectors than are at hand finds
// them, and leaves them for later cuts.
//
// The result's Times include the shared work that it stands on. Its Mask is its own; its graph and eigenpairs are
// shared with other results, and must not be changed.
func (a *Analysis) Cut(ctx context.Context, opts CutOptions) (*Result, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	c := cut{Analysis: a, Result: Result{Graph: a.graph, Times: a.times}, opts: opts}
	if err := c.run(ctx); err != nil {
		return nil, fmt.Errorf("segment: %w", err)
	}
	result := c.Result // a pointer into c would keep the whole analysis alive
	return &result, nil
}

// locked runs work while no other cut touches what the analysis has stored.
func (a *Analysis) locked(ctx context.Context, work func() error) error {
	select {
	case a.lock <- struct{}{}:
		defer func() { <-a.lock }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// remember returns store[key], which it computes if that has not been done.
func remember[K comparable, V any](ctx context.Context, a *Analysis, store map[K]timed[V], key K, compute func() (V, error)) (timed[V], error) {
	const mostKept = 8 // a caller may try any number of seeds
	var result timed[V]
	err := a.locked(ctx, func() (err error) {
		var known bool
		if result, known = store[key]; known {
			return nil
		}
		start := time.Now()
		if result.value, err = compute(); err != nil {
			return err
		}
		if result.took = time.Since(start); len(store) == mostKept {
			clear(store)
		}
		store[key] = result
		return nil
	})
	return result, err
}

func (a *Analysis) embedding(ctx context.Context, vectors int) (timed[*spectral.Embedding], error) {
	return remember(ctx, a, a.embeddings, vectors, func() (*spectral.Embedding, error) { return regions.Embed(ctx, a.graph, vectors) })
}

// cells counts the vertices that are cells.
func (a *Analysis) cells() int { return a.graph.Weights.Size() - a.graph.Hubs }
