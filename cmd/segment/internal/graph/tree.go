package graph

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const treeHelp = `Tree finds a spanning tree of each component in which the ends of every edge stay close. An edge's length is
1/weight, and its stretch is the length of the tree's path between its ends over its own. It prints the exact mean
stretch, beside that of the maximum-weight spanning tree, and keeps the better of the two.`

type treeTask struct{ output subgraphOutput }

type treeResult struct {
	graphFacts
	Kept             int     `json:"kept"`
	Stretch          float64 `json:"stretch"`
	MaxWeightStretch float64 `json:"max_weight_stretch"`
}

func newTreeCommand(shared *graphFlags) *cobra.Command {
	task := &treeTask{}
	cmd := &cobra.Command{
		Use:     "tree GRAPH",
		Short:   "Find a spanning tree of low stretch",
		Long:    treeHelp + seeGraphHelp,
		Example: "  segment graph tree grid:256x256 -o tree.mtx\n  segment graph tree roads.csv -o backbone.csv",
		Args:    namedArgs,
		RunE:    shared.runner(task),
	}
	task.output.addFlag(cmd)
	return cmd
}

func (t *treeTask) check(r *graphRun) error { return t.output.resolve(r, "tree") }

func (t *treeTask) do(ctx context.Context, r *graphRun) (any, error) {
	if err := r.checkEdgeMemory(); err != nil {
		return nil, err
	}
	tree, err := spectral.LowStretchTree(ctx, r.graph.Weights, r.seed)
	if err != nil {
		return nil, err
	}
	r.sayf("kept %s, with a mean stretch of %.6g", phrase.Count(tree.Edges, "edge"), tree.Stretch)
	if tree.Stretch < tree.MaxWeightStretch {
		r.sayf("the maximum-weight spanning tree has %.6g", tree.MaxWeightStretch)
	} else {
		r.sayf("this is the maximum-weight spanning tree, since no other that was tried has less")
	}
	err = t.output.write(r, tree.Weights)
	return treeResult{r.graphFacts, tree.Edges, tree.Stretch, tree.MaxWeightStretch}, err
}
