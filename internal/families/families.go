// Package families builds well-known graphs from short descriptions such as "torus:30x12".
package families

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/spectralseg/spectralseg/sparse"
)

// The largest graph that is built. A few digits can ask for any size, so it is checked first.
const (
	MaxVertices = 5_000_000
	MaxEdges    = 20_000_000
)

// A Family is a kind of graph.
type Family struct {
	// Form is the name and the parameters, as in "grid:MxN".
	Form        string
	Description string

	// least is the smallest value of M, N, D or DEPTH.
	least int
	plan  func(parameters) plan
}

type parameters struct {
	m, n int
	p, q float64
	seed uint64
}

// A plan gives the size of a graph before it is built, in floating point so that it cannot overflow.
type plan struct {
	vertices, edges float64
	build           func(join joiner)
}

// A joiner adds an edge of weight 1.
type joiner func(a, b int)

// All lists the families.
var All = []Family{
	{"path:N", "N vertices in a line", 1, path},
	{"cycle:N", "N vertices in a ring", 3, cycle},
	{"complete:N", "N vertices, all joined", 1, complete},
	{"star:N", "vertex 1 joined to N-1 others", 1, star},
	{"bipartite:MxN", "each of M vertices joined to each of N others", 1, bipartite},
	{"grid:MxN", "M rows of N vertices", 1, grid},
	{"torus:MxN", "a grid whose opposite sides are joined", 3, torus},
	{"hypercube:D", "the corners of a cube in D dimensions", 0, hypercube},
	{"tree:DEPTH", "a full binary tree, DEPTH edges from root to leaf", 0, tree},
	{"barbell:N", "two complete graphs of N vertices, joined by one edge", 2, barbell},
	{"sierpinski:DEPTH", "a triangle subdivided DEPTH times", 0, sierpinski},
	{"mycielski:N", "a graph without triangles that needs N colours", 2, mycielski},
	{"dodecahedron", "20 vertices; 1 to 5 are a face", 0, dodecahedron},
	{"buckyball", "the truncated icosahedron, 60 vertices; 1 to 5 are a face", 0, buckyball},
	{"planted:N,P,Q", "two halves, with edge probability P within and Q between", 2, planted},
	{"colorable:N,P", "three classes, with edge probability P between them", 3, colorable},
}

// Find returns the family that a description names, whether or not its parameters are right.
func Find(description string) (Family, bool) {
	name, _, _ := strings.Cut(description, ":")
	for _, f := range All {
		if own, _, _ := strings.Cut(f.Form, ":"); strings.EqualFold(name, own) {
			return f, true
		}
	}
	return Family{}, false
}

// Build returns the graph of a description. Only planted and colorable graphs depend on the seed.
func Build(description string, seed uint64) (*sparse.Symmetric, error) {
	family, found := Find(description)
	if !found {
		return nil, fmt.Errorf("%s: no such family of graphs", description)
	}
	params, err := family.parse(description)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", description, err)
	}
	params.seed = seed
	p := family.plan(params)
	if !(p.vertices <= MaxVertices && p.edges <= MaxEdges) {
		return nil, fmt.Errorf("%s: above the limit of %d vertices and %d edges", description, MaxVertices, MaxEdges)
	}
	entries := make([]sparse.Entry, 0, int(p.edges))
	p.build(func(a, b int) { entries = append(entries, sparse.Entry{Row: a, Col: b, Value: 1}) })
	return sparse.NewSymmetric(int(p.vertices), entries)
}

func (f Family) parse(description string) (params parameters, err error) {
	betweenParameters := regexp.MustCompile(`\s*[:,xX×]\s*`)
	names, values := betweenParameters.Split(f.Form, -1)[1:], []string(nil)
	if _, list, found := strings.Cut(description, ":"); found {
		values = betweenParameters.Split(list, -1)
	}
	if len(values) != len(names) {
		return params, fmt.Errorf("expected %s", f.Form)
	}
	for i, name := range names {
		switch name {
		case "P":
			params.p, err = parseProbability(values[i])
		case "Q":
			params.q, err = parseProbability(values[i])
		case "M":
			params.m, err = f.parseSize(values[i])
		default:
			params.n, err = f.parseSize(values[i])
		}
		if err != nil {
			return params, fmt.Errorf("%s in %s %w", name, f.Form, err)
		}
	}
	return params, nil
}

func (f Family) parseSize(text string) (int, error) {
	size, err := strconv.Atoi(text)
	if err != nil || size < f.least {
		return 0, fmt.Errorf("must be a whole number of at least %d, not %q", f.least, text)
	}
	return size, nil
}

func parseProbability(text string) (float64, error) {
	p, err := strconv.ParseFloat(text, 64)
	if err != nil || !(p >= 0 && p <= 1) {
		return 0, fmt.Errorf("must be a probability from 0 to 1, not %q", text)
	}
	return p, nil
}
