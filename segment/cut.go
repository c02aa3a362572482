package segment

import (
	"context"
	"time"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func (a *Analysis) cut(ctx context.Context, opts CutOptions) (*Result, error) {
	if err := checkMarkers(opts.Markers, a.picture); err != nil {
		return nil, err
	}
	start := time.Now()
	labeller, request := a.route(opts)
	l, err := labeller.Label(ctx, request)
	if err != nil {
		return nil, err
	}
	r := &Result{Graph: a.graph, Eigenvalues: l.Pairs.Values, Eigenvectors: l.Pairs.Vectors, Times: a.times}
	r.Times.Eigen, r.Times.Cluster, start = l.Eigen, time.Since(start)+l.Reused-l.Eigen, time.Now()

	if r.Mask, err = a.refiner.Upsample(ctx, cellLabels(a.graph, l.Labels[:a.cells()])); err != nil {
		return nil, err
	}
	if opts.Markers != nil {
		stamp(r.Mask, opts.Markers)
	} else {
		r.Mask.SortByArea()
	}
	r.Notes = a.notes(opts, l, r.Mask)
	r.Times.Refine += time.Since(start)
	return r, nil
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
