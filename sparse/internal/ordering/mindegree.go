package ordering

import (
	"context"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// MinimumDegree returns an approximate minimum degree order of m's rows, after Amestoy, Davis and Duff.
// It gives up with [ErrTooLarge] once the factor is bound to exceed the budget.
func MinimumDegree(ctx context.Context, m Matrix, budget Budget) ([]int, error) {
	meter := poll.New(ctx)
	g, dense, err := newQuotient(meter, m)
	if err != nil {
		return nil, err
	}
	order := make([]int, m.Size())[:0]
	entries, flops, links := 0.0, 0.0, 0.0
	for g.left > 0 {
		before := len(order)
		pivot := g.queue.pop()
		work := g.eliminate(pivot)
		for v := pivot; v >= 0; v = g.vertices[v].nextMerged {
			order = append(order, int(v))
		}
		clique := float64(g.vertices[pivot].degree)
		for k := range len(order) - before {
			height := clique + float64(k+1)
			entries, flops = entries+height, flops+height*height
		}
		// Every edge that remains becomes an entry, and the new clique is still to be factored.
		if entries+float64(g.queue.total)/2 > budget.Entries || flops+clique*clique*clique/3 > budget.Flops {
			return nil, ErrTooLarge
		}
		if links += float64(work); budget.Links > 0 && links > budget.Links {
			return nil, ErrTooLarge
		}
		if err := meter.Spend(work); err != nil {
			return nil, err
		}
	}
	return append(order, dense...), nil
}

// quotient is a partly eliminated graph. The clique that an elimination creates is kept as a list of its members under
// the eliminated vertex, so the graph never grows. Vertices with the same neighbours are merged into one.
type quotient struct {
	vertices []vertex
	queue    *buckets
	left     int32 // rows not yet eliminated
	clock    int   // a fresh value for vertex.stamp
	scratch  []int32
	hashed   []uint64
}

// vertex is either waiting to be eliminated or, after that, a clique.
type vertex struct {
	links      []int32 // waiting: its cliques, then its plain neighbours; clique: its members
	stamp      int
	cliques    int32 // how many of the links are cliques
	weight     int32 // the rows it stands for; 0 unless it is waiting
	degree     int32 // waiting: a bound on its neighbours' weight; clique: its members' weight, or 0 once absorbed
	outside    int32 // clique: the weight of its members that are not in the newest clique
	nextMerged int32 // the next row merged into it, or -1
	lastMerged int32
}

// newQuotient also returns the rows so dense that they would make the search quadratic. They are best left to the end.
func newQuotient(meter *poll.Meter, m Matrix) (g *quotient, dense []int, err error) {
	n := m.Size()
	g = &quotient{vertices: make([]vertex, n), queue: newBuckets(n)}
	limit, total := max(16, int(10*math.Sqrt(float64(n)))), 0
	for i := range n {
		if cols, _ := m.Row(i); len(cols) > limit {
			dense = append(dense, i)
		} else {
			g.vertices[i] = vertex{weight: 1, nextMerged: -1, lastMerged: int32(i)}
			total += len(cols)
		}
	}
	links := make([]int32, total)[:0]
	for i := n - 1; i >= 0; i-- {
		v := &g.vertices[i]
		if v.weight == 0 {
			continue
		}
		from := len(links)
		cols, values := m.Row(i)
		if err := meter.Spend(len(cols)); err != nil {
			return nil, nil, err
		}
		for p, j := range cols {
			if int(j) != i && values[p] != 0 && g.vertices[j].weight > 0 {
				links = append(links, j)
			}
		}
		v.links, v.degree = slices.Clip(links[from:]), int32(len(links)-from)
		g.queue.push(int32(i), v.degree, 1)
		g.left++
	}
	return g, dense, nil
}

// eliminate turns the pivot into the clique of its neighbours and updates their degrees.
// It returns the number of links that it went through.
func (g *quotient) eliminate(pivot int32) (work int) {
	p := &g.vertices[pivot]
	g.left -= p.weight
	p.weight = 0
	members := g.gatherMembers(p)
	g.measureOverlaps(members)
	g.hashed = g.hashed[:0]
	for _, i := range members {
		v := &g.vertices[i]
		work += len(v.links)
		outside, hash := g.relink(v, pivot)
		if outside == 0 { // its only neighbours are the pivot's, so it goes with the pivot at no cost
			g.left -= v.weight
			g.merge(p, i)
			p.weight = 0
			continue
		}
		v.degree = int32(min(int(v.degree), outside))
		g.hashed = append(g.hashed, uint64(hash)<<32|uint64(i))
	}
	g.mergeIndistinguishable()
	members = slices.DeleteFunc(members, func(i int32) bool { return g.vertices[i].weight == 0 })
	p.links, p.degree = append(p.links[:0], members...), 0
	for _, i := range members {
		p.degree += g.vertices[i].weight
	}
	for _, i := range members {
		v := &g.vertices[i]
		v.degree = min(v.degree, g.left-p.degree) + p.degree - v.weight
		g.queue.push(i, v.degree, v.weight)
	}
	return work
}

// gatherMembers stamps and returns the pivot's neighbours, and takes them off the queue. Its cliques are absorbed.
func (g *quotient) gatherMembers(p *vertex) []int32 {
	g.clock++
	members := g.scratch[:0]
	add := func(list []int32) {
		for _, i := range list {
			if v := &g.vertices[i]; v.weight > 0 && v.stamp != g.clock {
				v.stamp = g.clock
				members = append(members, i)
				g.queue.remove(i)
			}
		}
	}
	for _, e := range p.links[:p.cliques] {
		clique := &g.vertices[e]
		add(clique.links)
		clique.links, clique.degree = nil, 0
	}
	add(p.links[p.cliques:])
	g.scratch = members
	return members
}

// measureOverlaps sets outside for every clique that shares a member with the new one.
func (g *quotient) measureOverlaps(members []int32) {
	for _, i := range members {
		v := &g.vertices[i]
		for _, e := range v.links[:v.cliques] {
			clique := &g.vertices[e]
			if clique.stamp != g.clock {
				clique.stamp, clique.outside = g.clock, clique.degree
			}
			clique.outside -= v.weight
		}
	}
}

// relink replaces the links of v that the pivot's clique covers by one link to it. It returns a bound on the weight of
// v's neighbours outside that clique, and a hash of its links.
func (g *quotient) relink(v *vertex, pivot int32) (outside int, hash uint32) {
	kept := v.links[:0]
	for _, e := range v.links[:v.cliques] {
		if clique := &g.vertices[e]; clique.outside > 0 {
			outside, hash, kept = outside+int(clique.outside), hash+uint32(e), append(kept, e)
		} else {
			clique.links, clique.degree = nil, 0
		}
	}
	cliques := len(kept)
	for _, i := range v.links[v.cliques:] {
		if u := &g.vertices[i]; u.weight > 0 && u.stamp != g.clock {
			outside, hash, kept = outside+int(u.weight), hash+uint32(i), append(kept, i)
		}
	}
	kept = append(kept, pivot)
	kept[cliques], kept[len(kept)-1] = pivot, kept[cliques]
	v.links, v.cliques = kept, int32(cliques+1)
	return outside, hash
}

// mergeIndistinguishable merges the new clique's members that have the same links.
func (g *quotient) mergeIndistinguishable() {
	slices.Sort(g.hashed)
	for k, key := range g.hashed {
		v := &g.vertices[uint32(key)]
		if v.weight == 0 || k+1 == len(g.hashed) || g.hashed[k+1]>>32 != key>>32 {
			continue
		}
		g.clock++
		for _, i := range v.links {
			g.vertices[i].stamp = g.clock
		}
		unshared := func(i int32) bool { return g.vertices[i].stamp != g.clock }
		for _, other := range g.hashed[k+1:] {
			if other>>32 != key>>32 {
				break
			}
			u := &g.vertices[uint32(other)]
			if u.weight > 0 && len(u.links) == len(v.links) && !slices.ContainsFunc(u.links, unshared) {
				g.merge(v, int32(uint32(other)))
			}
		}
	}
}

// merge makes v stand for vertex i too.
func (g *quotient) merge(v *vertex, i int32) {
	u := &g.vertices[i]
	g.vertices[v.lastMerged].nextMerged, v.lastMerged = i, u.lastMerged
	v.weight += u.weight
	u.weight, u.links = 0, nil
}
