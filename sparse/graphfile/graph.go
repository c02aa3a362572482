// Package graphfile reads weighted, undirected graphs from Matrix Market, METIS and edge-list files, and writes them.
//
// The readers drop loops and edges of weight 0, and give an edge that is listed twice its larger weight.
// [Graph.Notes] tells when they did.
package graphfile

import (
	"strconv"

	"github.com/spectralseg/spectralseg/sparse"
)

// Graph is a graph without loops, with the names of its vertices.
type Graph struct {
	// Weights holds the positive weight of each edge.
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
