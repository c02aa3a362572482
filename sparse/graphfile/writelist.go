package graphfile

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/internal/fault"
)

// WriteEdgeList writes a line for each edge, with the names of its ends and a weight that reads back to the bit.
// The separator is a space, a tab, a comma or a semicolon. All but the space get the header source, target, weight.
// Names are put in quotes where they need them. Vertices without edges have no line, and so are lost.
func WriteEdgeList(w io.Writer, g *Graph, separator rune) error {
	switch {
	case g == nil || g.Weights == nil:
		return fault.In("graphfile", "the graph is nil")
	case g.Names != nil && len(g.Names) != g.Weights.Size():
		return fault.In("graphfile", "%d names for %d vertices", len(g.Names), g.Weights.Size())
	case !strings.ContainsRune(" \t,;", separator):
		return fault.In("graphfile", "the separator must be a space, a tab, a comma or a semicolon, not %q", separator)
	}
	out, sep := bufio.NewWriter(w), string(separator)
	if separator != ' ' {
		fmt.Fprint(out, "source", sep, "target", sep, "weight\n")
	}
	var text []byte
	for v := range g.Weights.Size() {
		cols, weights := g.Weights.Row(v)
		from := quoted(g.Name(v), separator)
		for p, u := range cols {
			if int(u) < v {
				continue
			}
			text = append(append(text[:0], from...), sep...)
			text = append(append(text, quoted(g.Name(int(u)), separator)...), sep...)
			if _, err := out.Write(append(strconv.AppendFloat(text, weights[p], 'g', -1, 64), '\n')); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// quoted puts a name in quotes if a reader could take part of it for a separator, a quote or a comment.
func quoted(name string, separator rune) string {
	special := func(r rune) bool {
		return isPadding(r) && (r != ' ' || separator == ' ') || strings.ContainsRune(`,;|"'“‘#%`, r)
	}
	if name != "" && !strings.ContainsFunc(name, special) {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
