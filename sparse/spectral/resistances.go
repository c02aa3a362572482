package spectral

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
	"github.com/spectralseg/spectralseg/sparse/internal/resistance"
)

// ResistanceOptions tune [EdgeResistances] where it has to estimate. The zero value works.
type ResistanceOptions struct {
	// Accuracy is the relative error within which each estimate lies with a probability of 95% or more.
	// It is from 0.001 to 1, and the time grows as 1/Accuracy². Zero means 0.25.
	Accuracy float64
	// Seed chooses the projections.
	Seed uint64
}

// EdgeResistance is an edge with the effective resistance between its ends.
type EdgeResistance struct {
	From, To           int
	Weight, Resistance float64
}

// Resistances are those of all the edges of a graph, with their accuracy.
type Resistances struct {
	// Edges ascend by From and then To, with From < To. Loops are left out.
	Edges []EdgeResistance
	// Projections is the number of random projections, or zero if the resistances are exact. So are the two errors then.
	Projections int
	// Accuracy is that of the options.
	Accuracy float64
	// TypicalError estimates the root mean square of the relative errors, which is as a rule far below Accuracy.
	TypicalError float64
}

// EdgeResistances returns the effective resistance of every edge, with the weights as conductances.
//
// They are exact if the Laplacian has a small Cholesky factor, as it has for any graph of up to 3,000 vertices, and for
// trees and surface meshes far larger. Otherwise they come from Spielman and Srivastava's random projections.
func EdgeResistances(ctx context.Context, weights *sparse.Symmetric, opts ResistanceOptions) (*Resistances, error) {
	return named(edgeResistances(ctx, weights, opts))
}

func edgeResistances(ctx context.Context, weights *sparse.Symmetric, opts ResistanceOptions) (*Resistances, error) {
	accuracy := cmp.Or(opts.Accuracy, 0.25)
	if !(accuracy >= 0.001 && accuracy <= 1) {
		return nil, fmt.Errorf("the accuracy must be from 0.001 to 1, not %v", accuracy)
	}
	g, err := listEdges(ctx, weights)
	if err != nil {
		return nil, err
	}
	found, err := g.resistances(ctx, accuracy, opts.Seed)
	if err != nil {
		return nil, err
	}
	r := &Resistances{Edges: make([]EdgeResistance, len(g.Edges)), Projections: found.Projections, TypicalError: found.TypicalError}
	if r.Projections > 0 {
		r.Accuracy = accuracy
	}
	for i, e := range g.Edges {
		r.Edges[i] = EdgeResistance{int(e.U), int(e.V), e.Weight / g.scale, found.Values[i] * g.scale}
	}
	return r, nil
}

// resistances returns those of the scaled edges, exactly if that is affordable.
func (g scaledGraph) resistances(ctx context.Context, accuracy float64, seed uint64) (*resistance.Estimate, error) {
	values, err := resistance.Exact(ctx, g.weights, g.Graph, g.scale)
	if errors.Is(err, ordering.ErrTooLarge) {
		return resistance.Project(ctx, g.Graph, accuracy, seed)
	}
	return &resistance.Estimate{Values: values}, err
}
