// Package edges holds a graph as a list of its edges, and finds spanning forests in it.
package edges

import (
	"cmp"
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/internal/unionfind"
	"github.com/spectralseg/spectralseg/sparse/internal/conductance"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// Edge joins two different vertices with a positive weight.
type Edge struct {
	U, V   int32
	Weight float64
}

// Other returns the end that is not v.
func (e Edge) Other(v int32) int32 { return e.U ^ e.V ^ v }

// Graph is a graph on the vertices 0 to Size-1.
type Graph struct {
	Size  int
	Edges []Edge
}

// List returns the edges of m, ascending by U and then V, with U < V. Loops are left out.
// The weights are times scale, which is that of [conductance.Measure].
func List(ctx context.Context, m ordering.Matrix) (g Graph, scale float64, err error) {
	w, err := conductance.Measure(ctx, m)
	if err != nil {
		return Graph{}, 0, err
	}
	entries, meter := 0, poll.New(ctx)
	for u := range m.Size() {
		cols, _ := m.Row(u)
		entries += len(cols)
	}
	g = Graph{m.Size(), make([]Edge, 0, entries/2)}
	for u := range int32(m.Size()) {
		cols, values := m.Row(int(u))
		if err := meter.Spend(len(cols)); err != nil {
			return Graph{}, 0, err
		}
		for p, v := range cols {
			if v <= u || values[p] == 0 {
				continue
			}
			if w.Scale*values[p] < conductance.Lightest {
				return Graph{}, 0, conductance.ErrRange
			}
			g.Edges = append(g.Edges, Edge{u, v, w.Scale * values[p]})
		}
	}
	return g, w.Scale, nil
}

// Degrees returns the weight at each vertex.
func (g Graph) Degrees() []float64 {
	degree := make([]float64, g.Size)
	for _, e := range g.Edges {
		degree[e.U] += e.Weight
		degree[e.V] += e.Weight
	}
	return degree
}

// All returns the indices of all the edges.
func (g Graph) All() []int32 {
	all := make([]int32, len(g.Edges))
	for i := range all {
		all[i] = int32(i)
	}
	return all
}

// Subgraph returns the graph of the edges with the given indices.
func (g Graph) Subgraph(indices []int32) Graph {
	sub := Graph{g.Size, make([]Edge, len(indices))}
	for k, i := range indices {
		sub.Edges[k] = g.Edges[i]
	}
	return sub
}

// Ascending returns the indices of the edges by rising key, equal ones by index.
func (g Graph) Ascending(key func(i int) float64) []int32 {
	type keyed struct {
		key   float64
		index int32
	}
	all := make([]keyed, len(g.Edges))
	for i := range all {
		all[i] = keyed{key(i), int32(i)}
	}
	slices.SortFunc(all, func(a, b keyed) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return int(a.index - b.index)
	})
	order := make([]int32, len(all))
	for k, edge := range all {
		order[k] = edge.index
	}
	return order
}

// Kruskal goes through the edges with the given indices, and parts those that join two trees from the rest.
func (g Graph) Kruskal(order []int32) (forest, rest []int32) {
	trees := unionfind.New(g.Size)
	for _, i := range order {
		if e := g.Edges[i]; trees.Union(int(e.U), int(e.V)) {
			forest = append(forest, i)
		} else {
			rest = append(rest, i)
		}
	}
	return forest, rest
}

// Adjacency lists the edges at each vertex.
type Adjacency struct {
	// The edges of vertex v are at Start[v]:Start[v+1] in To, which has their other ends, and Edge, their indices.
	Start    []int
	To, Edge []int32
}

// Adjacency returns the edges by vertex, each under both of its ends.
func (g Graph) Adjacency() Adjacency {
	a := Adjacency{make([]int, g.Size+2), make([]int32, 2*len(g.Edges)), make([]int32, 2*len(g.Edges))}
	for _, e := range g.Edges {
		a.Start[e.U+2]++
		a.Start[e.V+2]++
	}
	for v := range g.Size {
		a.Start[v+2] += a.Start[v+1]
	}
	// Start[v+1] moves from the start of v's edges to their end.
	for i, e := range g.Edges {
		for _, v := range [2]int32{e.U, e.V} {
			at := a.Start[v+1]
			a.To[at], a.Edge[at], a.Start[v+1] = e.Other(v), int32(i), at+1
		}
	}
	a.Start = a.Start[:g.Size+1]
	return a
}
