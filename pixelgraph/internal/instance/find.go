package instance

import (
	"cmp"
	"context"
	"image"
	"slices"
)

// A Search says what is known beforehand.
type Search struct {
	// Diameter is a typical instance's width in pixels. With 0 it is estimated, and far larger and smaller ones are sought too.
	Diameter float64
	// Grid, if not zero, is the one that the result must have.
	Grid image.Point
	// Reserve is called before memory is taken for a grid.
	Reserve func(grid image.Point) error
}

// Found is the outcome of a search.
type Found struct {
	*Labelling
	Diameter float64 // as given, or else the median width in pixels, or 0 if there are no instances
	Cramped  bool    // The instances are too few nodes across, and a finer grid is possible.
}

// Find labels the picture's instances.
func (p Picture) Find(ctx context.Context, s Search) (f Found, err error) {
	finest := 1.0
	if s.Grid != (image.Point{}) {
		finest = p.nodeSide(s.Grid.X * s.Grid.Y)
	}
	pass := func(side float64) (*Labelling, error) {
		grid := p.grid(side)
		if s.Grid != (image.Point{}) && (grid.X >= s.Grid.X || grid.Y >= s.Grid.Y) {
			grid = s.Grid
		}
		if err := s.Reserve(image.Pt(max(grid.X, s.Grid.X), max(grid.Y, s.Grid.Y))); err != nil {
			return nil, err
		}
		m, err := p.mark(ctx, grid, image.Rectangle{Max: grid})
		if err != nil {
			return nil, err
		}
		return m.divide(), nil
	}
	width := s.Diameter
	if width > 0 {
		f.Labelling, err = pass(p.sideFor(width))
	} else {
		f.Labelling, width, err = p.atEveryScale(ctx, pass, finest)
	}
	if err != nil {
		return f, err
	}
	side := p.nodeSide(len(f.labels))
	f.Diameter, f.Cramped = cmp.Or(s.Diameter, side*f.medianWidth()), side > 1.2 && width/side < crampedWidth
	if s.Grid.X*s.Grid.Y > len(f.labels) {
		f.Labelling = f.enlarged(s.Grid)
	}
	return f, nil
}

// atEveryScale labels the picture at the scale of its commonest instances, whose width it also returns. It takes finer
// grids while that has overlooked many, and adds from coarser ones the instances that are too large.
func (p Picture) atEveryScale(ctx context.Context, pass func(side float64) (*Labelling, error), finest float64) (l *Labelling, width float64, err error) {
	probes, err := p.probes(ctx)
	if err != nil {
		return nil, 0, err
	}
	width = cmp.Or(commonestWidth(probes), idealWidth*p.nodeSide(probeNodes))
	for side := max(p.sideFor(width), finest); ; {
		if l, err = pass(side); err != nil {
			return nil, 0, err
		}
		count, small := l.overlooked(probes, side)
		finer := max(p.sideFor(1.5*small), finest)
		if count < 2 || finer > side/1.4 {
			return l, width, p.addCoarser(l, side, pass)
		}
		side = finer
	}
}

// addCoarser adds to a labelling the instances that are too large for it, from as many coarser ones as that takes.
func (p Picture) addCoarser(l *Labelling, side float64, pass func(side float64) (*Labelling, error)) error {
	const step = 3
	if side > p.coarsest()/1.5 {
		return nil
	}
	side = min(step*side, p.coarsest())
	coarse, err := pass(side)
	if err == nil {
		err = p.addCoarser(coarse, side, pass)
	}
	if err == nil {
		l.addLarge(coarse)
	}
	return err
}

func (l *Labelling) medianWidth() float64 {
	widths := slices.DeleteFunc(slices.Sorted(slices.Values(l.widths)), func(width float32) bool { return width == 0 })
	if len(widths) == 0 {
		return 0
	}
	return float64(widths[len(widths)/2])
}
