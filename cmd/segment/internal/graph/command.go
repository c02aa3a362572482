// Package graph is the command that applies the solver to any graph.
package graph

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/cmd/segment/internal/cli"
	"github.com/spectralseg/spectralseg/cmd/segment/internal/graph/graphinput"
	"github.com/spectralseg/spectralseg/internal/families"
	"github.com/spectralseg/spectralseg/internal/phrase"
	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

const graphHelp = `Graph applies the solver behind the segmentation to any undirected graph with positive weights.

GRAPH is a Matrix Market file, a METIS file or an edge list, plain or gzipped, of at most %d million
vertices and %d million edges; - for standard input; or one of these, with vertices numbered from 1:
`

const graphExamples = `  segment graph spectrum torus:60x60 -n 21
  segment graph cut friends.csv --largest-component
  segment graph draw buckyball --dims 3
  segment graph resistance grid:10x10 1 100
  segment graph sparsify complete:1000 --edges 50000 -o sparse.mtx
  segment graph tree grid:256x256 -o tree.csv
  segment graph color colorable:3000,0.02`

// graphFlags are the flags that all graph commands share.
type graphFlags struct {
	reading       graphfile.Options
	seed          uint64
	largest, json bool
}

// NewCommand returns the command.
func NewCommand() *cobra.Command {
	var flags graphFlags
	graph := &cobra.Command{
		Use:     "graph",
		Short:   "Find the spectrum, cuts, drawings, sparsifiers and more of any graph",
		Long:    describeGraphs(),
		Example: graphExamples,
		Args:    cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			const commands = "spectrum, cut, draw, resistance, sparsify, tree or color"
			if len(args) == 0 {
				return cli.Usagef("graph needs a command: %s", commands)
			}
			return cli.Usagef("%q is not a graph command: choose %s", args[0], commands)
		},
	}
	shared := graph.PersistentFlags()
	shared.BoolVar(&flags.largest, "largest-component", false, "keep only the component with the most vertices")
	shared.BoolVar(&flags.json, "json", false, "print one JSON object, and nothing else, on standard output")
	shared.Uint64Var(&flags.seed, "seed", 0, "the seed `N` of a random graph and of every random choice")
	shared.StringVar((*string)(&flags.reading.Format), "format", "", "the file's `FORMAT`: "+cli.OrList(graphinput.Formats)+" (default: detected)")
	shared.StringVar(&flags.reading.Encoding, "encoding", "", "the file's code page `NAME`, such as windows-1251 (default: detected)")
	cli.CompleteWith(graph, "format", graphinput.Formats)
	graph.AddCommand(newSpectrumCommand(&flags), newCutCommand(&flags), newDrawCommand(&flags), newResistanceCommand(&flags),
		newSparsifyCommand(&flags), newTreeCommand(&flags), newColorCommand(&flags))
	return graph
}

func describeGraphs() string {
	help := fmt.Sprintf(graphHelp, graphfile.MaxVertices/1_000_000, graphfile.MaxEdges/1_000_000)
	for _, family := range families.All {
		help += fmt.Sprintf("\n  %-18s%s", family.Form, family.Description)
	}
	return help
}

// seeGraphHelp ends the help of each graph command.
const seeGraphHelp = "\n\nGRAPH is a file or a built-in family such as grid:8x8; segment graph --help lists them."

// namedArgs requires one argument for each word after the first in a command's Use.
func namedArgs(cmd *cobra.Command, args []string) error {
	if names := strings.Fields(cmd.Use)[1:]; len(args) != len(names) {
		return cli.Usagef("%s takes %s, but got %s", cmd.Name(), strings.Join(names, " "), phrase.Count(len(args), "argument"))
	}
	return nil
}
