package lowstretch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spectralseg/spectralseg/internal/unionfind"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
	"github.com/spectralseg/spectralseg/sparse/internal/minheap"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// maxLevels bounds the levels that the range of the weights may call for.
const maxLevels = 24

// hierarchy is a forest under way. Its trees are the clusters, and each has a centre.
type hierarchy struct {
	edges.Graph
	forest   []int32
	crossing []int32   // the edges between clusters
	cluster  []int32   // of each vertex
	depth    []float64 // the distance from each vertex to its cluster's centre
	boundary []float64 // the weight that leaves each cluster
}

func newHierarchy(g edges.Graph) *hierarchy {
	return &hierarchy{Graph: g, crossing: g.All(), cluster: make([]int32, g.Size), depth: make([]float64, g.Size)}
}

// Clustered joins the vertices into ever larger clusters by shortest paths, after Alon, Karp, Peleg and West, on a scale
// that grows by the given factor at each level. The clusters are those of Miller, Peng and Xu: each vertex goes to
// the first to reach it, after a random head start. Here paths run between the clusters' centres, and heavier clusters
// start earlier.
func Clustered(ctx context.Context, g edges.Graph, growth float64, random *rand.Rand) ([]int32, error) {
	shortest, longest := math.Inf(1), 0.0
	for _, e := range g.Edges {
		shortest, longest = min(shortest, 1/e.Weight), max(longest, 1/e.Weight)
	}
	growth = max(growth, math.Exp((math.Log(longest)-math.Log(shortest))/maxLevels))
	h := newHierarchy(g)
	for scale := shortest * (0.5 + random.Float64()); h.recentre(); scale *= growth {
		start := make([]float64, len(h.boundary))
		for c, weight := range h.boundary {
			start[c] = -scale * (random.ExpFloat64() + math.Log(max(weight*scale, 1)))
		}
		if err := h.grow(ctx, start); err != nil {
			return nil, err
		}
	}
	return h.forest, nil
}

// ShortestPaths returns the shortest paths from the heaviest vertex of each component. Little does better in a graph
// of small diameter.
func ShortestPaths(ctx context.Context, g edges.Graph) ([]int32, error) {
	h, components := newHierarchy(g), unionfind.New(g.Size)
	h.recentre()
	for _, e := range g.Edges {
		a, b := components.Find(int(h.cluster[e.U])), components.Find(int(h.cluster[e.V]))
		if h.boundary[a] > h.boundary[b] {
			a, b = b, a
		}
		components.Union(a, b)
	}
	start := make([]float64, len(h.boundary))
	for c := range start {
		if components.Find(c) != c {
			start[c] = math.Inf(1)
		}
	}
	err := h.grow(ctx, start)
	return h.forest, err
}

// recentre numbers the clusters, and reports whether any edge is left between them. A cluster's centre is the median
// of the ends of those edges, by weight: the vertex with the least distance to them.
func (h *hierarchy) recentre() bool {
	f, clusters := h.Root(h.forest), int32(0)
	for _, v := range f.Order {
		if f.Up[v] < 0 {
			h.cluster[v] = clusters
			clusters++
		} else {
			h.cluster[v] = h.cluster[f.Parent[v]]
		}
	}
	h.crossing = slices.DeleteFunc(h.crossing, func(i int32) bool { return h.cluster[h.Edges[i].U] == h.cluster[h.Edges[i].V] })
	below := make([]float64, h.Size) // the weight that leaves from each subtree
	for _, i := range h.crossing {
		below[h.Edges[i].U] += h.Edges[i].Weight
		below[h.Edges[i].V] += h.Edges[i].Weight
	}
	h.boundary = make([]float64, clusters)
	for _, v := range slices.Backward(f.Order) {
		if f.Up[v] < 0 {
			h.boundary[h.cluster[v]] = below[v]
		} else {
			below[f.Parent[v]] += below[v]
		}
	}
	// The vertices with more than half of the weight below them form the path from the root to the centre.
	aboveCentre := func(v int32) bool { return 2*below[v] > h.boundary[h.cluster[v]] }
	clear(h.depth)
	for _, v := range slices.Backward(f.Order) {
		if f.Up[v] >= 0 && aboveCentre(v) {
			h.depth[f.Parent[v]] = h.depth[v] + 1/h.Edges[f.Up[v]].Weight
		}
	}
	for _, v := range f.Order {
		if f.Up[v] >= 0 && !aboveCentre(v) {
			h.depth[v] = h.depth[f.Parent[v]] + 1/h.Edges[f.Up[v]].Weight
		}
	}
	return len(h.crossing) > 0
}

// grow runs Dijkstra's search from all the centres, each from its own time, and adds the edges by which one cluster
// reaches another before that has started.
func (h *hierarchy) grow(ctx context.Context, arrival []float64) error {
	length := func(e edges.Edge) float64 { return h.depth[e.U] + 1/e.Weight + h.depth[e.V] }
	earliest := slices.Min(arrival)
	between, original := edges.Graph{Size: len(arrival)}, []int32(nil) // its weights are lengths
	for _, i := range h.crossing {
		e := h.Edges[i]
		if a, b, l := h.cluster[e.U], h.cluster[e.V], length(e); earliest+l < max(arrival[a], arrival[b]) {
			between.Edges, original = append(between.Edges, edges.Edge{U: a, V: b, Weight: l}), append(original, i)
		}
	}
	adjacency, via, meter := between.Adjacency(), slices.Repeat([]int32{-1}, len(arrival)), poll.New(ctx)
	var queue minheap.Heap
	reach := func(c int32) {
		for p := adjacency.Start[c]; p < adjacency.Start[c+1]; p++ {
			to, edge := adjacency.To[p], adjacency.Edge[p]
			if time := arrival[c] + between.Edges[edge].Weight; time < arrival[to] {
				arrival[to], via[to] = time, original[edge]
				queue.Push(minheap.Item{Key: time, Vertex: to})
			}
		}
	}
	for c, time := range arrival {
		if adjacency.Start[c] < adjacency.Start[c+1] && !math.IsInf(time, 1) {
			queue.Push(minheap.Item{Key: time, Vertex: int32(c)})
		}
	}
	for len(queue) > 0 {
		if next := queue.Pop(); next.Key == arrival[next.Vertex] {
			reach(next.Vertex)
			if err := meter.Spend(adjacency.Start[next.Vertex+1] - adjacency.Start[next.Vertex]); err != nil {
				return err
			}
		}
	}
	h.forest = append(h.forest, slices.DeleteFunc(via, func(i int32) bool { return i < 0 })...)
	return ctx.Err()
}
