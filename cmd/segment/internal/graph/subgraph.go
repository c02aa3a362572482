package graph

import (
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spectralseg/spectralseg/sparse"
	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

// subgraphExtensions are those of the files in which a graph is written. The first is for a folder.
var subgraphExtensions = []string{".csv", ".tsv", ".txt", ".edges", ".edgelist", ".el", ".mtx"}

// A subgraphOutput is where a command writes a graph on the input's vertices, if anywhere.
type subgraphOutput struct{ path string }

func (o *subgraphOutput) addFlag(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write to `PATH`: a folder, an .mtx file, or an edge list (.csv, .tsv, .txt or .edges)")
}

func (o *subgraphOutput) resolve(r *graphRun, kind string) (err error) {
	if o.path != "" {
		o.path, err = r.outputPath("-o", o.path, kind, subgraphExtensions...)
	}
	return err
}

func (o *subgraphOutput) write(r *graphRun, weights *sparse.Symmetric) error {
	if o.path == "" {
		return nil
	}
	g, separator := &graphfile.Graph{Weights: weights, Names: r.graph.Names}, ' '
	switch strings.ToLower(filepath.Ext(o.path)) {
	case ".mtx":
		if !isNumberedFromOne(r.graph) {
			r.notef("Matrix Market has no names, and numbers the vertices from 1; -o NAME.csv keeps them")
		}
		return r.write(o.path, func(w io.Writer) error { return graphfile.WriteMatrixMarket(w, weights) })
	case ".csv":
		separator, g.Names = ',', r.nameCells()
	case ".tsv":
		separator, g.Names = '\t', r.nameCells()
	}
	if slices.Contains(weights.RowSums(), 0) {
		r.notef("an edge list leaves out the vertices without edges; -o NAME.mtx keeps them")
	}
	return r.write(o.path, func(w io.Writer) error { return graphfile.WriteEdgeList(w, g, separator) })
}

func isNumberedFromOne(g *graphfile.Graph) bool {
	for v, name := range g.Names {
		if name != strconv.Itoa(v+1) {
			return false
		}
	}
	return true
}

// nameCells returns the names as a spreadsheet should get them, or nil for numbered vertices.
func (r *graphRun) nameCells() []string {
	cells := slices.Clone(r.graph.Names)
	for v := range cells {
		cells[v] = r.nameCell(v)
	}
	if !slices.Equal(cells, r.graph.Names) {
		r.notef("names that a spreadsheet would run as formulas have an apostrophe in front; -o NAME.edges keeps them as they are")
	}
	return cells
}
