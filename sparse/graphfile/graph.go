// Package graphfile reads weighted, undirected graphs from Matrix Market, METIS and edge-list files,
// and writes Matrix Market.
package graphfile

import (
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/spectralseg/spectralseg/sparse"
)

// Graph is a graph without loops, with the names of its vertices.
type Graph struct {
	Weights *sparse.Symmetric
	// Names has an entry for each vertex. If it is nil, the vertices are numbered from 1.
	Names []string
	// Notes tell what the reader dropped, merged or assumed.
	Notes []string
}

// Name returns what the file calls vertex v.
func (g *Graph) Name(v int) string {
	if g.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return g.Names[v]
}

// Find returns the vertex with the given name, if there is one.
func (g *Graph) Find(name string) (v int, found bool) {
	if g.Names == nil {
		number, err := strconv.Atoi(name)
		return number - 1, err == nil && number >= 1 && number <= g.Weights.Size()
	}
	v = slices.Index(g.Names, norm.NFC.String(name))
	return v, v >= 0
}

// Edges returns the number of edges.
func (g *Graph) Edges() int {
	return countLower(g.Weights)
}

// LargestComponent returns the component with the most vertices, the earliest among equals.
// Its vertices keep their names.
func (g *Graph) LargestComponent() *Graph {
	component, count := g.Weights.Components()
	if count <= 1 {
		return g
	}
	sizes := make([]int, count)
	for _, c := range component {
		sizes[c]++
	}
	largest := slices.Index(sizes, slices.Max(sizes))
	var keep []int
	var names []string
	for v, c := range component {
		if c == largest {
			keep = append(keep, v)
			names = append(names, g.Name(v))
		}
	}
	return &Graph{Weights: g.Weights.Submatrix(keep), Names: names, Notes: g.Notes}
}
