package approx

import (
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// Renumber returns g with its vertices in elimination order. The edges keep their indices.
func (f *Factor) Renumber(g edges.Graph) edges.Graph {
	renumbered := edges.Graph{Size: g.Size, Edges: make([]edges.Edge, len(g.Edges))}
	for i, e := range g.Edges {
		renumbered.Edges[i] = edges.Edge{U: f.Rank[e.U], V: f.Rank[e.V], Weight: e.Weight}
	}
	return renumbered
}

// Laplacian multiplies by a graph's Laplacian edge by edge, so that a constant added to the voltages costs no digits.
type Laplacian []edges.Edge

// Laplacian returns that of g for vectors in elimination order. g need not be the graph that was factored.
func (f *Factor) Laplacian(g edges.Graph) Laplacian {
	g = f.Renumber(g)
	// Sorted by their first ends, the edges go through half of their memory in order.
	sorted, adjacency := make(Laplacian, 0, len(g.Edges)), g.Adjacency()
	for u := range int32(g.Size) {
		for p := adjacency.Start[u]; p < adjacency.Start[u+1]; p++ {
			if v := adjacency.To[p]; v > u {
				sorted = append(sorted, edges.Edge{U: u, V: v, Weight: g.Edges[adjacency.Edge[p]].Weight})
			}
		}
	}
	return sorted
}

// Multiply stores L·x in dst.
func (l Laplacian) Multiply(dst, x []float64) {
	clear(dst)
	for _, e := range l {
		current := e.Weight * (x[e.U] - x[e.V])
		dst[e.U] += current
		dst[e.V] -= current
	}
}

// MultiplyBlock is [Laplacian.Multiply] for four vectors.
func (l Laplacian) MultiplyBlock(dst, x []kernel.Quad) {
	clear(dst)
	for i, e := range l {
		if ahead := i + kernel.Lookahead; ahead < len(l) {
			kernel.Prefetch(&dst[l[ahead].V])
			kernel.Prefetch(&x[l[ahead].V])
		}
		a, b, out, in := &x[e.U], &x[e.V], &dst[e.U], &dst[e.V]
		c0, c1, c2, c3 := e.Weight*(a[0]-b[0]), e.Weight*(a[1]-b[1]), e.Weight*(a[2]-b[2]), e.Weight*(a[3]-b[3])
		out[0], out[1], out[2], out[3] = out[0]+c0, out[1]+c1, out[2]+c2, out[3]+c3
		in[0], in[1], in[2], in[3] = in[0]-c0, in[1]-c1, in[2]-c2, in[3]-c3
	}
}
