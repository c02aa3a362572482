package graph

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const resistanceHelp = `Resistance prints the effective resistance between the vertices A and B, taking each edge's weight
for its conductance. Between components it is infinite, which --json gives as null.

With --edges and no A and B, it writes that of every edge to NAME.resistances.csv. They are exact for small graphs
and for meshes. For other large graphs they are estimates, each within --accuracy with a probability of 95%.`

type resistanceTask struct {
	edges    bool
	output   string
	accuracy float64
}

type resistanceResult struct {
	graphFacts
	From       string   `json:"from"`
	To         string   `json:"to"`
	Connected  bool     `json:"connected"`
	Resistance *float64 `json:"resistance"` // JSON has no infinity
}

type edgeResistanceResult struct {
	graphFacts
	Exact        bool    `json:"exact"`
	Projections  int     `json:"projections"`
	Accuracy     float64 `json:"accuracy"`
	TypicalError float64 `json:"typical_error"`
}

const resistanceExamples = `  segment graph resistance hypercube:3 1 8
  segment graph resistance friends.csv Ann "Bob Lee"
  segment graph resistance friends.csv --edges -o resistances.csv`

func newResistanceCommand(shared *graphFlags) *cobra.Command {
	task := &resistanceTask{}
	cmd := &cobra.Command{
		Use:     "resistance GRAPH A B",
		Short:   "Find the effective resistance between two vertices, or of every edge",
		Long:    resistanceHelp + seeGraphHelp,
		Example: resistanceExamples,
		Args:    task.checkArgs,
		RunE:    shared.runner(task),
	}
	cmd.Flags().BoolVar(&task.edges, "edges", false, "find every edge's resistance, in place of that between A and B")
	cmd.Flags().StringVarP(&task.output, "output", "o", ".", "with --edges, write to `PATH`, a folder or a .csv file")
	cmd.Flags().Float64Var(&task.accuracy, "accuracy", 0, "with --edges, the relative error `E` that an estimate may have (default 0.25)")
	return cmd
}

func (t *resistanceTask) checkArgs(cmd *cobra.Command, args []string) error {
	switch {
	case t.edges && len(args) != 1:
		return cli.Usagef("resistance --edges takes GRAPH, but got %s", phrase.Count(len(args), "argument"))
	case !t.edges && len(args) != 3:
		return cli.Usagef("resistance takes GRAPH A B, or GRAPH --edges, but got %s", phrase.Count(len(args), "argument"))
	}
	return nil
}

func (t *resistanceTask) check(r *graphRun) (err error) {
	switch given := r.cmd.Flags().Changed; {
	case !t.edges && (given("output") || given("accuracy")):
		return cli.Usagef("-o and --accuracy go with --edges")
	case given("accuracy") && !(t.accuracy >= 0.001 && t.accuracy <= 1):
		return cli.Usagef("--accuracy must be from 0.001 to 1, not %v", t.accuracy)
	case t.edges:
		t.output, err = r.outputPath("-o", t.output, "resistances", ".csv")
	}
	return err
}

func (t *resistanceTask) do(ctx context.Context, r *graphRun) (any, error) {
	if t.edges {
		return t.ofEdges(ctx, r)
	}
	return t.ofPair(ctx, r)
}

func (t *resistanceTask) ofEdges(ctx context.Context, r *graphRun) (any, error) {
	if err := r.checkEdgeMemory(); err != nil {
		return nil, err
	}
	found, err := spectral.EdgeResistances(ctx, r.graph.Weights, spectral.ResistanceOptions{Accuracy: t.accuracy, Seed: r.seed})
	if err != nil {
		return nil, err
	}
	if found.Projections == 0 {
		r.sayf("the resistances are exact")
	} else {
		r.sayf("the resistances are estimates from %d random projections", found.Projections)
		r.sayf("each is within %.3g%% with a probability of 95%%, and the typical error is %.2g%%", 100*found.Accuracy, 100*found.TypicalError)
	}
	err = r.writeCSV(t.output, []string{"source", "target", "weight", "resistance"}, len(found.Edges), func(i int, record []string) {
		e := found.Edges[i]
		record[0], record[1], record[2], record[3] = r.nameCell(e.From), r.nameCell(e.To), realCell(e.Weight), realCell(e.Resistance)
	})
	return edgeResistanceResult{r.graphFacts, found.Projections == 0, found.Projections, found.Accuracy, found.TypicalError}, err
}

func (*resistanceTask) ofPair(ctx context.Context, r *graphRun) (any, error) {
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
	between := cli.OneLine(result.From + " and " + result.To)
	if math.IsInf(resistance, 1) {
		if component, _ := r.graph.Weights.Components(); component[a] == component[b] {
			return nil, fmt.Errorf("the resistance between %s is too large for a number; scale the weights up", between)
		}
		r.sayf("resistance between %s: infinite, since no path joins them", between)
		return result, nil
	}
	r.sayf("resistance between %s: %.10g", between, resistance)
	result.Connected, result.Resistance = true, &resistance
	return result, nil
}
