package spectral

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/approx"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
	"github.com/spectralseg/spectralseg/sparse/internal/lobpcg"
)

// Sparsifier is a graph H on some of the edges of a graph G, reweighed so that their Laplacians are alike.
type Sparsifier struct {
	Weights *sparse.Symmetric
	// Edges is how many were kept.
	Edges int
	// Lower and Upper are the least and the greatest of xᵀL_H·x / xᵀL_G·x. Every cut's weight, and every eigenvalue of
	// the combinatorial Laplacian, changes by a factor between them. Both are ratios of vectors found by iteration, so
	// any error is inwards. It is below 1e-6 of the value on small graphs. On large ones the iteration ends once
	// 15 steps gain less than 1e-4.
	Lower, Upper float64
}

// samplingAccuracy is all that the resistances need, since an error in them costs edges and adds no bias.
const samplingAccuracy = 0.5

// Sparsify keeps count edges, drawn with chances in proportion to weight times effective resistance, and divides the weight
// of each by its chance of being kept (Spielman and Srivastava). The same seed gives the same graph.
//
// Every component stays connected, so a count too small for that gives a spanning forest. Loops are left out.
func Sparsify(ctx context.Context, weights *sparse.Symmetric, count int, seed uint64) (*Sparsifier, error) {
	return named(sparsify(ctx, weights, count, seed))
}

func sparsify(ctx context.Context, weights *sparse.Symmetric, count int, seed uint64) (*Sparsifier, error) {
	if count < 0 {
		return nil, fmt.Errorf("cannot keep %d edges", count)
	}
	g, err := listEdges(ctx, weights)
	if err != nil {
		return nil, err
	}
	h, s := g.Graph, &Sparsifier{Lower: 1, Upper: 1}
	var factor *approx.Factor
	if count < len(g.Edges) {
		found, err := g.resistances(ctx, samplingAccuracy, seed)
		if err != nil {
			return nil, err
		}
		h, factor = sample(g.Graph, found.Values, count, seed), found.Factor
	}
	if s.Edges = len(h.Edges); s.Edges < len(g.Edges) {
		var inverse float64
		var errs [2]error
		parallel.Do(
			func() { inverse, errs[0] = lobpcg.GreatestRatio(ctx, g.Graph, h, nil, seed) },
			func() { s.Upper, errs[1] = lobpcg.GreatestRatio(ctx, h, g.Graph, factor, seed) })
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, err
		}
		s.Lower = min(1/inverse, s.Upper)
	}
	s.Weights, err = g.matrix(h)
	return s, err
}

// sample is Rosén's Pareto sampling, with a spanning forest put first. It gives each edge a key, the odds of a uniform
// random number over the odds of its wanted chance, and keeps the forest of least keys and then the least of the rest.
//
// Given the other keys, an edge is kept if its own is below a threshold: the first key left out or, if that is greater,
// the key of the edge that would replace it in the forest. Its real chance is therefore known exactly, and H is G on
// average. A bridge has no replacement, and keeps its weight.
func sample(g edges.Graph, resistances []float64, count int, seed uint64) edges.Graph {
	random, wanted := rand.New(rand.NewPCG(seed, math.MaxUint64)), wantedChances(g, resistances, count)
	oddsAgainst := func(p float64) float64 { return (1 - p) / p }
	keys := make([]float64, len(g.Edges))
	for i, p := range wanted {
		keys[i] = oddsAgainst(p) * oddsAgainst(1-random.Float64())
	}
	forest, rest := g.Kruskal(g.Ascending(func(i int) float64 { return keys[i] }))
	extra := max(0, count-len(forest))
	if extra >= len(rest) {
		return g
	}
	h := edges.Graph{Size: g.Size, Edges: make([]edges.Edge, 0, len(forest)+extra)}
	keep := func(i int32, threshold float64) {
		e := g.Edges[i]
		if keys[i] > 0 {
			e.Weight *= 1 + oddsAgainst(wanted[i])/max(threshold, keys[rest[extra]])
		}
		h.Edges = append(h.Edges, e)
	}
	g.Replacements(forest, rest, func(i, replacement int32) {
		if replacement < 0 {
			keep(i, math.Inf(1))
		} else {
			keep(i, keys[replacement])
		}
	})
	for _, i := range rest[:extra] {
		keep(i, 0)
	}
	return h
}

// wantedChances returns min(1, c·weight·resistance) for each edge, where c makes them add up to count, but is at least 1.
func wantedChances(g edges.Graph, resistances []float64, count int) []float64 {
	const leastLeverage, bisections = 1e-280, 30
	chances := make([]float64, len(g.Edges))
	low, high := 0.0, -math.Log(leastLeverage)
	for range bisections {
		middle := (low + high) / 2
		c, sum := math.Exp(middle), 0.0
		for i, e := range g.Edges {
			chances[i] = min(1, c*max(e.Weight*resistances[i], leastLeverage))
			sum += chances[i]
		}
		if sum < float64(count) {
			low = middle
		} else {
			high = middle
		}
	}
	return chances
}
