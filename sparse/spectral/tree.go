package spectral

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/lowstretch"
)

// Tree is a spanning forest T of a graph G: a tree in each component, with the weights that its edges had.
//
// An edge's stretch is its weight times the sum of 1/weight along the forest's path between its ends.
// The stretches add up to the trace of L_G·L_T⁺, which bounds how well T preconditions G.
type Tree struct {
	Weights *sparse.Symmetric
	// Edges is their number in the forest.
	Edges int
	// Stretch is the exact mean over the edges of G, those of the forest included. It is 0 if there are none.
	Stretch float64
	// MaxWeightStretch is that of the maximum-weight spanning forest. It is never less.
	MaxWeightStretch float64
}

// LowStretchTree returns the spanning forest of least mean stretch among several: the one of maximum weight, the
// shortest paths from the heaviest vertices, and some random hierarchies of clusters. The same seed gives the same forest.
func LowStretchTree(ctx context.Context, weights *sparse.Symmetric, seed uint64) (*Tree, error) {
	return named(lowStretchTree(ctx, weights, seed))
}

func lowStretchTree(ctx context.Context, weights *sparse.Symmetric, seed uint64) (*Tree, error) {
	g, err := listEdges(ctx, weights)
	if err != nil {
		return nil, err
	}
	best, _ := g.Kruskal(g.Ascending(func(i int) float64 { return -g.Edges[i].Weight }))
	t := &Tree{Edges: len(best)}
	if len(g.Edges) > 0 {
		if t.MaxWeightStretch, err = lowstretch.MeanStretch(ctx, g.Graph, best); err != nil {
			return nil, err
		}
	}
	t.Stretch = t.MaxWeightStretch
	for first := 0; first < g.treeTrials() && len(best) < len(g.Edges); first += 2 {
		// Two at a time bound the memory.
		var forests [2][]int32
		var stretches [2]float64
		var errs [2]error
		parallel.For(2, func(i int) {
			if forests[i], errs[i] = g.trialForest(ctx, first+i, seed); errs[i] == nil {
				stretches[i], errs[i] = lowstretch.MeanStretch(ctx, g.Graph, forests[i])
			}
		})
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, err
		}
		for i, stretch := range stretches {
			if stretch < t.Stretch {
				best, t.Stretch = forests[i], stretch
			}
		}
	}
	t.Weights, err = g.matrix(g.Subgraph(best))
	return t, err
}

// treeTrials gives small graphs more, since chance counts for more in them.
func (g scaledGraph) treeTrials() int { return min(max(4, 1_000_000/(g.Size+len(g.Edges)+1)), 32) }

func (g scaledGraph) trialForest(ctx context.Context, trial int, seed uint64) ([]int32, error) {
	if trial == 0 {
		return lowstretch.ShortestPaths(ctx, g.Graph)
	}
	growths := []float64{2, 3, 5}
	return lowstretch.Clustered(ctx, g.Graph, growths[trial%len(growths)], rand.New(rand.NewPCG(seed, uint64(trial))))
}
