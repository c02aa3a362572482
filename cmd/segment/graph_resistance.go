package main

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const resistanceHelp = `Resistance prints the effective resistance between the vertices A and B, taking each edge's weight
for its conductance. Between components it is infinite, which --json gives as null.`

type resistanceTask struct{}

type resistanceResult struct {
	graphFacts
	From       string   `json:"from"`
	To         string   `json:"to"`
	Connected  bool     `json:"connected"`
	Resistance *float64 `json:"resistance"` // JSON has no infinity
}

func newResistanceCommand(shared *graphFlags) *cobra.Command {
	return &cobra.Command{
		Use:     "resistance GRAPH A B",
		Short:   "Print the effective resistance between two vertices",
		Long:    resistanceHelp + seeGraphHelp,
		Example: "  segment graph resistance hypercube:3 1 8\n  segment graph resistance friends.csv Ann \"Bob Lee\"",
		Args:    namedArgs,
		RunE:    shared.runner(resistanceTask{}),
	}
}

func (resistanceTask) check(*graphRun) error { return nil }

func (resistanceTask) do(ctx context.Context, r *graphRun) (any, error) {
	result := resistanceResult{graphFacts: r.graphFacts, From: r.cmd.Flags().Arg(1), To: r.cmd.Flags().Arg(2)}
	a, err := r.vertex(result.From)
	if err != nil {
		return nil, err
	}
	b, err := r.vertex(result.To)
	if err != nil {
		return nil, err
	}
	resistance, err := spectral.Resistance(ctx, r.graph.Weights, a, b)
	if err != nil {
		return nil, err
	}
	between := oneLine(result.From + " and " + result.To)
	if math.IsInf(resistance, 1) {
		r.sayf("resistance between %s: infinite, since no path joins them", between)
		return result, nil
	}
	r.sayf("resistance between %s: %.10g", between, resistance)
	result.Connected, result.Resistance = true, &resistance
	return result, nil
}
