package graph

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/sparse"
)

const spectrumHelp = `Spectrum prints the lowest eigenvalues of the graph's Laplacian, with a zero for each component,
and the residual |Lv - λv| of each unit eigenvector v. With --highest it prints the other end, descending.`

const normalized, combinatorial = "normalized", "combinatorial"

var laplacians = map[string]sparse.Laplacian{normalized: sparse.Normalized, combinatorial: sparse.Combinatorial}

func addLaplacianFlag(cmd *cobra.Command, name *string, usual string) {
	cmd.Flags().StringVar(name, "laplacian", usual, "the Laplacian `L`: normalized or combinatorial")
	cli.CompleteWith(cmd, "laplacian", []string{normalized, combinatorial})
}

func checkLaplacian(name string) error {
	if _, known := laplacians[name]; !known {
		return cli.Usagef("--laplacian must be normalized or combinatorial, not %q", name)
	}
	return nil
}

type spectrumTask struct {
	pairs          int
	laplacian, csv string
	tolerance      float64
	highest        bool
}

type spectrumResult struct {
	graphFacts
	Laplacian   string             `json:"laplacian"`
	Highest     bool               `json:"highest,omitempty"`
	Eigenvalues []float64          `json:"eigenvalues"`
	Residuals   []float64          `json:"residuals"`
	Seconds     map[string]float64 `json:"seconds"`
}

func newSpectrumCommand(shared *graphFlags) *cobra.Command {
	task := &spectrumTask{}
	cmd := &cobra.Command{
		Use:     "spectrum GRAPH",
		Short:   "Print the lowest or highest eigenvalues of a graph's Laplacian",
		Long:    spectrumHelp + seeGraphHelp,
		Example: "  segment graph spectrum cycle:12 -n 5 --laplacian combinatorial --csv vectors.csv",
		Args:    namedArgs,
		RunE:    shared.runner(task),
	}
	cmd.Flags().IntVarP(&task.pairs, "count", "n", 6, "find `N` eigenvalues, zeros included")
	cmd.Flags().BoolVar(&task.highest, "highest", false, "find the highest eigenvalues in place of the lowest")
	addLaplacianFlag(cmd, &task.laplacian, normalized)
	cmd.Flags().Float64Var(&task.tolerance, "tolerance", 0, "the bound `T` on each relative residual (default 1e-8)")
	cmd.Flags().StringVar(&task.csv, "csv", "", "write the eigenvectors to `FILE.csv`")
	return cmd
}

func (t *spectrumTask) check(r *graphRun) (err error) {
	switch {
	case t.pairs < 1:
		return cli.Usagef("-n must be at least 1, not %d", t.pairs)
	case r.cmd.Flags().Changed("tolerance") && !(t.tolerance > 0 && t.tolerance < 1):
		return cli.Usagef("--tolerance must be between 0 and 1, not %v", t.tolerance)
	case t.csv != "":
		if t.csv, err = r.outputPath("--csv", t.csv, "vectors", ".csv"); err != nil {
			return err
		}
	}
	return checkLaplacian(t.laplacian)
}

func (t *spectrumTask) do(ctx context.Context, r *graphRun) (any, error) {
	if err := r.checkMemory(t.pairs); err != nil {
		return nil, err
	}
	if t.pairs > r.Vertices && r.cmd.Flags().Changed("count") {
		r.notef("a graph of %s has only %s", countedVertices(r.Vertices), phrase.Count(r.Vertices, "eigenvalue"))
	} else if t.pairs <= r.Components && r.Components > 1 && !t.highest {
		r.notef("each of the %d components gives a zero; to see more, add --largest-component", r.Components)
	}
	find, step := sparse.LowestEigenpairs, 1
	if t.highest {
		find, step = sparse.HighestEigenpairs, -1 // they are numbered as draw's --vectors has it
	}
	start := time.Now()
	opts := sparse.EigenOptions{Laplacian: laplacians[t.laplacian], Tolerance: t.tolerance}
	pairs, err := find(ctx, r.graph.Weights, t.pairs, opts)
	if err != nil {
		return nil, err
	}
	seconds := map[string]float64{"eigen": time.Since(start).Seconds()}

	r.sayf("%5s  %-26s%s", "", t.laplacian+" eigenvalue", "residual")
	var columns []vertexColumn
	for i, value := range pairs.Values {
		r.sayf("%5d  %-26.10g%.1e", step*(i+1), value, pairs.Residuals[i])
		columns = append(columns, realColumn(fmt.Sprintf("v%d", step*(i+1)), pairs.Vectors[i]))
	}
	if t.csv != "" {
		err = r.writeTable(t.csv, columns...)
	}
	return spectrumResult{r.graphFacts, t.laplacian, t.highest, pairs.Values, pairs.Residuals, seconds}, err
}
