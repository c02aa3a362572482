package classes

import (
	"context"
	"errors"
	"image"
	"slices"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/classes/internal/perceptron"
	"github.com/spectralseg/spectralseg/sparse"
)

// priorWeight is the sum of the weights that tie the nodes to their own logits, where one between two nodes of a plain
// area is 1. Evidence then spreads over about a twentieth of the picture's side, unless a contour stops it.
const priorWeight = 300

// A grid is a picture's graph. It takes a few megabytes, whatever the picture's size.
// Values for its nodes are held plane by plane: value f of node i is at f*len(Vertex)+i.
type grid struct {
	*pixelgraph.Graph
	pixels       []float32        // the filter bank at each node's centre
	surroundings int              // its first feature that comes from a coarser level
	walker       *sparse.Cholesky // of the Laplacian plus the ties
}

// A kind is what pictures must have in common to share a classifier.
type kind struct {
	features  int
	withModel bool
}

func (g *grid) kind() kind { return kind{len(g.pixels) / len(g.Vertex), g.Patches > 0} }

var errOtherKind = errors.New("the pictures differ in their number of channels, or in their options")

func (g *grid) tie() float64 { return priorWeight / float64(g.Weights.Size()) }

func (g *grid) factor(ctx context.Context) error {
	entries := make([]sparse.Entry, 0, 4*g.Weights.Size())
	for v, degree := range g.Weights.RowSums() {
		others, weights := g.Weights.Row(v)
		for i, other := range others {
			if int(other) < v {
				entries = append(entries, sparse.Entry{Row: v, Col: int(other), Value: -weights[i]})
			}
		}
		entries = append(entries, sparse.Entry{Row: v, Col: v, Value: degree + g.tie()})
	}
	system, err := sparse.NewSymmetric(g.Weights.Size(), entries)
	if err == nil {
		g.walker, err = sparse.NewCholesky(ctx, system, g.Order())
	}
	return err
}

// smooth averages each plane within the picture's contours, by the random walker with priors: Grady, "Multilabel Random
// Walker Image Segmentation Using Prior Models" (2005). Nodes that are left out get the nearest value.
func (g *grid) smooth(planes []float32) []float32 {
	nodes := len(g.Vertex)
	parallel.Ranges(len(planes), nodes, func(first, end int) {
		plane, x := planes[first:end], make([]float64, g.Weights.Size())
		for node, v := range g.Vertex {
			if v >= 0 {
				x[v] = g.tie() * float64(plane[node])
			}
		}
		g.walker.MulVec(x, x)
		for node, v := range g.Vertex {
			if v >= 0 {
				plane[node] = float32(x[v])
			}
		}
		if len(x)-g.Hubs < nodes {
			lattice.Spread(g.Width, g.Height, func(node int) bool { return g.Vertex[node] >= 0 }, func(to, from int) { plane[to] = plane[from] })
		}
	})
	return planes
}

// nodeAt returns the node that holds a kept pixel.
func (g *grid) nodeAt(pixel image.Point) int {
	pixel = pixel.Sub(g.Bounds.Min)
	return lattice.Under(pixel.Y, g.Bounds.Dy(), g.Height)*g.Width + lattice.Under(pixel.X, g.Bounds.Dx(), g.Width)
}

// patch returns what the network sees at a node, with its parts at comparable scales.
func (g *grid) patch(node int) []float32 {
	const appearanceGain, groupingGain = 6, 0.7
	point := make([]float32, len(g.Features[node]))
	feature.AddScaled(point[:feature.AppearanceDims], g.Features[node], appearanceGain)
	feature.AddScaled(point[feature.AppearanceDims:], g.Features[node][feature.AppearanceDims:], groupingGain)
	return point
}

// patchLogits evaluates the network once for all the nodes that share their features.
func (g *grid) patchLogits(net *perceptron.Network) []float32 {
	var points [][]float32
	numbers, patchOf := map[*float32]int{}, make([]int, len(g.Vertex))
	for node, features := range g.Features {
		number, known := numbers[&features[0]]
		if !known {
			number, points = len(points), append(points, g.patch(node))
			numbers[&features[0]] = number
		}
		patchOf[node] = number
	}
	var logits []float32
	for plane := range slices.Chunk(net.Logits(nil, planar(points)), len(points)) {
		for _, patch := range patchOf {
			logits = append(logits, plane[patch])
		}
	}
	return logits
}

func planar(points [][]float32) []float32 {
	planes := make([]float32, len(points)*len(points[0]))
	for i, point := range points {
		for f, v := range point {
			planes[f*len(points)+i] = v
		}
	}
	return planes
}

// column returns the values of point i, out of planes of n.
func column(planes []float32, i, n int) []float32 {
	point := make([]float32, len(planes)/n)
	for f := range point {
		point[f] = planes[f*n+i]
	}
	return point
}
