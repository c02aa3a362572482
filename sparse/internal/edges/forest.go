package edges

import (
	"slices"

	"github.com/spectralseg/spectralseg/internal/unionfind"
)

// Forest is a forest in which each tree has a root.
type Forest struct {
	// Order lists the vertices, each after its parent.
	Order []int32
	// Parent is the vertex itself at a root.
	Parent []int32
	// Up is the index of the edge to the parent, or -1 at a root.
	Up []int32
	// Depth counts the edges to the root.
	Depth []int32
}

// Root returns the forest of the edges with the given indices, which must not form a cycle.
//
// It strips off leaves. Each vertex keeps the exclusive or of its edges' indices, which is the last one once it is a leaf.
func (g Graph) Root(indices []int32) Forest {
	f := Forest{make([]int32, 0, g.Size), make([]int32, g.Size), make([]int32, g.Size), make([]int32, g.Size)}
	degree := make([]int32, g.Size)
	for _, i := range indices {
		for _, v := range [2]int32{g.Edges[i].U, g.Edges[i].V} {
			degree[v]++
			f.Up[v] ^= i
		}
	}
	for first := range int32(g.Size) {
		for v := first; degree[v] == 1; v = f.Parent[v] {
			parent := g.Edges[f.Up[v]].Other(v)
			f.Order, f.Parent[v], degree[v] = append(f.Order, v), parent, -1
			degree[parent]--
			f.Up[parent] ^= f.Up[v]
		}
	}
	for v := range int32(g.Size) {
		if degree[v] == 0 {
			f.Order, f.Parent[v], f.Up[v] = append(f.Order, v), v, -1
		}
	}
	slices.Reverse(f.Order)
	for _, v := range f.Order {
		if f.Up[v] >= 0 {
			f.Depth[v] = f.Depth[f.Parent[v]] + 1
		}
	}
	return f
}

// Replacements calls visit for each edge of a spanning forest, with the first edge among rest that could take its
// place, or with -1 if it is a bridge. All edges are given by their indices.
func (g Graph) Replacements(forest, rest []int32, visit func(edge, replacement int32)) {
	f := g.Root(forest)
	replaced := unionfind.New(g.Size) // the edges that have a replacement are contracted towards the root
	for _, i := range rest {
		u, v := replaced.Find(int(g.Edges[i].U)), replaced.Find(int(g.Edges[i].V))
		for u != v {
			if f.Depth[u] < f.Depth[v] {
				u, v = v, u
			}
			visit(f.Up[u], i)
			replaced.Union(u, int(f.Parent[u]))
			u = replaced.Find(u)
		}
	}
	for v, up := range f.Up {
		if up >= 0 && replaced.Find(v) == v {
			visit(up, -1)
		}
	}
}
