package regions

import (
	"container/heap"
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/internal/logistic"
)

// A Judge returns the log odds that a person would keep apart two regions, each named by one of its superpixels.
type Judge func(f *Features, a, b int) float32

// An offer is the cost of ending a border. It lapses when the border's version changes.
type offer struct {
	cost            float32
	border, version int32
}

type offers []offer

func (o offers) Len() int           { return len(o) }
func (o offers) Less(i, j int) bool { return o[i].cost < o[j].cost }
func (o offers) Swap(i, j int)      { o[i], o[j] = o[j], o[i] }
func (o *offers) Push(v any)        { *o = append(*o, v.(offer)) }
func (o *offers) Pop() any {
	*o = (*o)[:len(*o)-1]
	return nil // callers read the top before they pop it
}

// regrowth is the factor by which a region may grow before the borders that did not change are scored again.
// Without it a background that swallows many specks would take quadratic time.
const regrowth = 1.15

// Merge joins neighbouring regions, cheapest first.
func (m *Map) Merge(ctx context.Context, judge Judge, policy Policy) error {
	var queue offers
	var features Features
	cost := func(i int32) {
		if b := &m.borders[i]; !b.ended() && (b.length == 0 || !policy.OnlyDetached) {
			p, q := &m.regions[b.a], &m.regions[b.b]
			var apart float32
			if b.length > 0 {
				features = m.features(b)
				apart = logistic.Sigmoid(judge(&features, int(b.a), int(b.b)))
			} else {
				apart = m.unlike(p, q)
			}
			b.version++
			heap.Push(&queue, offer{log(apart) + policy.surcharge(p, q, m), i, b.version})
		}
	}
	for i := range m.borders {
		cost(int32(i))
	}
	for len(queue) > 0 && m.count > policy.Fewest && queue[0].cost <= policy.Limit {
		best := queue[0]
		heap.Pop(&queue)
		if b := &m.borders[best.border]; b.version == best.version {
			for _, i := range m.join(b.a, b.b) {
				cost(i)
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// join merges two regions, and returns the borders whose cost is now out of date.
func (m *Map) join(a, b int32) []int32 {
	if m.regions[a].area < m.regions[b].area {
		a, b = b, a
	}
	kept, gone := &m.regions[a], &m.regions[b]
	kept.add(gone)
	m.sets.Union(int(b), int(a))
	m.count--

	kept.borders = slices.DeleteFunc(kept.borders, func(i int32) bool { return m.borders[i].ended() })
	for _, i := range kept.borders {
		m.toward[m.borders[i].other(a)] = i + 1
	}
	changed := gone.borders[:0]
	for _, i := range gone.borders {
		edge := &m.borders[i]
		switch neighbour := edge.other(b); {
		case edge.ended():
		case neighbour == a:
			kept.perimeter -= 2 * edge.length
			kept.inner += edge.strength
			edge.version = -1
		case m.toward[neighbour] > 0:
			m.borders[m.toward[neighbour]-1].add(edge)
			changed, edge.version = append(changed, m.toward[neighbour]-1), -1
		default:
			edge.a, edge.b = a, neighbour
			changed, kept.borders = append(changed, i), append(kept.borders, i)
		}
	}
	for _, i := range kept.borders {
		m.toward[m.borders[i].other(a)] = 0
	}
	gone.borders = nil
	if kept.area > regrowth*kept.scoredArea {
		kept.scoredArea = kept.area
		return kept.borders
	}
	return changed
}

// Root returns the superpixel that names the region of the given one.
func (m *Map) Root(superpixel int) int { return m.sets.Find(superpixel) }

// Superpixels returns each vertex's superpixel. The caller must not change them.
func (m *Map) Superpixels() []int32 { return m.superpixel }
