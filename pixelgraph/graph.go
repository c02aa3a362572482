// Package pixelgraph turns a picture into a sparse graph whose weights say how alike nearby parts of it are.
//
// The picture is shrunk by area averaging to a grid of nodes, and each node becomes a vertex.
package pixelgraph

import (
	"context"
	"image"
	"math"
	"slices"
	"time"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse"
)

// ErrNoPixels reports a picture all of whose pixels are left out.
var ErrNoPixels = fault.In("pixelgraph", "every pixel is transparent or outside the region of interest")

// A Graph is a picture as a weighted graph. The node in column x and row y has the index y*Width + x.
type Graph struct {
	// Width and Height count the nodes.
	Width, Height int
	// Bounds is the part of the picture that the nodes divide evenly: the smallest rectangle around the
	// pixels that are kept, measured from the picture's top left corner.
	Bounds image.Rectangle
	// Vertex gives each node's vertex, or -1 for a node all of whose pixels are left out.
	// Vertices are numbered in the order of their nodes.
	Vertex []int32
	// Colors gives each node's mean colour as CIE L*, a*, b*.
	Colors [][3]float32
	// Contours gives the contours at each node. Like Subject and Features, it is nil unless the affinity is Contour.
	Contours []Sides
	// Subject is the foreground map: the probability that each node belongs to a salient object.
	Subject []float32
	// Features gives each node a vector, which is close to those of nodes that show the same thing. The nodes of
	// one patch share theirs. Its length and coordinates may differ between releases.
	Features [][]float32
	// Weights holds the affinity of each pair of vertices. Between two nodes it is above 0 and at most about 1.
	Weights *sparse.Symmetric
	// Field is nil unless the picture shows small instances or thin lines on one background. They are then its foreground, and
	// it has no Features.
	Field *Field
	// Unsure says that the mode was chosen, and that the other was a close second.
	Unsure bool

	// The rest is zero without Options.Model, and for a Field.

	// Hubs counts the last vertices, which are no nodes. Each is tied to nodes that look alike, wherever they lie.
	Hubs int
	// Patches counts the squares of the picture that the transformer saw.
	Patches int
	// FeatureTime is how long the transformer took.
	FeatureTime time.Duration

	reach int // the length of the longest edge, in nodes
}

// Build returns the graph of img. Fully transparent pixels are left out.
func Build(ctx context.Context, img image.Image, opts Options) (*Graph, error) {
	v, err := newView(img, opts)
	if err != nil {
		return nil, err
	}
	mode, unsure := opts.Mode, false
	if opts.Diameter > 0 {
		mode = Instances
	}
	if mode == Auto {
		if mode, unsure, err = ChooseMode(ctx, slices.Values([]image.Image{v.picture}), Options{Affinity: opts.Affinity, Gray: opts.Gray, Model: opts.Model}); err != nil {
			return nil, err
		}
	}
	build := v.regionGraph
	if mode == Instances {
		build = v.instanceGraph
	}
	g, err := build(ctx, opts)
	if err != nil {
		return nil, err
	}
	g.Unsure = unsure
	return g, nil
}

// Mode returns what the graph was built for: Regions or Instances.
func (g *Graph) Mode() Mode {
	if g.Field != nil {
		return Instances
	}
	return Regions
}

func (v view) regionGraph(ctx context.Context, opts Options) (*Graph, error) {
	grid := v.grid(opts.Size)
	if opts.Size == 0 {
		grid = v.grid(stripSize(v.bounds.Size(), opts.regionSize()))
	}
	quarters, err := v.samples(ctx, grid)
	if err != nil {
		return nil, err
	}
	g := &Graph{Width: grid.X, Height: grid.Y, Bounds: v.bounds}
	g.Vertex, g.Colors = quarters.nodes()
	if opts.Affinity == Color {
		err = g.weighByColor(ctx, opts.radius(), opts.Sigma)
	} else {
		err = g.weighByContour(ctx, v, quarters, opts)
	}
	return g, err
}

// stripSize is the usual size, or more for a picture so long that it would be few nodes across.
func stripSize(picture image.Point, usual int) int {
	const fewestAcross, most = 40, 250
	length := float64(max(picture.X, picture.Y)) / float64(min(picture.X, picture.Y))
	return int(min(max(fewestAcross*math.Sqrt(length), float64(usual)), most))
}

// Order returns an order of the vertices that keeps a Cholesky factor of the graph's Laplacian sparse,
// for [sparse.EigenOptions].
func (g *Graph) Order() []int {
	nodes := sparse.GridOrder(g.Width, g.Height, max(g.reach, 1))
	order := nodes[:0]
	for _, node := range nodes {
		if v := g.Vertex[node]; v >= 0 {
			order = append(order, int(v))
		}
	}
	for range g.Hubs { // last, where their many edges fill nothing in
		order = append(order, len(order))
	}
	return order
}
