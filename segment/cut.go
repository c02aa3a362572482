package segment

import (
	"context"
	"time"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// A cut is one call of Analysis.Cut under way.
type cut struct {
	*Analysis
	Result
	opts     CutOptions
	lapStart time.Time
}

// lap adds the time since the last lap to a stage.
func (c *cut) lap(stage *time.Duration) { c.credit(stage, time.Since(c.lapStart)) }

// credit ends a lap of shared work, which counts for the time that it took when it was done.
func (c *cut) credit(stage *time.Duration, took time.Duration) {
	*stage, c.lapStart = *stage+took, time.Now()
}

func (c *cut) run(ctx context.Context) error {
	c.lapStart = time.Now()
	if err := checkMarkers(c.opts.Markers, c.picture); err != nil {
		return err
	}
	labels, err := c.labelVertices(ctx)
	if err != nil {
		return err
	}
	c.lap(&c.Times.Cluster)

	if c.Mask, err = c.refiner.Upsample(ctx, cellLabels(c.Graph, labels[:c.cells()])); err != nil {
		return err
	}
	if c.opts.Markers != nil {
		stamp(c.Mask, c.opts.Markers)
	} else {
		c.Mask.SortByArea()
		c.explainShortfall()
	}
	if c.Graph.Field != nil {
		c.explainField()
	}
	c.lap(&c.Times.Refine)
	return nil
}

// labelVertices returns each vertex's label, less one. It may leave out the hubs.
func (c *cut) labelVertices(ctx context.Context) ([]int, error) {
	switch {
	case c.opts.Markers != nil:
		return c.walk(ctx)
	case c.Graph.Field != nil:
		return c.cutField(ctx)
	case c.opts.Method == Recursive:
		return c.cutRecursively(ctx)
	default:
		return c.cluster(ctx)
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
