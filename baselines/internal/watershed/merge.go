package watershed

import (
	"context"
	"math"

	"github.com/spectralseg/spectralseg/internal/unionfind"
)

// A region is a set of basins.
type region struct {
	feature  feature
	share    float32
	sizeTerm float32 // share^-AreaPower
	borders  []int32
}

// A border lies between two regions. Its length is 0 once it is gone.
type border struct {
	ends           [2]int32
	length, height float32 // the height is summed along the length
}

func (b *border) across(from int32) int32 { return b.ends[0] ^ b.ends[1] ^ from }

// A merger joins neighbouring regions, the cheapest pair first. Regions are numbered like the basins, from 1.
type merger struct {
	Params
	regions  []region
	borders  []border
	sets     unionfind.Sets
	borderTo []int32 // scratch: for each neighbour of the region in hand, 1 + the index of their border
}

func newMerger(s *grid, basins []int32, count int, p Params) *merger {
	m := &merger{
		Params: p, regions: make([]region, count+1), borders: make([]border, 0, 3*count),
		sets: unionfind.New(count + 1), borderTo: make([]int32, count+1),
	}
	const usualBorders = 12
	room := make([]int32, usualBorders*len(m.regions))
	for i := range m.regions {
		m.regions[i].borders = room[usualBorders*i:][:0:usualBorders]
	}
	for i, basin := range basins {
		if basin == 0 {
			continue
		}
		r := &m.regions[basin]
		r.share += s.shares[i]
		for c, v := range &s.features[i] {
			r.feature[c] += v * s.shares[i]
		}
		for _, j := range [...]int{i + 1, i + s.stride} {
			if other := basins[j]; other != basin && other != 0 {
				m.extendBorder(basin, other, float32(max(s.height[i], s.height[j])))
			}
		}
	}
	for i := 1; i <= count; i++ {
		r := &m.regions[i]
		r.sizeTerm = m.sizeTerm(r.share)
		for c := range r.feature {
			r.feature[c] /= r.share
		}
	}
	m.bridgeIslands()
	return m
}

func (m *merger) sizeTerm(share float32) float32 {
	return float32(math.Exp(-float64(m.AreaPower) * math.Log(float64(share))))
}

// extendBorder adds a stretch of the given height to the border between a and b.
func (m *merger) extendBorder(a, b int32, height float32) {
	if len(m.regions[a].borders) > len(m.regions[b].borders) {
		a, b = b, a
	}
	for _, i := range m.regions[a].borders {
		if known := &m.borders[i]; known.across(a) == b {
			known.length, known.height = known.length+1, known.height+height
			return
		}
	}
	m.regions[a].borders = append(m.regions[a].borders, int32(len(m.borders)))
	m.regions[b].borders = append(m.regions[b].borders, int32(len(m.borders)))
	m.borders = append(m.borders, border{[2]int32{a, b}, 1, height})
}

// bridgeIslands joins pieces that left-out pixels keep apart by high borders, so that any k can be reached.
func (m *merger) bridgeIslands() {
	const gapHeight = 500 // that of the edge between black and white
	pieces := unionfind.New(len(m.regions))
	for _, b := range m.borders {
		pieces.Union(int(b.ends[0]), int(b.ends[1]))
	}
	for i := 2; i < len(m.regions); i++ {
		if pieces.Union(i, i-1) {
			m.extendBorder(int32(i-1), int32(i), gapHeight)
		}
	}
}

func (m *merger) cost(border int32) float32 {
	between := &m.borders[border]
	a, b := &m.regions[between.ends[0]], &m.regions[between.ends[1]]
	var squares float32
	for c, v := range &a.feature {
		squares += (v - b.feature[c]) * (v - b.feature[c])
	}
	return (between.height/between.length + m.Contrast*float32(math.Sqrt(float64(squares)))) / (a.sizeTerm + b.sizeTerm)
}

// merge joins regions until k are left or the next would cost more than limit, and returns each basin's label.
//
// Costs rise as regions grow, so a border is priced anew only when it comes to the front of the queue.
func (m *merger) merge(ctx context.Context, k int, limit float32) ([]uint16, error) {
	q := queue{next: make([]int32, len(m.borders))}
	for i := range m.borders {
		q.push(int32(i), m.cost(int32(i)))
	}
	for left := len(m.regions) - 1; left > k; {
		border := q.pop()
		if m.borders[border].length == 0 {
			continue
		}
		cost := m.cost(border)
		if q.isAhead(cost) {
			q.push(border, cost)
			continue
		}
		if cost > limit && left <= math.MaxUint16 {
			break
		}
		m.join(border)
		if left--; left%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	labelOf, labels := make([]uint16, len(m.regions)), uint16(0)
	for basin := 1; basin < len(labelOf); basin++ {
		root := m.sets.Find(basin)
		if labelOf[root] == 0 {
			labels++
			labelOf[root] = labels
		}
		labelOf[basin] = labelOf[root]
	}
	return labelOf, nil
}

// join merges the two regions at a border.
func (m *merger) join(border int32) {
	m.borders[border].length = 0
	from, into := m.borders[border].ends[0], m.borders[border].ends[1]
	if len(m.regions[from].borders) > len(m.regions[into].borders) {
		from, into = into, from
	}
	m.sets.Union(int(from), int(into))
	a, b := &m.regions[from], &m.regions[into]
	b.share += a.share
	b.sizeTerm = m.sizeTerm(b.share)
	for c, v := range &a.feature {
		b.feature[c] += (v - b.feature[c]) * a.share / b.share
	}
	m.handOverBorders(from, into)
}

// handOverBorders gives one region's borders to another, and adds up those that lead to the same neighbour.
func (m *merger) handOverBorders(from, into int32) {
	kept := m.regions[into].borders[:0]
	for _, i := range m.regions[into].borders {
		if b := &m.borders[i]; b.length > 0 {
			kept, m.borderTo[b.across(into)] = append(kept, i), i+1
		}
	}
	own := len(kept)
	for _, i := range m.regions[from].borders {
		b := &m.borders[i]
		if b.length == 0 {
			continue
		}
		if twin := m.borderTo[b.across(from)]; twin > 0 {
			m.borders[twin-1].length += b.length
			m.borders[twin-1].height += b.height
			b.length = 0
		} else {
			b.ends, kept = [2]int32{into, b.across(from)}, append(kept, i)
		}
	}
	for _, i := range kept[:own] {
		m.borderTo[m.borders[i].across(into)] = 0
	}
	m.regions[into].borders, m.regions[from].borders = kept, nil
}
