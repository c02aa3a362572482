// Package segment splits a picture into the regions a person would draw.
//
// [Image] shrinks the picture to a graph, finds the low eigenvectors of its normalized Laplacian, groups the
// vertices by them, and carries the groups back to the picture's pixels.
package segment

import (
	"context"
	"fmt"
	"image"
	"time"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/internal/refine"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A Result is a segmentation with its evidence.
type Result struct {
	// Mask has the picture's size. Its labels are 1, 2, ... by falling area, or else those of the markers,
	// and 0 for pixels left out.
	Mask *mask.Mask
	// Notes are remarks for the user, such as why there are fewer segments than asked.
	Notes []string
	// Graph is the graph that was solved.
	Graph *pixelgraph.Graph
	// Eigenvalues are the lowest of the graph's normalized Laplacian, ascending from zero. Markers need none.
	Eigenvalues []float64
	// Eigenvectors holds a unit vector for each eigenvalue, with an entry for each of the graph's vertices.
	Eigenvectors [][]float64
	// Times says where the time went.
	Times Times
}

// Times holds the duration of each stage.
type Times struct {
	// Graph covers shrinking the picture and weighing the edges.
	Graph time.Duration
	// Eigen covers ordering, factoring and iterating, or solving for the markers' potentials.
	Eigen time.Duration
	// Cluster covers the way from eigenvectors to a label for each vertex.
	Cluster time.Duration
	// Refine covers the way from there to a label for each pixel.
	Refine time.Duration
}

// Image segments img, and leaves it unchanged. Fully transparent pixels are left out.
// A picture of more than 8 bits a sample is first stretched over the range that it really uses.
func Image(ctx context.Context, img image.Image, opts Options) (*Result, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	r := run{Options: opts, lapStart: time.Now()}
	if err := r.segment(ctx, img); err != nil {
		return nil, fmt.Errorf("segment: %w", err)
	}
	return &r.Result, nil
}

// A run is one segmentation under way.
type run struct {
	Result
	Options  Options
	picture  *raster.Picture
	lapStart time.Time
}

// lap adds the time since the last lap to a stage.
func (r *run) lap(stage *time.Duration) {
	now := time.Now()
	*stage, r.lapStart = *stage+now.Sub(r.lapStart), now
}

func (r *run) segment(ctx context.Context, img image.Image) (err error) {
	opts := r.Options
	img = raster.Stretch(img, opts.Graph.ROI)
	if r.picture, err = raster.New(img, opts.Graph.ROI); err != nil {
		return err
	}
	if err := checkMarkers(opts.Markers, r.picture); err != nil {
		return err
	}
	if r.Graph, err = pixelgraph.Build(ctx, img, opts.Graph); err != nil {
		return err
	}
	r.lap(&r.Times.Graph)

	labels, err := r.labelVertices(ctx)
	if err != nil {
		return err
	}
	r.lap(&r.Times.Cluster)

	if r.Mask, err = refine.Upsample(ctx, cellLabels(r.Graph, labels), r.picture, r.Graph.Bounds, opts.Graph.Gray); err != nil {
		return err
	}
	if opts.Markers != nil {
		stamp(r.Mask, opts.Markers)
	} else {
		r.Mask.SortByArea()
		r.explainShortfall()
	}
	r.lap(&r.Times.Refine)
	return nil
}

// labelVertices returns each vertex's label, less one.
func (r *run) labelVertices(ctx context.Context) ([]int, error) {
	switch {
	case r.Options.Markers != nil:
		return r.walk(ctx)
	case r.Options.Method == Recursive:
		return r.cutRecursively(ctx)
	default:
		return r.cluster(ctx)
	}
}

// cellLabels gives each cell its vertex's label, or that of the nearest vertex.
func cellLabels(g *pixelgraph.Graph, labels []int) *mask.Mask {
	m := mask.New(g.Width, g.Height)
	for cell, v := range g.Vertex {
		if v >= 0 {
			m.Labels[cell] = uint16(labels[v] + 1)
		}
	}
	if len(labels) < len(g.Vertex) {
		lattice.Spread(g.Width, g.Height, func(cell int) bool { return g.Vertex[cell] >= 0 }, func(to, from int) { m.Labels[to] = m.Labels[from] })
	}
	return m
}
