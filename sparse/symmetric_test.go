package sparse_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/spectralseg/spectralseg/sparse"
)

func dense(m *sparse.Symmetric) []float64 {
	n := m.Size()
	all := make([]float64, n*n)
	for i := range n {
		cols, values := m.Row(i)
		for p, j := range cols {
			all[i*n+int(j)] = values[p]
		}
	}
	return all
}

func TestEntriesAreMirroredAndAdded(t *testing.T) {
	m := graph{3, []sparse.Entry{{Row: 2, Col: 0, Value: 1}, {Row: 0, Col: 2, Value: 2}, {Row: 1, Col: 1, Value: 5}, {Row: 1, Col: 0, Value: 4}, {Row: 2, Col: 1, Value: 0}}}.matrix(t)
	if got := dense(m); !slices.Equal(got, []float64{0, 4, 3, 4, 5, 0, 3, 0, 0}) {
		t.Errorf("got %v", got)
	}
	if got := m.RowSums(); !slices.Equal(got, []float64{7, 9, 3}) {
		t.Errorf("the rows add up to %v", got)
	}
}

func TestBadEntriesAreRefused(t *testing.T) {
	for _, entries := range [][]sparse.Entry{
		{{Row: 0, Col: 2, Value: 1}},
		{{Row: -1, Col: 0, Value: 1}},
		{{Row: 0, Col: 1, Value: math.NaN()}},
		{{Row: 1, Col: 1, Value: math.Inf(1)}},
		{{Row: 0, Col: 1, Value: 1e308}, {Row: 1, Col: 0, Value: 1e308}},
	} {
		if _, err := sparse.NewSymmetric(2, entries); err == nil {
			t.Errorf("%v was accepted", entries)
		}
	}
}

func TestCompressedRowsAreChecked(t *testing.T) {
	for name, c := range map[string]struct {
		start  []int
		cols   []int32
		values []float64
	}{
		"sound":           {[]int{0, 2, 3}, []int32{0, 1, 0}, []float64{1, 2, 2}},
		"no starts":       {nil, nil, nil},
		"falling starts":  {[]int{0, 3, 2}, []int32{1, 0}, []float64{1, 1}},
		"too few values":  {[]int{0, 1, 2}, []int32{1, 0}, []float64{1}},
		"column too high": {[]int{0, 1}, []int32{1}, []float64{1}},
		"unsorted":        {[]int{0, 2, 3}, []int32{1, 0, 0}, []float64{2, 1, 2}},
		"upper only":      {[]int{0, 1, 1}, []int32{1}, []float64{1}},
		"lower only":      {[]int{0, 0, 1}, []int32{0}, []float64{1}},
		"unequal mirror":  {[]int{0, 1, 2}, []int32{1, 0}, []float64{1, 2}},
	} {
		if _, err := sparse.NewSymmetricCSR(c.start, c.cols, c.values); (err == nil) != (name == "sound") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestStoredZeroIsNoEdge(t *testing.T) {
	m, err := sparse.NewSymmetricCSR([]int{0, 1, 3, 4}, []int32{1, 0, 2, 1}, []float64{0, 0, 1, 1})
	if err != nil {
		t.Fatal(err)
	}
	if component, _ := m.Components(); !slices.Equal(component, []int{0, 1, 1}) {
		t.Errorf("the components are %v", component)
	}
	got, err := sparse.LowestEigenpairs(t.Context(), m, 3, combinatorial)
	if err != nil || got.Values[1] != 0 || math.Abs(got.Values[2]-2) > 1e-12 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestComponentsMatchGonum(t *testing.T) {
	for seed := range uint64(50) {
		g, oracle := randomGraph(rand.New(rand.NewPCG(seed, 1)), 60, int(seed)*2, 0), simple.NewUndirectedGraph()
		for i := range g.n {
			oracle.AddNode(simple.Node(i))
		}
		for _, e := range g.edges {
			if e.Row != e.Col {
				oracle.SetEdge(simple.Edge{F: simple.Node(e.Row), T: simple.Node(e.Col)})
			}
		}
		component, count := g.matrix(t).Components()
		if want := len(topo.ConnectedComponents(oracle)); count != want || slices.Max(component) != want-1 {
			t.Fatalf("seed %d: %d components, want %d", seed, count, want)
		}
		if slices.ContainsFunc(g.edges, func(e sparse.Entry) bool { return component[e.Row] != component[e.Col] }) {
			t.Fatalf("seed %d: an edge joins two components", seed)
		}
	}
}

func TestSubmatrix(t *testing.T) {
	for _, n := range []int{6, 1000} { // the rows kept are many of the first, and few of the second
		if got := dense(path(n).matrix(t).Submatrix([]int{1, 2, 4})); !slices.Equal(got, []float64{0, 1, 0, 1, 0, 0, 0, 0, 0}) {
			t.Errorf("from a path of %d: got %v", n, got)
		}
	}
}
