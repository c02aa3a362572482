package pixelgraph

import (
	"context"
	"image"
	"math"

	"github.com/spectralseg/spectralseg/internal/cielab"
	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/memory"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/affinity"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/field"
)

// How many cells across a typical thing is.
const (
	idealThing   = 9
	largestThing = 14 // that the spotter is shown
	thriftyThing = 5  // where the ideal takes more than plentyCells
	crampedThing = 3.5
)

const (
	plentyCells, mostCells = 600_000, 6_000_000
	fieldBytes             = 220 // for each cell
)

// thinLine is the width, in cells, below which a line may have gaps.
const thinLine = 1.7

// usualDoubt is the most that the spotter shows in true fields, as a rule.
const usualDoubt = 0.52

// gridFor returns the grid that suits things of the given size, in pixels.
func (v view) gridFor(thingSize float64) image.Point {
	withCells := func(count float64) float64 { return v.cellSide(image.Pt(int(count), 1)) }
	side := min(thingSize/idealThing, max(withCells(DefaultSize*DefaultSize), thingSize/largestThing))
	side = max(side, min(withCells(plentyCells), thingSize/thriftyThing), withCells(mostCells))
	return v.grid(int(math.Round(withCells(1) / side)))
}

// A sighting is what the spotter finds on one grid.
type sighting struct {
	marks  *field.Marks
	pieces *field.Pieces
	doubt  float64
	vertex []int32
	colors [][3]float32
}

// sight finds the pieces on a grid. The spotter works on another, if that is coarser.
func (v view) sight(ctx context.Context, grid, spotted image.Point) (s sighting, err error) {
	if need := int64(grid.X) * int64(grid.Y) * fieldBytes; need > plentyCells*fieldBytes && need > memory.Available() {
		return s, fault.In("pixelgraph", "a field of %d x %d cells %w; set a smaller size", grid.X, grid.Y, &memory.Shortage{Need: need, Have: memory.Available()})
	}
	quarters, err := v.samples(ctx, grid)
	if err != nil {
		return s, err
	}
	s.vertex, s.colors = quarters.cells()
	if spotted.X < grid.X && spotted.Y < grid.Y {
		if quarters, err = v.samples(ctx, spotted); err != nil {
			return s, err
		}
	}
	if s.marks, err = field.Spot(ctx, quarters.onPlainGround(), quarters.width/2, quarters.height/2); err != nil {
		return s, err
	}
	s.doubt, s.marks = s.marks.Doubt(), s.marks.Enlarged(grid.X, grid.Y)
	s.pieces = s.marks.Divide(s.colors, func(cell int) bool { return s.vertex[cell] >= 0 })
	return s, ctx.Err()
}

func (v view) instanceGraph(ctx context.Context, opts Options) (*Graph, error) {
	chance, thingSize, err := v.survey(ctx)
	if err != nil {
		return nil, err
	}
	var s sighting
	if opts.Size == 0 {
		s, thingSize, err = v.bestSighting(ctx, thingSize)
	} else {
		s, err = v.sight(ctx, v.grid(opts.Size), v.grid(int(v.cellSide(image.Pt(1, 1))*largestThing/thingSize)+1))
	}
	if err != nil {
		return nil, err
	}
	side := v.cellSide(image.Pt(s.marks.Width, s.marks.Height))
	cramped := side > 1.2 && thingSize/side < crampedThing
	if opts.Mode == Auto && (!s.hasThingsOnGround() || s.isTexture() || !cramped && !s.bearsOut(chance)) {
		return v.regionGraph(ctx, opts)
	}
	g, err := s.graph(ctx, v.bounds)
	g.Field.Cramped = cramped
	return g, err
}

// bestSighting looks at the scale of the surveyor's guess, and once more if that seems wrong. It returns the things' size.
func (v view) bestSighting(ctx context.Context, guess float64) (s sighting, thingSize float64, err error) {
	const tolerance, closer = 1.4, 3
	grid := v.gridFor(guess)
	if s, err = v.sight(ctx, grid, grid); err != nil {
		return s, 0, err
	}
	switch things, lines := s.pieces.Area(field.Thing), s.pieces.Area(field.Line); {
	case lines > things && s.pieces.LineWidth < thinLine:
		thingSize = guess / thinLine
	case s.doubt > usualDoubt: // clumps may have been taken for things
		thingSize = guess / closer
	case things > lines:
		thingSize = s.pieces.ThingSize() * v.cellSide(grid)
	default:
		return s, guess, nil
	}
	other := v.gridFor(thingSize)
	if change := v.cellSide(other) / v.cellSide(grid); max(change, 1/change) < tolerance {
		return s, guess, nil
	}
	second, err := v.sight(ctx, other, other)
	if err != nil || second.doubt > usualDoubt {
		return s, guess, err
	}
	return second, thingSize, nil
}

func (s sighting) graph(ctx context.Context, bounds image.Rectangle) (g *Graph, err error) {
	cells := len(s.vertex)
	g = &Graph{
		Width: s.marks.Width, Height: s.marks.Height, Bounds: bounds, Vertex: s.vertex, Colors: s.colors,
		Contours: make([]Sides, cells), Subject: make([]float32, cells), Field: &Field{Piece: make([]int32, 0, cells)},
	}
	for cell, mark := range s.marks.Cells {
		g.Contours[cell], g.Subject[cell] = Sides{mark.Right, mark.Down}, min(mark.Thing+mark.Line, 1)
		if s.vertex[cell] >= 0 {
			g.Field.Piece = append(g.Field.Piece, s.pieces.Of[cell])
		}
	}
	for _, role := range s.pieces.Roles {
		g.Field.Roles = append(g.Field.Roles, Role(role))
	}
	g.Weights, err = affinity.Lattice(ctx, g.Width, g.Vertex, s.sideWeights())
	return g, err
}

// sideWeights parts the pieces. Within one, contours and colours still guide markers and further cuts.
func (s sighting) sideWeights() [][2]float64 {
	const contourScale, colorScale, weakest = 0.1, 4, 1e-3
	weights := make([][2]float64, len(s.vertex))
	parallel.Ranges(len(weights), 4096, func(lo, hi int) {
		for cell := lo; cell < hi; cell++ {
			outlines := [2]float32{s.marks.Cells[cell].Right, s.marks.Cells[cell].Down}
			for side, beyond := range [2]int{cell + 1, cell + s.marks.Width} {
				if weights[cell][side] = affinity.Floor; beyond < len(weights) && s.pieces.Of[cell] == s.pieces.Of[beyond] {
					difference := math.Sqrt(float64(cielab.SquaredDistance(s.colors[cell], s.colors[beyond])))
					weights[cell][side] = max(math.Exp(-float64(outlines[side])/contourScale-difference/colorScale), weakest)
				}
			}
		}
	})
	return weights
}

func (s sighting) hasThingsOnGround() bool {
	const leastGround = 0.2
	covered, ground := s.pieces.Area(field.Thing)+s.pieces.Area(field.Line), s.pieces.Area(field.Ground)
	return covered > 0 && float64(ground) >= leastGround*float64(ground+covered)
}

// isTexture reports whether the things are tiny and have no ground between them, like the checks of a cloth.
func (s sighting) isTexture() bool {
	const packed, tiny = 0.5, 7
	return s.pieces.Packing > packed && s.pieces.ThingSize() < tiny
}

// bearsOut reports whether the surveyor's chance of a field outweighs the spotter's doubt.
func (s sighting) bearsOut(chance float64) bool {
	const doubtWeight = 22
	odds := func(chance float64) float64 { return math.Log(chance / (1 - chance)) }
	return odds(min(chance, 0.9999)) >= odds(sureField)+doubtWeight*(s.doubt-usualDoubt)
}
