package regions

import (
	"github.com/spectralseg/spectralseg/internal/affinity"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

// looks holds a region's sums of what a pixelgraph.Model sees in its cells.
type looks struct {
	features        affinity.Features
	groupingSquares float32
	subject         float32
}

func (l *looks) addCell(features []float32, subject float32) {
	f := (*affinity.Features)(features)
	l.add(&looks{*f, affinity.Dot(f.Grouping(), f.Grouping()), subject})
}

func (l *looks) add(other *looks) {
	for d := range l.features {
		l.features[d] += other.features[d]
	}
	l.groupingSquares += other.groupingSquares
	l.subject += other.subject
}

func (m *Map) addObjectFeatures(f *Features, b *border, small, large *region) {
	apart, within := small.groupingDistance(large), [2]float32{small.groupingVariance(), large.groupingVariance()}
	f[appearanceAngle] = log(small.appearanceDistance(large) + 0.003)
	f[smallCoherence], f[largeCoherence] = small.coherence(), large.coherence()
	f[groupingDistance] = log(apart + 0.01)
	f[smallGroupingSpread], f[largeGroupingSpread] = log(within[0]+0.03), log(within[1]+0.03)
	f[groupingOfCells] = sqrt(apart + within[0] + within[1]) // between a random cell of each
	f[subjectDifference] = small.subjectDifference(large)
	f[subjectStep] = b.subjectStep / b.length
	f[smallSubject], f[largeSubject] = small.subject(), large.subject()
	f[pictureSubject] = m.subject
}

// subject is the share of the region that belongs to the picture's main subject, or 0 if that is not known.
func (r *region) subject() float32 {
	if r.looks == nil {
		return 0
	}
	return r.looks.subject / r.area
}

func (r *region) subjectDifference(other *region) float32 { return abs(r.subject() - other.subject()) }

// appearanceDistance is 0 for regions that look the same, and about 1 for unrelated ones.
func (r *region) appearanceDistance(other *region) float32 {
	return max(1-float32(affinity.Cosine(r.looks.features.Appearance(), other.looks.features.Appearance())), 0)
}

// coherence is 1 if all the region's patches look the same, and falls as they differ.
func (r *region) coherence() float32 {
	sum := r.looks.features.Appearance()
	return sqrt(affinity.Dot(sum, sum)) / r.area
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
	return max(r.looks.groupingSquares-affinity.Dot(sum, sum)/r.area, 0) / r.area
}

// splitBySubject parts each cluster into its vertices inside and outside the subject.
func splitBySubject(cluster []int, subject []float32) []int {
	split := make([]int, len(cluster))
	for v, c := range cluster {
		if split[v] = 2 * c; subject[v] > 0.5 {
			split[v]++
		}
	}
	return split
}

// subjectByVertex returns nil if the graph has no subject map.
func subjectByVertex(g *pixelgraph.Graph) (subject []float32) {
	for cell, chance := range g.Subject {
		if g.Vertex[cell] >= 0 {
			subject = append(subject, chance)
		}
	}
	return subject
}
