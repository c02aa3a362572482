package segment

import (
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Refine is the last step of a cut, for labels found some other way. nodes gives every node of [Result.Graph] a label
// above 0. The result has the picture's size, outlines that follow its edges, and label 0 at the pixels left out.
func (a *Analysis) Refine(ctx context.Context, nodes *mask.Mask) (*mask.Mask, error) {
	if g := a.graph; nodes == nil || nodes.Width != g.Width || nodes.Height != g.Height || len(nodes.Labels) != len(g.Vertex) {
		return nil, fault.In("segment", "the labels are not those of the graph's %d x %d cells", g.Width, g.Height)
	}
	if slices.Contains(nodes.Labels, 0) {
		return nil, fault.In("segment", "a cell has no label")
	}
	m, err := a.refiner.Upsample(ctx, nodes)
	if err != nil {
		return nil, fault.In("segment", "%w", err)
	}
	return m, nil
}

// Correct returns a copy of m in which a segment, which may be new, has taken the area that a stroke means. strokes has
// the segment's label at the stroke's pixels, any other label at pixels that must stay as they are, and 0 elsewhere.
// Only the segments that the stroke crosses lose pixels, and their other outlines stay exactly where they were.
func (a *Analysis) Correct(ctx context.Context, m, strokes *mask.Mask, label uint16) (*mask.Mask, error) {
	fits := func(m *mask.Mask) bool {
		return m != nil && m.Width == a.picture.Width && m.Height == a.picture.Height && len(m.Labels) == m.Width*m.Height
	}
	if !fits(m) || !fits(strokes) || label == 0 {
		return nil, fault.In("segment", "a correction needs a label above 0, and masks of %d x %d pixels", a.picture.Width, a.picture.Height)
	}
	corrected, err := a.walker.Correct(ctx, m, strokes, label, a.refiner)
	if err != nil {
		return nil, fault.In("segment", "%w", err)
	}
	return corrected, nil
}
