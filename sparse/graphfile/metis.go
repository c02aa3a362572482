package graphfile

import (
	"fmt"
	"strconv"
	"strings"
)

// metisHeader is the first line of a METIS file: "vertices edges [flags [weights per vertex]]".
type metisHeader struct {
	line
	vertices, edges int
	// vertexFields is how many numbers precede a vertex's neighbours: its size and its own weights.
	vertexFields int
	weighted     bool
}

// parseMETIS reads a line of neighbours for each vertex. A blank line is a vertex without any.
func parseMETIS(in *lines) (*Graph, error) {
	header, err := parseMETISHeader(in)
	if err != nil {
		return nil, err
	}
	var edges edgeSet
	var words []string
	v := 0
	for ; v < header.vertices; v++ {
		l, ok := in.next()
		for ok && l.isComment() {
			l, ok = in.next()
		}
		if !ok {
			break
		}
		words = appendWords(words[:0], l.text)
		if err := header.addNeighbours(&edges, l, v, words); err != nil {
			return nil, err
		}
	}
	if l, ok := in.nextContent(); ok {
		return nil, l.errorf("more vertices than the %d declared", header.vertices)
	}
	// Editors strip the blank lines of isolated vertices from the end, which is harmless if no edge is missing.
	allListed := len(edges.listed)+edges.zeros.count+edges.loops.count == 2*header.edges
	if v < header.vertices && !allListed {
		return nil, fmt.Errorf("the file ends on line %d, after %d of its %d vertices", in.count, v, header.vertices)
	}
	g, err := edges.build(header.vertices)
	if err != nil {
		return nil, err
	}
	found := countLower(g.Weights)
	if !allListed && found != header.edges && found+edges.loops.count != header.edges {
		return nil, header.errorf("%d edges are declared, but %d are listed", header.edges, found)
	}
	if v < header.vertices {
		g.Notes = append(g.Notes, fmt.Sprintf("the file has no lines for the vertices after %d", v))
	}
	if edges.repeats != found || edges.conflicts > 0 {
		g.Notes = append(g.Notes, "not every edge is listed once at each end with one weight: each keeps its largest")
	}
	return g, nil
}

func parseMETISHeader(in *lines) (h metisHeader, err error) {
	var ok bool
	if h.line, ok = in.nextContent(); !ok {
		return h, errEmpty
	}
	words := appendWords(nil, h.text)
	if len(words) < 2 || len(words) > 4 {
		return h, h.errorf("expected the numbers of vertices and edges, found %s", excerpt(h.text))
	}
	if h.vertices, err = parseCount(h.line, words[0], "vertices", MaxVertices); err != nil {
		return h, err
	}
	if h.vertices == 0 {
		return h, h.errorf("the graph has no vertices")
	}
	if h.edges, err = parseCount(h.line, words[1], "edges", MaxEdges); err != nil || len(words) == 2 {
		return h, err
	}
	return h, h.parseFlags(words[2:])
}

// parseFlags reads three binary digits, for vertex sizes, vertex weights and edge weights,
// and then the number of weights that a vertex has, if it is given.
func (h *metisHeader) parseFlags(words []string) error {
	flags, err := strconv.ParseUint(words[0], 2, 3)
	if err != nil {
		return h.errorf("the format code %s is not up to three digits 0 or 1", excerpt(words[0]))
	}
	vertexWeights := 1
	if len(words) > 1 {
		if vertexWeights, err = parseCount(h.line, words[1], "weights per vertex", maxLineBytes); err != nil {
			return err
		}
	}
	h.weighted = flags&0b001 != 0
	if flags&0b010 != 0 {
		h.vertexFields = max(1, vertexWeights)
	}
	if flags&0b100 != 0 {
		h.vertexFields++
	}
	return nil
}

func (h *metisHeader) addNeighbours(edges *edgeSet, l line, v int, words []string) error {
	if len(words) < h.vertexFields {
		return l.errorf("expected %s before the neighbours, found %s",
			countOf(h.vertexFields, "number"), excerpt(strings.Join(words, " ")))
	}
	for _, word := range words[:h.vertexFields] {
		if _, err := parseWeight(l, word, word); err != nil {
			return err
		}
	}
	step := 1
	if h.weighted {
		step = 2
	}
	for words = words[h.vertexFields:]; len(words) >= step; words = words[step:] {
		neighbour, err := parseVertex(l, words[0], h.vertices)
		if err != nil {
			return err
		}
		weight := 1.0
		if h.weighted {
			if weight, err = parseWeight(l, words[1], words[1]); err != nil {
				return err
			}
		}
		if err := edges.add(l, v, neighbour, weight); err != nil {
			return err
		}
	}
	if len(words) > 0 {
		return l.errorf("the neighbour %s has no weight", excerpt(words[0]))
	}
	return nil
}
