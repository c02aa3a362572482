package graph

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const cutHelp = `Cut splits the graph in two along the second eigenvector of the normalized Laplacian. It prints the cut's
conductance, the weight cut over the smaller side's volume, beside Cheeger's bounds. With -k it clusters
the vertices instead. Each vertex's part, numbered from 1 by falling size, goes to NAME.parts.csv.`

type cutTask struct {
	clusters int
	output   string
}

type cutResult struct {
	graphFacts
	// Conductance is, among clusters, the highest.
	Conductance  float64   `json:"conductance"`
	Lambda2      float64   `json:"lambda2"`
	Sizes        []int     `json:"sizes"`
	Bounds       []float64 `json:"cheeger_bounds,omitempty"`
	Conductances []float64 `json:"conductances,omitempty"`
}

func newCutCommand(shared *graphFlags) *cobra.Command {
	task := &cutTask{}
	cmd := &cobra.Command{
		Use:     "cut GRAPH",
		Short:   "Split a graph where it is weakly joined",
		Long:    cutHelp + seeGraphHelp,
		Example: "  segment graph cut planted:200,0.3,0.02\n  segment graph cut friends.csv -k 4 -o groups.csv",
		Args:    namedArgs,
		RunE:    shared.runner(task),
	}
	cmd.Flags().IntVarP(&task.clusters, "clusters", "k", 0, "make `N` clusters by k-means, in place of the sweep cut")
	cmd.Flags().StringVarP(&task.output, "output", "o", ".", "write the parts to `PATH`, a folder or a .csv file")
	return cmd
}

func checkClusters(r *graphRun, k int) error {
	if r.cmd.Flags().Changed("clusters") && k < 2 {
		return cli.Usagef("-k must be at least 2, not %d", k)
	}
	return nil
}

func (t *cutTask) check(r *graphRun) (err error) {
	if t.output, err = r.outputPath("-o", t.output, "parts", ".csv"); err != nil {
		return err
	}
	return checkClusters(r, t.clusters)
}

func (t *cutTask) do(ctx context.Context, r *graphRun) (any, error) {
	split := t.sweep
	if t.clusters > 0 {
		split = t.cluster
	}
	part, result, err := split(ctx, r)
	if err != nil {
		return nil, err
	}
	err = r.writeTable(t.output, labelColumn("part", part))
	result.graphFacts = r.graphFacts
	return result, err
}

func (t *cutTask) sweep(ctx context.Context, r *graphRun) ([]int, cutResult, error) {
	cut, err := spectral.CheegerCut(ctx, r.graph.Weights)
	if err != nil {
		return nil, cutResult{}, err
	}
	if cut.Cost == 0 && r.Components > 1 {
		r.notef("the graph is in %d components already; to cut the largest, add --largest-component", r.Components)
	} else if r.Components > 1 {
		r.notef("the conductance and λ2 leave out the vertices without edges, %d in all", r.Components-1)
	}
	part := make([]int, r.Vertices)
	for v, side := range cut.Side {
		if side {
			part[v] = 1
		}
	}
	sizes := numberBySize(part)
	lower, upper := cut.Bounds()
	r.sayf("parts of %d and %d vertices", sizes[0], sizes[1])
	r.sayf("conductance %.6g", cut.Cost)
	r.sayf("Cheeger's bounds %.6g and %.6g, from λ2 = %.6g", lower, upper, cut.Lambda2)
	return part, cutResult{Conductance: cut.Cost, Lambda2: cut.Lambda2, Sizes: sizes, Bounds: []float64{lower, upper}}, nil
}

func (t *cutTask) cluster(ctx context.Context, r *graphRun) ([]int, cutResult, error) {
	part, lambda2, err := r.clusters(ctx, t.clusters)
	if err != nil {
		return nil, cutResult{}, err
	}
	sizes := numberBySize(part)
	conductances := spectral.Conductances(r.graph.Weights, part)
	r.sayf("%5s  %9s  %s", "part", "vertices", "conductance")
	for p, size := range sizes {
		r.sayf("%5d  %9d  %.6g", p+1, size, conductances[p])
	}
	return part, cutResult{Conductance: slices.Max(conductances), Lambda2: lambda2, Sizes: sizes, Conductances: conductances}, nil
}

// clusters runs k-means on the lowest k eigenvectors, and also returns the second eigenvalue.
func (r *graphRun) clusters(ctx context.Context, k int) (part []int, lambda2 float64, err error) {
	if k > r.Vertices {
		return nil, 0, fmt.Errorf("cannot make %d clusters of %s", k, countedVertices(r.Vertices))
	}
	if err := r.checkMemory(k); err != nil {
		return nil, 0, err
	}
	if r.Components > 1 {
		r.notef("the clusters part the %d components before they split any; --largest-component keeps one", r.Components)
	}
	embedding, err := spectral.Embed(ctx, r.graph.Weights, k, sparse.EigenOptions{})
	if err != nil {
		return nil, 0, err
	}
	part, err = embedding.Cluster(ctx, k, spectral.ClusterOptions{Seed: r.seed})
	return part, embedding.Pairs.Values[1], err
}

// numberBySize renumbers the parts from 0 by falling size, ties by first vertex, and returns their sizes.
func numberBySize(part []int) []int {
	sizes := make([]int, slices.Max(part)+1)
	var order []int
	for _, p := range part {
		if sizes[p]++; sizes[p] == 1 {
			order = append(order, p)
		}
	}
	slices.SortStableFunc(order, func(p, q int) int { return sizes[q] - sizes[p] })
	number, sorted := make([]int, len(sizes)), make([]int, len(order))
	for rank, p := range order {
		number[p], sorted[rank] = rank, sizes[p]
	}
	for v, p := range part {
		part[v] = number[p]
	}
	return sorted
}
