package graph

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const sparsifyHelp = `Sparsify keeps N of the edges, drawn in proportion to weight times effective resistance, and reweighs them so
that the new graph H stands in for the old G. Every component stays connected. It prints the least and the greatest
of x'L_H x / x'L_G x: the weight of every cut changes by a factor between these bounds.`

type sparsifyTask struct {
	edges  int
	output subgraphOutput
}

type sparsifyResult struct {
	graphFacts
	Kept   int       `json:"kept"`
	Bounds []float64 `json:"bounds"`
}

func newSparsifyCommand(shared *graphFlags) *cobra.Command {
	task := &sparsifyTask{}
	cmd := &cobra.Command{
		Use:     "sparsify GRAPH",
		Short:   "Approximate a graph with fewer edges",
		Long:    sparsifyHelp + seeGraphHelp,
		Example: "  segment graph sparsify complete:1000 --edges 50000 -o sparse.mtx\n  segment graph sparsify friends.csv --edges 200 -o few.csv",
		Args:    namedArgs,
		RunE:    shared.runner(task),
	}
	cmd.Flags().IntVar(&task.edges, "edges", 0, "keep `N` edges (required)")
	task.output.addFlag(cmd)
	return cmd
}

func (t *sparsifyTask) check(r *graphRun) error {
	switch {
	case !r.cmd.Flags().Changed("edges"):
		return cli.Usagef("sparsify needs the number of edges to keep, such as --edges 1000")
	case t.edges < 1:
		return cli.Usagef("--edges must be at least 1, not %d", t.edges)
	}
	return t.output.resolve(r, "sparsifier")
}

func (t *sparsifyTask) do(ctx context.Context, r *graphRun) (any, error) {
	if err := r.checkEdgeMemory(); err != nil {
		return nil, err
	}
	s, err := spectral.Sparsify(ctx, r.graph.Weights, t.edges, r.seed)
	if err != nil {
		return nil, err
	}
	if s.Edges > t.edges {
		r.notef("it takes %s to keep each component connected", phrase.Count(s.Edges, "edge"))
	} else if s.Edges < t.edges {
		r.notef("the graph has only %s, so nothing was dropped", phrase.Count(s.Edges, "edge"))
	}
	r.sayf("kept %s", phrase.Count(s.Edges, "edge"))
	r.sayf("bounds %.4g and %.4g: every cut's weight changes by a factor between them", s.Lower, s.Upper)
	err = t.output.write(r, s.Weights)
	return sparsifyResult{r.graphFacts, s.Edges, []float64{s.Lower, s.Upper}}, err
}
