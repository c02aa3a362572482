package graphdraw

import "math"

const (
	goldenAngle = math.Pi * (3 - 2.23606797749979) // 3 - √5

	// samePoint is the distance below which vertices count as one group: eigenvectors are not exact.
	samePoint = 1e-3
	// widestGroup bounds the radius over which a group is spread.
	widestGroup = drawingSize / 12
	// mostNudged is the number of vertices up to which there is room to show every dot whole.
	mostNudged = 300
)

// A group is a point on which several vertices landed.
type group struct {
	centre point
	size   int
	radius float64
}

// spreadGroups sets the vertices of each group round its centre.
func (l *Layout) spreadGroups() {
	leader, sizes := l.findGroups()
	placed := make([]int32, len(l.at))
	// A leader precedes its followers, so going backwards moves it last.
	for v := len(l.at) - 1; v >= 0; v-- {
		first := leader[v]
		size := int(sizes[first])
		if size == 1 {
			continue
		}
		centre := l.at[first]
		placed[first]++
		offset, reach := groupOffset(size-int(placed[first]), size, 2.8*l.dotRadius, len(l.Axes))
		l.at[v] = centre.plus(offset)
		if v == int(first) {
			l.groups = append(l.groups, group{centre, size, reach + 1.8*l.dotRadius})
		}
	}
}

// findGroups returns for each vertex the first one on the same point, and for each such leader the size of its group.
func (l *Layout) findGroups() (leader, sizes []int32) {
	leader, sizes = make([]int32, len(l.at)), make([]int32, len(l.at))
	// Symmetric drawings put many vertices at round numbers, so the cells' borders keep clear of those.
	const offset = math.Pi / 10
	cells := map[[3]int32]int32{}
	for v, p := range l.at {
		cell := [3]int32{int32(p[0]/samePoint + offset), int32(p[1]/samePoint + offset), int32(p[2]/samePoint + offset)}
		first, taken := cells[cell]
		if !taken {
			first, cells[cell] = int32(v), int32(v)
		}
		leader[v] = first
		sizes[first]++
	}
	return leader, sizes
}

// groupOffset returns the place of vertex i of n around their centre, and the reach of them all. They lie on a ring,
// which shows the edges among them; if that would be too wide, on a sunflower's spiral; and in space, on a sphere.
func groupOffset(i, n int, spacing float64, dims int) (offset point, reach float64) {
	share := (float64(i) + 0.5) / float64(n)
	ring := spacing / (2 * math.Sin(math.Pi/float64(n)))
	if ring <= widestGroup && (dims == 2 || n <= 3) {
		sin, cos := math.Sincos(2 * math.Pi * share)
		return point{sin, cos}.times(ring), ring
	}
	sin, cos := math.Sincos(goldenAngle * float64(i))
	reach = min(widestGroup, 0.6*spacing*math.Sqrt(float64(n)))
	if dims == 2 {
		return point{sin, cos}.times(reach * math.Sqrt(share)), reach
	}
	depth := 2*share - 1
	across := math.Sqrt(1 - depth*depth)
	return point{across * sin, across * cos, depth}.times(reach), reach
}

// nudgeApart pushes overlapping dots away from each other until they barely touch, or have room for labels.
// The dots swell slowly from nothing, so that a crowd opens up without changing its order.
func (l *Layout) nudgeApart() {
	const swelling, settling = 300, 50
	apart := 2*l.dotRadius + l.rim
	if l.Labels {
		apart += 1.3 * fontSize
	}
	for round := range swelling + settling {
		l.pushPairs(apart * min(1, float64(round+1)/swelling))
	}
}

func (l *Layout) pushPairs(apart float64) {
	for v := range l.at {
		for u := range v {
			between := l.at[v].minus(l.at[u])
			distance := between.length()
			if distance >= apart {
				continue
			}
			// A little sideways push lets a row of dots buckle instead of only growing longer.
			sin, cos := math.Sincos(goldenAngle * float64(u+v))
			between = between.plus(point{sin, cos}.times(apart / 100))
			push := between.times((apart - distance) / (2 * between.length()))
			l.at[v], l.at[u] = l.at[v].plus(push), l.at[u].minus(push)
		}
	}
}
