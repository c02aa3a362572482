package regions

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/unionfind"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// A side lies between two neighbouring nodes that are both kept.
type side struct {
	a, b     int32 // vertices
	strength float32
}

func sidesOf(g *pixelgraph.Graph) []side {
	sides := make([]side, 0, 2*len(g.Vertex))
	for y := range g.Height {
		for x := range g.Width {
			node := y*g.Width + x
			v, c := g.Vertex[node], &g.Contours[node]
			if v >= 0 && x+1 < g.Width && g.Vertex[node+1] >= 0 {
				sides = append(sides, side{v, g.Vertex[node+1], c.Right})
			}
			if v >= 0 && y+1 < g.Height && g.Vertex[node+g.Width] >= 0 {
				sides = append(sides, side{v, g.Vertex[node+g.Width], c.Down})
			}
		}
	}
	return sides
}

const (
	// minSuperpixel is the share of the picture that a part must have for a contour to keep it apart.
	minSuperpixel = 0.001
	// faint is the strength below which a contour parts nothing.
	faint = 0.01
)

// superpixels cuts each cluster along the contours inside it, and returns each vertex's superpixel and their number.
// Going from the weakest side up, it joins two parts of a cluster unless both are large and a contour parts them.
func superpixels(sides []side, cluster []int) ([]int32, int) {
	sets, area := unionfind.New(len(cluster)), make([]int32, len(cluster))
	for v := range area {
		area[v] = 1
	}
	large := int32(minSuperpixel * float64(len(cluster)))
	for _, i := range byStrength(sides) {
		s := &sides[i]
		if cluster[s.a] != cluster[s.b] {
			continue
		}
		if a, b := sets.Find(int(s.a)), sets.Find(int(s.b)); a != b && (s.strength < faint || min(area[a], area[b]) < large) {
			if area[a] > area[b] {
				a, b = b, a
			}
			sets.Union(a, b)
			area[b] += area[a]
		}
	}
	superpixel, count := make([]int32, len(cluster)), 0
	for v, parent := range sets {
		if int(parent) == v {
			superpixel[v] = int32(count)
			count++
		}
	}
	for v := range superpixel {
		superpixel[v] = superpixel[sets.Find(v)]
	}
	return superpixel, count
}

// byStrength orders the sides, weakest first, by a counting sort on the leading bits of their strengths.
func byStrength(sides []side) []int32 {
	const shift, one = 18, 0x3f800000
	key := func(s *side) uint32 { return min(math.Float32bits(s.strength), one) >> shift }
	var start [one>>shift + 2]int32
	for i := range sides {
		start[key(&sides[i])+1]++
	}
	for k := 1; k < len(start); k++ {
		start[k] += start[k-1]
	}
	order := make([]int32, len(sides))
	for i := range sides {
		k := key(&sides[i])
		order[start[k]] = int32(i)
		start[k]++
	}
	return order
}
