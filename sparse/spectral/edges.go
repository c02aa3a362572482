package spectral

import (
	"context"
	"errors"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
)

var errNilMatrix = errors.New("the matrix is nil")

// scaledGraph is a graph both as a matrix and as a list of edges, whose weights are times scale.
type scaledGraph struct {
	edges.Graph
	weights *sparse.Symmetric
	scale   float64
}

func listEdges(ctx context.Context, weights *sparse.Symmetric) (scaledGraph, error) {
	if weights == nil {
		return scaledGraph{}, errNilMatrix
	}
	g, scale, err := edges.List(ctx, weights)
	return scaledGraph{g, weights, scale}, err
}

// matrix returns the weights of a graph on the same vertices and the same scale, in the caller's unit.
func (g scaledGraph) matrix(h edges.Graph) (*sparse.Symmetric, error) {
	entries := make([]sparse.Entry, len(h.Edges))
	for i, e := range h.Edges {
		entries[i] = sparse.Entry{Row: int(e.U), Col: int(e.V), Value: e.Weight / g.scale}
	}
	return sparse.NewSymmetric(g.Size, entries)
}

// named puts the package's name before an error.
func named[T any](result *T, err error) (*T, error) {
	if err != nil {
		return nil, fault.In("spectral", "%w", err)
	}
	return result, nil
}
