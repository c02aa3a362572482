package segment

import (
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Refine is the last step of a cut, for labels found some other way. cells gives every cell of [Result.Graph] a label
// above 0. The result has the picture's size, outlines that follow its edges, and label 0 at the pixels left out.
func (a *Analysis) Refine(ctx context.Context, cells *mask.Mask) (*mask.Mask, error) {
	if g := a.graph; cells == nil || cells.Width != g.Width || cells.Height != g.Height || len(cells.Labels) != len(g.Vertex) {
		return nil, fault.In("segment", "the labels are not those of the graph's %d x %d cells", g.Width, g.Height)
	}
	if slices.Contains(cells.Labels, 0) {
		return nil, fault.In("segment", "a cell has no label")
	}
	m, err := a.refiner.Upsample(ctx, cells)
	if err != nil {
		return nil, fault.In("segment", "%w", err)
	}
	return m, nil
}
