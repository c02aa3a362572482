package segment

import (
	"context"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

func (a *Analysis) cut(ctx context.Context, opts CutOptions) (*Result, error) {
	if err := checkMarkers(opts.Markers, a.picture); err != nil {
		return nil, err
	}
	// A few markers are no count, and so tip a close choice to regions.
	const fewMarkers = 12
	if a.graph.Field != nil && (opts.Method != Spectral || a.graph.Unsure && opts.Markers != nil && opts.Markers.Segments() <= fewMarkers) {
		other, _, err := a.asRegions.Get(ctx, struct{}{}, new(time.Duration), func() (*Analysis, error) {
			graph := a.opts
			graph.Mode = pixelgraph.Regions
			return newAnalysis(ctx, a.picture, graph, nil)
		})
		if err != nil {
			return nil, err
		}
		return other.cut(ctx, opts)
	}
	start := time.Now()
	labeller, request := a.route(opts)
	l, err := labeller.Label(ctx, request)
	if err != nil {
		return nil, err
	}
	r := &Result{Mode: a.graph.Mode(), Instances: l.Instances, Graph: a.graph, Eigenvalues: l.Pairs.Values, Eigenvectors: l.Pairs.Vectors, Times: a.times}
	r.Embedding, r.Clusters = l.Embedding, l.Clusters
	r.Times.Eigen, r.Times.Cluster, start = l.Eigen, time.Since(start)+l.Reused-l.Eigen, time.Now()

	if r.Mask, err = a.refiner.Upsample(ctx, nodeLabels(a.graph, l.Labels[:a.nodes()])); err != nil {
		return nil, err
	}
	if opts.Markers != nil {
		stamp(r.Mask, opts.Markers)
	} else {
		r.Background = sortByArea(r.Mask, l.Background)
	}
	a.remark(r, opts, l)
	r.Times.Refine += time.Since(start)
	return r, nil
}

// nodeLabels gives each node its vertex's label, or that of the nearest vertex.
func nodeLabels(g *pixelgraph.Graph, labels []int) *mask.Mask {
	m := mask.New(g.Width, g.Height)
	for node, v := range g.Vertex {
		if v >= 0 {
			m.Labels[node] = uint16(labels[v] + 1)
		}
	}
	if len(labels) < len(g.Vertex) {
		lattice.Spread(g.Width, g.Height, func(node int) bool { return g.Vertex[node] >= 0 }, func(to, from int) { m.Labels[to] = m.Labels[from] })
	}
	return m
}

// sortByArea renumbers the segments, and returns what has become of some of a labelling's.
func sortByArea(m *mask.Mask, labels []int) (renamed []int) {
	var pixels []int
	for _, label := range labels {
		if i := slices.Index(m.Labels, uint16(label+1)); i >= 0 {
			pixels = append(pixels, i)
		}
	}
	m.SortByArea()
	for _, i := range pixels {
		renamed = append(renamed, int(m.Labels[i]))
	}
	slices.Sort(renamed)
	return renamed
}
