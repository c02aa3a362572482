package regions

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/feature"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// looks holds a region's sums of what the network sees in its nodes.
type looks struct {
	features        feature.Vector
	groupingSquares float32
	foreground      float32
}

// addNodes adds nodes that share their features, and have that much of the foreground between them.
func (l *looks) addNodes(features []float32, count, foreground float32) {
	grouping := (*feature.Vector)(features).Grouping()
	feature.AddScaled(l.features[:], features, count)
	l.groupingSquares += count * feature.Dot(grouping, grouping)
	l.foreground += foreground
}

// sumLooks takes the nodes in runs of one superpixel and one patch, since a patch's features are many.
func (m *Map) sumLooks(g *pixelgraph.Graph) {
	for first, end := 0, 1; first < len(g.Vertex); first, end = end, end+1 {
		if g.Vertex[first] < 0 {
			continue
		}
		superpixel, foreground := m.superpixel[g.Vertex[first]], g.Subject[first]
		for ; end < len(g.Vertex) && g.Vertex[end] >= 0 && m.superpixel[g.Vertex[end]] == superpixel && &g.Features[end][0] == &g.Features[first][0]; end++ {
			foreground += g.Subject[end]
		}
		m.regions[superpixel].looks.addNodes(g.Features[first], float32(end-first), foreground)
	}
}

func (l *looks) add(other *looks) {
	for d := range l.features {
		l.features[d] += other.features[d]
	}
	l.groupingSquares += other.groupingSquares
	l.foreground += other.foreground
}

func (m *Map) addObjectFeatures(f *Features, b *border, small, large *region) {
	apart, within := small.groupingDistance(large), [2]float32{small.groupingVariance(), large.groupingVariance()}
	distance, smallLength, largeLength := small.compareAppearance(large)
	f[appearanceAngle] = log(distance + 0.003)
	// Coherence is 1 if all a region's patches look the same, and falls as they differ.
	f[smallCoherence], f[largeCoherence] = smallLength/small.area, largeLength/large.area
	f[groupingDistance] = log(apart + 0.01)
	f[smallGroupingSpread], f[largeGroupingSpread] = log(within[0]+0.03), log(within[1]+0.03)
	f[groupingOfNodes] = sqrt(apart + within[0] + within[1]) // between a random node of each
	f[foregroundDifference] = small.foregroundDifference(large)
	f[foregroundStep] = b.foregroundStep / b.length
	f[smallForeground], f[largeForeground] = small.foreground(), large.foreground()
	f[pictureForeground] = m.foreground
}

// foreground is the share of the region that belongs to the picture's foreground.
func (r *region) foreground() float32 {
	return r.looks.foreground / r.area
}

func (r *region) foregroundDifference(other *region) float32 {
	return abs(r.foreground() - other.foreground())
}

// compareAppearance returns a distance that is 0 for regions that look the same and about 1 for unrelated ones, and
// the length of each one's summed appearance.
func (r *region) compareAppearance(other *region) (distance, length, otherLength float32) {
	var pq, pp, qq float32 // three sums side by side take no longer than one
	for d := range feature.AppearanceDims {
		p, q := r.looks.features[d], other.looks.features[d]
		pq, pp, qq = pq+p*q, pp+p*p, qq+q*q
	}
	cosine := float64(pq) / math.Sqrt(float64(pp)*float64(qq)+math.SmallestNonzeroFloat32)
	return max(1-float32(cosine), 0), sqrt(pp), sqrt(qq)
}

// groupingDistance is the squared distance between two regions' mean groupings.
func (r *region) groupingDistance(other *region) (sum float32) {
	p, q, theirs := 1/r.area, 1/other.area, other.looks.features.Grouping()
	for d, v := range r.looks.features.Grouping() {
		sum += (v*p - theirs[d]*q) * (v*p - theirs[d]*q)
	}
	return sum
}

func (r *region) groupingVariance() float32 {
	sum := r.looks.features.Grouping()
	return max(r.looks.groupingSquares-feature.Dot(sum, sum)/r.area, 0) / r.area
}

// splitByForeground parts each cluster into its vertices inside and outside the foreground.
func splitByForeground(cluster []int, foreground []float32) []int {
	split := make([]int, len(cluster))
	for v, c := range cluster {
		if split[v] = 2 * c; feature.InForeground(foreground[v]) {
			split[v]++
		}
	}
	return split
}

func foregroundByVertex(g *pixelgraph.Graph) []float32 {
	foreground := make([]float32, 0, len(g.Subject))
	for node, probability := range g.Subject {
		if g.Vertex[node] >= 0 {
			foreground = append(foreground, probability)
		}
	}
	return foreground
}
