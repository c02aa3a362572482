package instances

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/unionfind"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/sparse/spectral"
)

const (
	// A k of at least this share of the segments found is taken for a count of them; a lower one asks for kinds.
	countShare = 0.75
	// sizeWeight is the difference in colour, in CIE L*a*b* units, that counts as much as a factor e in area.
	sizeWeight = 12
)

// Count returns the number of segments when each instance, room and crack is one, and the rooms share the walls.
func (c *Census) Count() int {
	if c.hasWalls {
		return len(c.units) - c.count[pixelgraph.Line]
	}
	return len(c.units)
}

// AsksForKinds reports whether k is too low to be a count of the segments.
func (c *Census) AsksForKinds(k int) bool { return float64(k) < countShare*float64(c.Count()) }

// isBackground is false for a room that walls enclose, which is an instance.
func (c *Census) isBackground(u *unit) bool {
	return u.role == pixelgraph.Ground && (u.atEdge || !c.hasWalls)
}

func (c *Census) backgrounds() (count int) {
	for i := range c.units {
		if c.isBackground(&c.units[i]) {
			count++
		}
	}
	return count
}

// Background returns the labels that are mostly background.
func (c *Census) Background(labels []int) (found []int) {
	lead := make([]int, slices.Max(labels)+1)
	for v, label := range labels {
		if lead[label]--; c.isBackground(&c.units[c.unit[v]]) {
			lead[label] += 2
		}
	}
	for label := range lead {
		if lead[label] > 0 {
			found = append(found, label)
		}
	}
	return found
}

// Instances returns the number of instances.
func (c *Census) Instances() int { return c.count[pixelgraph.Thing] }

// Label returns a label from 0 for each vertex, and the number of labels. That is k, unless the field holds fewer.
func (c *Census) Label(ctx context.Context, k int, seed uint64) (labels []int, count int, err error) {
	rooms, instances, lines := c.count[pixelgraph.Ground], c.Instances(), c.count[pixelgraph.Line]
	// each makes a grouping in which one role has the given fate, and every other unit is a segment.
	each := func(role pixelgraph.Role, fate int) func(int, *unit) int {
		return func(i int, u *unit) int {
			if u.role == role {
				return fate
			}
			return i
		}
	}
	together := len(c.units)
	natural := func(i int, _ *unit) int { return i }
	if c.hasWalls {
		natural = each(pixelgraph.Line, dissolved)
	}
	group := natural
	switch {
	case k == 1:
		group = func(int, *unit) int { return 0 }
	case k == c.Count():
	case k > c.Count() && c.hasWalls:
		group = each(pixelgraph.Line, together)
	case k > c.Count():
	case k == 2:
		group = func(_ int, u *unit) int { return min(int(u.role), 1) }
	case k == instances+rooms && rooms > 1:
		group = each(pixelgraph.Line, dissolved)
	case k == instances+lines+1:
		group = each(pixelgraph.Ground, together)
	case c.AsksForKinds(k) && k-1-min(lines, 1) <= instances:
		if group, err = c.kinds(ctx, k-1-min(lines, 1), seed); err != nil {
			return nil, 0, err
		}
	}
	if labels, count = c.labels(group); count > k {
		c.absorbDoubtful(labels, count, k)
	}
	return labels, min(count, k), nil
}

// kinds groups the instances by colour and size, beside one group for the background and one for any lines.
func (c *Census) kinds(ctx context.Context, count int, seed uint64) (func(int, *unit) int, error) {
	looks, rank := spectral.Embedding{Dims: 4}, make([]int, len(c.units))
	for i, u := range c.units {
		if area := float64(u.area); u.role == pixelgraph.Thing {
			rank[i] = len(looks.Points) / looks.Dims
			looks.Points = append(looks.Points, float32(u.color[0]/area), float32(u.color[1]/area), float32(u.color[2]/area), float32(sizeWeight*math.Log(area)))
		}
	}
	kind, err := looks.Cluster(ctx, count, spectral.ClusterOptions{Seed: seed, Restarts: max(100/(count+10), 1), Iterations: 20})
	return func(i int, u *unit) int {
		if u.role == pixelgraph.Thing {
			return kind[rank[i]]
		}
		return count + int(u.role)
	}, err
}

// absorbDoubtful merges neighbours until k of the labels are left: first where the outline is faint or one is small.
func (c *Census) absorbDoubtful(labels []int, count, k int) {
	type border struct{ length, contour float64 }
	borders, areas := map[[2]int]border{}, make([]int, count)
	eachSide(c.graph, func(a, b int32, contour float32) {
		if p, q := labels[a], labels[b]; p != q {
			pair := [2]int{min(p, q), max(p, q)}
			borders[pair] = border{borders[pair].length + 1, borders[pair].contour + float64(contour)}
		}
	})
	for _, label := range labels {
		areas[label]++
	}
	typical := float64(slices.Sorted(slices.Values(areas))[count/2])
	cost := func(pair [2]int) float64 {
		const leastContour = 0.2 // rooms meet within their wall, where there is none
		b, area := borders[pair], float64(min(areas[pair[0]], areas[pair[1]]))
		return (b.contour/b.length + leastContour) * math.Sqrt(area/(area+typical/4)) * (1 + 1/b.length)
	}
	pairs := slices.SortedFunc(maps.Keys(borders), func(p, q [2]int) int {
		return cmp.Or(cmp.Compare(cost(p), cost(q)), slices.Compare(p[:], q[:]))
	})
	for label := range count { // for pieces that touch no other
		pairs = append(pairs, [2]int{label, 0})
	}
	sets := unionfind.New(count)
	for _, pair := range pairs {
		if count > k && sets.Union(pair[0], pair[1]) {
			count--
		}
	}
	number, next := make([]int, len(sets)), 0
	for label, parent := range sets {
		if int(parent) == label {
			number[label], next = next, next+1
		}
	}
	for v, label := range labels {
		labels[v] = number[sets.Find(label)]
	}
}

// neckScale returns the factor that turns the normalized cut of an instance, or a part of one, into the width of that cut
// over the instance's own. It is infinite for background and lines, which are never cut.
func (c *Census) neckScale() func(vertices []int) float64 {
	g := c.graph
	depth := make([]float32, len(c.unit))
	eachSide(g, func(a, b int32, _ float32) {
		if c.unit[a] != c.unit[b] {
			depth[a], depth[b] = 0.5, 0.5
		}
	})
	nodes := make([]float32, len(g.Vertex))
	for node, v := range g.Vertex {
		if nodes[node] = 0.5; v >= 0 {
			nodes[node] = depth[v]
		}
	}
	lattice.Spread(g.Width, g.Height, func(node int) bool { return nodes[node] > 0 }, func(to, from int) {
		nodes[to] = nodes[from] + 1
		depth[g.Vertex[to]] = nodes[to]
	})
	return func(vertices []int) float64 {
		if c.units[c.unit[vertices[0]]].role != pixelgraph.Thing {
			return math.Inf(1)
		}
		deepest := float32(0.5)
		for _, v := range vertices {
			deepest = max(deepest, depth[v])
		}
		return float64(len(vertices)) / float64(2*deepest)
	}
}
