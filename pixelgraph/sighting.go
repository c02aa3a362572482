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

// How many nodes across a typical instance is.
const (
	idealInstance   = 9
	largestInstance = 14 // that the spotter is shown
	thriftyInstance = 5  // where the ideal takes more than plentyNodes
	crampedInstance = 3.5
)

const (
	plentyNodes, mostNodes = 600_000, 6_000_000
	fieldBytes             = 220 // for each node
)

// thinLine is the width, in nodes, below which a line may have gaps.
const thinLine = 1.7

// usualDoubt is the most that the spotter shows in true fields, as a rule.
const usualDoubt = 0.52

// gridFor returns the grid that suits instances of the given size, in pixels.
func (v view) gridFor(instanceSize float64) image.Point {
	withNodes := func(count float64) float64 { return v.nodeSide(image.Pt(int(count), 1)) }
	side := min(instanceSize/idealInstance, max(withNodes(DefaultSize*DefaultSize), instanceSize/largestInstance))
	side = max(side, min(withNodes(plentyNodes), instanceSize/thriftyInstance), withNodes(mostNodes))
	return v.grid(int(math.Round(withNodes(1) / side)))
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
	if need := int64(grid.X) * int64(grid.Y) * fieldBytes; need > plentyNodes*fieldBytes && need > memory.Available() {
		return s, fault.In("pixelgraph", "a field of %d x %d cells %w; set a smaller size", grid.X, grid.Y, &memory.Shortage{Need: need, Have: memory.Available()})
	}
	quarters, err := v.samples(ctx, grid)
	if err != nil {
		return s, err
	}
	s.vertex, s.colors = quarters.nodes()
	if spotted.X < grid.X && spotted.Y < grid.Y {
		if quarters, err = v.samples(ctx, spotted); err != nil {
			return s, err
		}
	}
	if s.marks, err = field.Spot(ctx, quarters.onPlainBackground(), quarters.width/2, quarters.height/2); err != nil {
		return s, err
	}
	s.doubt, s.marks = s.marks.Doubt(), s.marks.Enlarged(grid.X, grid.Y)
	s.pieces = s.marks.Divide(s.colors, func(node int) bool { return s.vertex[node] >= 0 })
	return s, ctx.Err()
}

func (v view) instanceGraph(ctx context.Context, opts Options) (*Graph, error) {
	probability, instanceSize, err := v.survey(ctx)
	if err != nil {
		return nil, err
	}
	var s sighting
	if opts.Size == 0 {
		s, instanceSize, err = v.bestSighting(ctx, instanceSize)
	} else {
		s, err = v.sight(ctx, v.grid(opts.Size), v.grid(int(v.nodeSide(image.Pt(1, 1))*largestInstance/instanceSize)+1))
	}
	if err != nil {
		return nil, err
	}
	side := v.nodeSide(image.Pt(s.marks.Width, s.marks.Height))
	cramped := side > 1.2 && instanceSize/side < crampedInstance
	if opts.Mode == Auto && (!s.hasInstancesOnBackground() || s.isTexture() || !cramped && !s.bearsOut(probability)) {
		return v.regionGraph(ctx, opts)
	}
	g, err := s.graph(ctx, v.bounds)
	g.Field.Cramped = cramped
	return g, err
}

// bestSighting looks at the scale of the surveyor's guess, and once more if that seems wrong. It returns the instances' size.
func (v view) bestSighting(ctx context.Context, guess float64) (s sighting, instanceSize float64, err error) {
	const tolerance, closer = 1.4, 3
	grid := v.gridFor(guess)
	if s, err = v.sight(ctx, grid, grid); err != nil {
		return s, 0, err
	}
	switch instances, lines := s.pieces.Area(field.Thing), s.pieces.Area(field.Line); {
	case lines > instances && s.pieces.LineWidth < thinLine:
		instanceSize = guess / thinLine
	case s.doubt > usualDoubt: // clumps may have been taken for instances
		instanceSize = guess / closer
	case instances > lines:
		instanceSize = s.pieces.InstanceSize() * v.nodeSide(grid)
	default:
		return s, guess, nil
	}
	other := v.gridFor(instanceSize)
	if change := v.nodeSide(other) / v.nodeSide(grid); max(change, 1/change) < tolerance {
		return s, guess, nil
	}
	second, err := v.sight(ctx, other, other)
	if err != nil || second.doubt > usualDoubt {
		return s, guess, err
	}
	return second, instanceSize, nil
}

func (s sighting) graph(ctx context.Context, bounds image.Rectangle) (g *Graph, err error) {
	nodes := len(s.vertex)
	g = &Graph{
		Width: s.marks.Width, Height: s.marks.Height, Bounds: bounds, Vertex: s.vertex, Colors: s.colors,
		Contours: make([]Sides, nodes), Subject: make([]float32, nodes), Field: &Field{Piece: make([]int32, 0, nodes)},
	}
	for node, mark := range s.marks.Nodes {
		g.Contours[node], g.Subject[node] = Sides{mark.Right, mark.Down}, min(mark.Thing+mark.Line, 1)
		if s.vertex[node] >= 0 {
			g.Field.Piece = append(g.Field.Piece, s.pieces.Of[node])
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
		for node := lo; node < hi; node++ {
			outlines := [2]float32{s.marks.Nodes[node].Right, s.marks.Nodes[node].Down}
			for side, beyond := range [2]int{node + 1, node + s.marks.Width} {
				if weights[node][side] = affinity.Floor; beyond < len(weights) && s.pieces.Of[node] == s.pieces.Of[beyond] {
					difference := math.Sqrt(float64(cielab.SquaredDistance(s.colors[node], s.colors[beyond])))
					weights[node][side] = max(math.Exp(-float64(outlines[side])/contourScale-difference/colorScale), weakest)
				}
			}
		}
	})
	return weights
}

func (s sighting) hasInstancesOnBackground() bool {
	const leastBackground = 0.2
	covered, background := s.pieces.Area(field.Thing)+s.pieces.Area(field.Line), s.pieces.Area(field.Ground)
	return covered > 0 && float64(background) >= leastBackground*float64(background+covered)
}

// isTexture reports whether the instances are tiny and have no background between them, like the checks of a cloth.
func (s sighting) isTexture() bool {
	const packed, tiny = 0.5, 7
	return s.pieces.Packing > packed && s.pieces.InstanceSize() < tiny
}

// bearsOut reports whether the surveyor's probability of a field outweighs the spotter's doubt.
func (s sighting) bearsOut(probability float64) bool {
	const doubtWeight = 22
	odds := func(probability float64) float64 { return math.Log(probability / (1 - probability)) }
	return odds(min(probability, 0.9999)) >= odds(sureField)+doubtWeight*(s.doubt-usualDoubt)
}
