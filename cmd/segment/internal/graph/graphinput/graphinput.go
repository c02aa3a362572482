// Package graphinput reads the graph that a command is given, and looks up its vertices.
package graphinput

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spectralseg/spectralseg/sparse/graphfile"
)

// Formats lists the values of --format.
var Formats = []string{string(graphfile.MatrixMarket), string(graphfile.METIS), string(graphfile.EdgeList)}

// StandardInput is the path that stands for it.
const StandardInput = "-"

// Read reads a file or standard input. Its errors and notes speak of flags, and leave it to the caller to name the file.
func Read(ctx context.Context, path string, stdin io.Reader, opts graphfile.Options) (g *graphfile.Graph, err error) {
	if path == StandardInput {
		g, err = graphfile.Decode(ctx, stdin, opts)
	} else {
		g, err = graphfile.Read(ctx, path, opts)
	}
	if err != nil {
		return nil, cause(err)
	}
	for i, note := range g.Notes {
		g.Notes[i] = withFlags(note)
	}
	return g, nil
}

// cause strips an error of the package's name and the file's.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else {
		err = errors.Unwrap(err)
	}
	if reworded := withFlags(err.Error()); reworded != err.Error() {
		return errors.New(reworded)
	}
	return err
}

// withFlags turns the reader's advice on its options into advice on flags.
func withFlags(message string) string {
	return strings.NewReplacer(", set the format to ", ", add --format ", ", set the encoding", ", add --encoding").Replace(message)
}

// Find returns the vertex with the given name, if there is one.
func Find(g *graphfile.Graph, name string) (v int, found bool) {
	if g.Names == nil {
		number, err := strconv.Atoi(name)
		return number - 1, err == nil && number >= 1 && number <= g.Weights.Size()
	}
	v = slices.Index(g.Names, norm.NFC.String(name))
	return v, v >= 0
}

// CountEdges returns the number of edges.
func CountEdges(g *graphfile.Graph) int {
	ends := 0
	for v := range g.Weights.Size() {
		neighbours, _ := g.Weights.Row(v)
		ends += len(neighbours)
	}
	return ends / 2
}

// LargestComponent returns the component with the most vertices, the earliest among equals.
// Its vertices keep their names.
func LargestComponent(g *graphfile.Graph) *graphfile.Graph {
	component, count := g.Weights.Components()
	if count <= 1 {
		return g
	}
	sizes := make([]int, count)
	for _, c := range component {
		sizes[c]++
	}
	largest := slices.Index(sizes, slices.Max(sizes))
	var keep []int
	var names []string
	for v, c := range component {
		if c == largest {
			keep = append(keep, v)
			names = append(names, g.Name(v))
		}
	}
	return &graphfile.Graph{Weights: g.Weights.Submatrix(keep), Names: names, Notes: g.Notes}
}
