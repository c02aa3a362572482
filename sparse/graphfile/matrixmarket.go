package graphfile

import (
	"errors"
	"fmt"
	"strings"
)

var errEmpty = errors.New("the file is empty")

// parseMatrixMarket reads a square coordinate matrix as the weights of a graph.
func parseMatrixMarket(in *lines) (*Graph, error) {
	weighted, err := parseBanner(in)
	if err != nil {
		return nil, err
	}
	n, declared, err := parseMatrixSize(in)
	if err != nil {
		return nil, err
	}
	var edges edgeSet
	var words []string
	for found := range declared {
		l, ok := in.nextContent()
		if !ok {
			return nil, fmt.Errorf("the file ends on line %d, after %d of its %d entries", in.count, found, declared)
		}
		words = appendWords(words[:0], l.text)
		if err := addEntry(&edges, l, words, n, weighted); err != nil {
			return nil, err
		}
	}
	if l, ok := in.nextContent(); ok {
		return nil, l.errorf("more entries than the %d declared", declared)
	}
	g, err := edges.build(n)
	if err != nil {
		return nil, err
	}
	edges.noteRepeats(g)
	return g, nil
}

// parseBanner reads the first line and reports whether the entries have values.
func parseBanner(in *lines) (weighted bool, err error) {
	l, ok := in.next()
	for ok && l.isBlank() {
		l, ok = in.next()
	}
	if !ok {
		return false, errEmpty
	}
	words := appendWords(nil, strings.ToLower(l.text))
	if len(words) != 5 || strings.TrimLeft(words[0], "%") != "matrixmarket" || words[1] != "matrix" {
		return false, l.errorf("expected a banner like %q, found %s",
			"%%MatrixMarket matrix coordinate real symmetric", excerpt(l.text))
	}
	storage, field, symmetry := words[2], words[3], words[4]
	switch {
	case storage != "coordinate":
		return false, l.errorf("the matrix is stored as %s: save it as a sparse, coordinate matrix", excerpt(storage))
	case field != "real" && field != "double" && field != "integer" && field != "pattern":
		return false, l.errorf("weights are real, integer or pattern, not %s", excerpt(field))
	case symmetry != "symmetric" && symmetry != "general":
		return false, l.errorf("a graph's matrix is symmetric or general, not %s", excerpt(symmetry))
	}
	return field != "pattern", nil
}

func parseMatrixSize(in *lines) (n, entries int, err error) {
	l, ok := in.nextContent()
	if !ok {
		return 0, 0, fmt.Errorf("the file ends on line %d, before the size of the matrix", in.count)
	}
	words := appendWords(nil, l.text)
	if len(words) != 3 {
		return 0, 0, l.errorf("expected the numbers of rows, columns and entries, found %s", excerpt(l.text))
	}
	if n, err = parseCount(l, words[0], "rows", MaxVertices); err != nil {
		return 0, 0, err
	}
	columns, err := parseCount(l, words[1], "columns", MaxVertices)
	if err != nil {
		return 0, 0, err
	}
	if n != columns || n == 0 {
		return 0, 0, l.errorf("the matrix is %d x %d, but a graph's is square and not empty", n, columns)
	}
	entries, err = parseCount(l, words[2], "entries", 2*MaxEdges)
	return n, entries, err
}

func addEntry(edges *edgeSet, l line, words []string, n int, weighted bool) error {
	if weighted && len(words) != 3 {
		return l.errorf("expected a row, a column and a weight, found %s", excerpt(l.text))
	}
	if !weighted && len(words) != 2 {
		return l.errorf("expected the row and column of a pattern matrix, found %s", excerpt(l.text))
	}
	row, err := parseVertex(l, words[0], n)
	if err != nil {
		return err
	}
	column, err := parseVertex(l, words[1], n)
	if err != nil {
		return err
	}
	weight := 1.0
	if weighted {
		if weight, err = parseWeight(l, words[2], words[2]); err != nil {
			return err
		}
	}
	return edges.add(l, row, column, weight)
}
