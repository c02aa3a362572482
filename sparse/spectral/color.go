package spectral

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/coloring"
	"github.com/spectralseg/spectralseg/sparse/internal/kmeans"
)

// Coloring gives the ends of every edge different colours.
type Coloring struct {
	// Color has each vertex's, from 0 to Colors-1.
	Color  []int
	Colors int
	// LowerBound is Hoffman's: no colouring has fewer than 1 + μmax/|μmin| colours, for the extreme eigenvalues μ of the
	// adjacency matrix. It is the greatest over the components, and need not be a whole number.
	LowerBound float64
	// IndependentBound is his bound on the vertices of one colour if all have d neighbours: n·|μmin| / (d + |μmin|),
	// summed over the components. It is 0 for a graph that is not regular.
	IndependentBound float64
}

// Color returns a proper colouring with few colours. Only which edges there are counts: weights and loops do not.
//
// After Alon and Kahale, it clusters the vertices by the highest eigenvectors, repairs the clusters, and finishes
// greedily. It keeps a purely greedy colouring where that is as good. The same seed gives the same colours.
func Color(ctx context.Context, weights *sparse.Symmetric, seed uint64) (*Coloring, error) {
	return named(color(ctx, weights, seed))
}

func color(ctx context.Context, weights *sparse.Symmetric, seed uint64) (*Coloring, error) {
	g, err := adjacency(ctx, weights)
	if err != nil {
		return nil, err
	}
	c := &Coloring{Color: coloring.Blank(g.Size())}
	if err := coloring.Complete(ctx, g, c.Color); err != nil {
		return nil, err
	}
	if err := c.findBounds(ctx, g); err != nil {
		return nil, err
	}
	// DSATUR has found two colours if two will do.
	search := colorSearch{goal: max(3, int(math.Ceil(c.LowerBound))), random: rand.New(rand.NewPCG(seed, 0))}
	if coloring.Count(c.Color) > search.goal {
		if err := search.improve(ctx, g, c.Color); err != nil {
			return nil, err
		}
	}
	c.Colors = coloring.Count(c.Color)
	return c, nil
}

// adjacency returns the graph with weights of 1 and without loops.
func adjacency(ctx context.Context, weights *sparse.Symmetric) (*sparse.Symmetric, error) {
	if weights == nil {
		return nil, errNilMatrix
	}
	start := make([]int, 1, weights.Size()+1)
	var cols []int32
	for v := range weights.Size() {
		neighbours, values := weights.Row(v)
		for p, u := range neighbours {
			if values[p] < 0 {
				return nil, fmt.Errorf("the weight between vertices %d and %d is negative: %v", v, u, values[p])
			}
			if int(u) != v && values[p] != 0 {
				cols = append(cols, u)
			}
		}
		start = append(start, len(cols))
	}
	return sparse.NewSymmetricCSRContext(ctx, start, cols, slices.Repeat([]float64{1}, len(cols)))
}

// colorSearch looks for a colouring with fewer colours.
type colorSearch struct {
	goal   int // the number of colours below which there is nothing to gain
	random *rand.Rand
}

// improve recolours the graph's 3-core, one component at a time. What hangs loosely on it needs only three colours,
// and would claim the highest eigenvectors, as a bipartite component would.
func (s *colorSearch) improve(ctx context.Context, g *sparse.Symmetric, color []int) error {
	members, peeled := coloring.Peel(g, 3)
	core := g.Submatrix(members)
	for _, part := range byFallingColors(core, pick(color, members)) {
		vertices := pick(members, part)
		own := pick(color, vertices)
		if coloring.Count(own) <= s.goal {
			break
		}
		if err := s.improveConnected(ctx, core.Submatrix(part), own); err != nil {
			return err
		}
		for i, v := range vertices {
			color[v] = own[i]
		}
		s.goal = max(s.goal, coloring.Count(own))
	}
	for _, v := range peeled {
		color[v] = coloring.None
	}
	coloring.FirstFit(g, color, peeled)
	coloring.Recolor(g, color, s.random) // leaves no colour unused
	return nil
}

func (s *colorSearch) improveConnected(ctx context.Context, g *sparse.Symmetric, color []int) error {
	const tried, mostClasses, recolorings = 3, 32, 30
	// k planted classes show in the highest k-1 eigenvectors, and make Hoffman's bound about k.
	if most := min(s.goal+tried, coloring.Count(color)) - 1; most <= mostClasses {
		laplacian, err := g.Laplacian(sparse.Normalized)
		if err != nil {
			return err
		}
		pairs, err := sparse.Lanczos(ctx, laplacian, most-1, sparse.LanczosOptions{Tolerance: 0.01})
		if err != nil {
			return err
		}
		for k := s.goal; k <= min(most, len(pairs.Vectors)+1, g.Size()) && k < coloring.Count(color); k++ {
			guess, err := s.fromVectors(ctx, g, pairs.Vectors[:k-1])
			if err != nil {
				return err
			}
			if coloring.Count(guess) < coloring.Count(color) {
				copy(color, guess)
			}
		}
	}
	for round := 0; round < recolorings && coloring.Count(color) > s.goal && ctx.Err() == nil; round++ {
		coloring.Recolor(g, color, s.random)
	}
	return ctx.Err()
}

// fromVectors clusters the vertices by their directions into one more class than there are vectors, and repairs that.
func (s *colorSearch) fromVectors(ctx context.Context, g *sparse.Symmetric, vectors [][]float64) ([]int, error) {
	dims := len(vectors)
	points, point := make([]float32, 0, g.Size()*dims), make([]float64, dims)
	for v := range g.Size() {
		for d, vector := range vectors {
			point[d] = vector[v]
		}
		length := max(floats.Norm(point, 2), math.SmallestNonzeroFloat64)
		for _, x := range point {
			points = append(points, float32(x/length))
		}
	}
	guess, err := kmeans.Cluster(ctx, points, dims, dims+1, kmeans.Options{Seed: s.random.Uint64(), Restarts: 5, Iterations: 20})
	if err != nil {
		return nil, err
	}
	return guess, coloring.Repair(ctx, g, guess, dims+1, s.random)
}

// byFallingColors lists the vertices of each component, those with the highest colour first.
func byFallingColors(g *sparse.Symmetric, color []int) [][]int {
	component, count := g.Components()
	highest := make([]int, count)
	for v, c := range component {
		highest[c] = max(highest[c], color[v])
	}
	parts := membersOf(component)
	slices.SortStableFunc(parts, func(a, b []int) int { return highest[component[b[0]]] - highest[component[a[0]]] })
	return parts
}

// pick returns the values at the given indices.
func pick(values, indices []int) []int {
	picked := make([]int, len(indices))
	for k, i := range indices {
		picked[k] = values[i]
	}
	return picked
}
