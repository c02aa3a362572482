package graph

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const colorHelp = `Color gives the ends of every edge different colours, and uses few. It starts from the highest eigenvectors and
finishes greedily. It prints the colours used beside Hoffman's lower bound and, for a regular graph, his bound on
the size of an independent set. Weights do not count. Colours are numbered from 1 by falling size.`

type colorTask struct{ output string }

type colorResult struct {
	graphFacts
	Colors           int     `json:"colors"`
	Sizes            []int   `json:"sizes"`
	LowerBound       float64 `json:"lower_bound"`
	IndependentBound float64 `json:"independent_bound,omitempty"`
}

func newColorCommand(shared *graphFlags) *cobra.Command {
	task := &colorTask{}
	cmd := &cobra.Command{
		Use:     "color GRAPH",
		Aliases: []string{"colour"},
		Short:   "Colour the vertices so that neighbours differ",
		Long:    colorHelp + seeGraphHelp,
		Example: "  segment graph color colorable:3000,0.02\n  segment graph color clashes.csv -o slots.csv",
		Args:    namedArgs,
		RunE:    shared.runner(task),
	}
	cmd.Flags().StringVarP(&task.output, "output", "o", "", "write each vertex's colour to `PATH`, a folder or a .csv file")
	return cmd
}

func (t *colorTask) check(r *graphRun) (err error) {
	if t.output != "" {
		t.output, err = r.outputPath("-o", t.output, "colors", ".csv")
	}
	return err
}

func (t *colorTask) do(ctx context.Context, r *graphRun) (any, error) {
	if err := r.checkEdgeMemory(); err != nil {
		return nil, err
	}
	c, err := spectral.Color(ctx, r.graph.Weights, r.seed)
	if err != nil {
		return nil, err
	}
	sizes := numberBySize(c.Color)
	r.sayf("%s", phrase.Count(c.Colors, "colour"))
	r.sayf("Hoffman's lower bound is %.6g, so no colouring has fewer than %.0f", c.LowerBound, math.Ceil(c.LowerBound))
	if c.IndependentBound > 0 {
		r.sayf("his bound on independent sets is %.8g, and the commonest colour has %s", c.IndependentBound, countedVertices(sizes[0]))
	}
	if t.output != "" {
		err = r.writeTable(t.output, labelColumn("color", c.Color))
	}
	return colorResult{r.graphFacts, c.Colors, sizes, c.LowerBound, c.IndependentBound}, err
}
