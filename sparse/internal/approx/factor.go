// Package approx factors graph Laplacians approximately, as preconditioners for graphs whose exact factor is too large.
//
// Eliminating a vertex joins all its neighbours to each other. Here that clique is replaced by a random tree with the
// same expectation, so the graph never grows: Kyng and Sachdeva's method, with the trees of Gao, Kyng and Spielman.
package approx

import (
	"cmp"
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/spectralseg/spectralseg/sparse/internal/edges"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// Factor is an approximate factor. Its vectors are in elimination order. It is safe for concurrent use.
type Factor struct {
	// Rank gives each vertex's place in the elimination order.
	Rank []int32
	// Pivots holds the weight that met each vertex when it was eliminated. It is zero for the last of each component.
	Pivots []float64

	// Column k is shares[start[k]:start[k+1]]. It tells how an eliminated vertex's weight was shared among its neighbours.
	// The heaviest comes first, and has what the others leave.
	start  []int
	shares []share
}

type share struct {
	row      int32
	fraction float32
}

// arc is an edge as one of its ends sees it.
type arc struct {
	to     int32
	weight float64
}

// eliminator holds a partly eliminated graph, which may have parallel edges.
type eliminator struct {
	*Factor
	arcs    [][]arc // those to eliminated vertices are dropped when room is needed
	degree  []int32 // counts the others
	buckets [][]int32
	queued  []uint16 // the bucket that each vertex was last put in
	lowest  int      // no bucket below this one has anything
	random  *rand.Rand

	place      []int32 // one more than each vertex's position in neighbours, or 0
	neighbours []arc
	suffix     []float64
}

// New factors the Laplacian of g, always eliminating a vertex with the fewest edges.
func New(ctx context.Context, g edges.Graph, seed uint64) (*Factor, error) {
	e, meter := newEliminator(g, seed), poll.New(ctx)
	for range g.Size {
		v := e.next()
		if err := meter.Spend(len(e.arcs[v])); err != nil {
			return nil, err
		}
		e.eliminate(v)
	}
	for p, s := range e.shares {
		e.shares[p].row = e.Rank[s.row]
	}
	return e.Factor, nil
}

func newEliminator(g edges.Graph, seed uint64) *eliminator {
	n := g.Size
	e := &eliminator{
		Factor: &Factor{slices.Repeat([]int32{-1}, n), make([]float64, 0, n), make([]int, 1, n+1), make([]share, 0, n+len(g.Edges))},
		arcs:   make([][]arc, n), degree: make([]int32, n), queued: make([]uint16, n), place: make([]int32, n),
		random: rand.New(rand.NewPCG(seed, 1)),
	}
	for _, edge := range g.Edges {
		e.degree[edge.U]++
		e.degree[edge.V]++
	}
	for v := n - 1; v >= 0; v-- {
		e.arcs[v] = make([]arc, 0, e.degree[v])
		e.enqueue(int32(v))
	}
	for _, edge := range g.Edges {
		e.arcs[edge.U] = append(e.arcs[edge.U], arc{edge.V, edge.Weight})
		e.arcs[edge.V] = append(e.arcs[edge.V], arc{edge.U, edge.Weight})
	}
	return e
}

// bucket returns the degree, or for a large one a number that grows with its logarithm.
func (e *eliminator) bucket(v int32) int {
	degree := int(e.degree[v])
	shift := max(0, bits.Len(uint(degree))-5)
	return 16*shift + degree>>shift
}

func (e *eliminator) enqueue(v int32) {
	b := e.bucket(v)
	for len(e.buckets) <= b {
		e.buckets = append(e.buckets, nil)
	}
	e.buckets[b], e.queued[v], e.lowest = append(e.buckets[b], v), uint16(b), min(e.lowest, b)
}

// next returns a vertex in the lowest bucket. One whose degree has risen is moved only now.
func (e *eliminator) next() int32 {
	for {
		for len(e.buckets[e.lowest]) == 0 {
			e.lowest++
		}
		waiting := e.buckets[e.lowest]
		v := waiting[len(waiting)-1]
		e.buckets[e.lowest] = waiting[:len(waiting)-1]
		switch {
		case e.Rank[v] >= 0 || int(e.queued[v]) != e.lowest:
		case e.bucket(v) > e.lowest:
			e.enqueue(v)
		default:
			return v
		}
	}
}

// eliminate joins each neighbour of v but the heaviest to a heavier one, drawn in proportion to its weight.
func (e *eliminator) eliminate(v int32) {
	e.Rank[v] = int32(len(e.Pivots))
	neighbours := e.gather(v)
	suffix := slices.Grow(e.suffix[:0], len(neighbours)+1)[:len(neighbours)+1] // the weight of neighbours[i:]
	e.suffix, suffix[len(neighbours)] = suffix, 0
	for i, a := range slices.Backward(neighbours) {
		suffix[i] = suffix[i+1] + a.weight
	}
	pivot := suffix[0]
	e.record(v, neighbours, pivot)
	for i, a := range neighbours[:max(0, len(neighbours)-1)] {
		drawn := e.random.Float64() * suffix[i+1]
		b := neighbours[i+1+sort.Search(len(neighbours)-i-2, func(j int) bool { return suffix[i+2+j] <= drawn })]
		weight := a.weight * (suffix[i+1] / pivot)
		e.link(a.to, arc{b.to, weight})
		e.link(b.to, arc{a.to, weight})
	}
	for _, a := range neighbours {
		if e.place[a.to] = 0; e.bucket(a.to) < int(e.queued[a.to]) {
			e.enqueue(a.to)
		}
	}
}

// gather removes the edges of v, and returns its neighbours by rising weight.
func (e *eliminator) gather(v int32) []arc {
	neighbours := e.neighbours[:0]
	for _, a := range e.arcs[v] {
		if e.Rank[a.to] >= 0 {
			continue
		}
		if e.place[a.to] == 0 {
			neighbours = append(neighbours, arc{to: a.to})
			e.place[a.to] = int32(len(neighbours))
		}
		neighbours[e.place[a.to]-1].weight += a.weight
		e.degree[a.to]--
	}
	slices.SortFunc(neighbours, func(a, b arc) int { return cmp.Compare(a.weight, b.weight) })
	e.arcs[v], e.neighbours = nil, neighbours
	return neighbours
}

// record adds the factor's next column, whose rows are still vertices. The lightest neighbours are left to the
// heaviest while their shares add up to a negligible one, which changes the factor by about its square root.
func (e *eliminator) record(v int32, neighbours []arc, pivot float64) {
	const negligible = 0.002
	if last := len(neighbours) - 1; last < 0 {
		e.shares = append(e.shares, share{row: v})
	} else {
		e.shares = append(e.shares, share{row: neighbours[last].to})
		lighter := 0.0
		for _, a := range neighbours[:last] {
			if lighter += a.weight; lighter > negligible*pivot {
				e.shares = append(e.shares, share{a.to, float32(a.weight / pivot)})
			}
		}
	}
	e.start, e.Pivots = append(e.start, len(e.shares)), append(e.Pivots, pivot)
}

func (e *eliminator) link(v int32, a arc) {
	arcs := e.arcs[v]
	if len(arcs) == cap(arcs) && 4*int(e.degree[v]) <= 3*len(arcs) {
		arcs = slices.DeleteFunc(arcs, func(old arc) bool { return e.Rank[old.to] >= 0 })
	}
	e.arcs[v] = append(arcs, a)
	e.degree[v]++
}
