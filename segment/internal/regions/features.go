package regions

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/cielab"
)

// Features describe two neighbouring regions and the border between them.
type Features [FeatureCount]float32

// FeatureCount is the length of Features. Unit.Activation needs a multiple of three.
const FeatureCount = 27

func (m *Map) features(b *border) Features {
	small, large := &m.regions[b.a], &m.regions[b.b]
	if small.area > large.area {
		small, large = large, small
	}
	apart, p, q := small.pointDistance(large), small.meanColor(), large.meanColor()
	spread := m.spread + 1e-30
	rise := small.y/small.area - large.y/large.area
	return Features{
		// The contour between them.
		log(b.strength/b.length + 0.005),
		b.root / b.length,
		log(b.colorStep/b.length + 0.5),

		// What the eigenvectors say. A squared distance in the embedding is an effective resistance, in part.
		log(float32(apart) + 1e-3),
		log(float32(apart/spread) + 1e-4),
		log(b.pointStep/b.length/float32(math.Sqrt(apart)+1e-15) + 1e-3),
		log(float32(small.pointVariance()/(apart+1e-30)) + 1e-4),
		log(float32(large.pointVariance()/(apart+1e-30)) + 1e-4),

		// Colour and texture.
		sqrt(small.chiSquared(large, 0)),
		sqrt(small.chiSquared(large, 1) + small.chiSquared(large, 2)),
		log((p[0]-q[0])*(p[0]-q[0]) + 1),
		log((p[1]-q[1])*(p[1]-q[1]) + (p[2]-q[2])*(p[2]-q[2]) + 0.5),
		log(small.colorVariance() + 1),
		log(large.colorVariance() + 1),
		log(small.inner/small.area + 0.003),
		log(large.inner/large.area + 0.003),
		log(m.contrast + 1),
		log(m.colorfulness + 0.5), // in a grey picture, equal hues say nothing

		// Size, shape and place.
		log(small.area / m.area),
		log(large.area / m.area),
		b.length / small.perimeter,
		b.length / large.perimeter,
		log(b.length / sqrt(small.area)),
		log((small.perimeter + small.frame) / sqrt(small.area)),
		small.frame / (small.perimeter + small.frame),
		large.frame / (large.perimeter + large.frame),
		max(rise, -rise),
	}
}

func (r *region) meanColor() [3]float32 {
	return [3]float32{r.color[0] / r.area, r.color[1] / r.area, r.color[2] / r.area}
}

func (r *region) colorVariance() float32 {
	return max(r.colorSquares/r.area-cielab.SquaredDistance(r.meanColor(), [3]float32{}), 0)
}

func (r *region) pointVariance() float64 {
	var squares float64
	for _, v := range r.point {
		squares += v * v
	}
	area := float64(r.area)
	return max(r.pointSquares-squares/area, 0) / area
}

// pointDistance is the squared distance between two regions' centres in the embedding.
func (r *region) pointDistance(other *region) (sum float64) {
	p, q := 1/float64(r.area), 1/float64(other.area)
	for d, v := range r.point {
		difference := v*p - other.point[d]*q
		sum += difference * difference
	}
	return sum
}

// chiSquared compares the histograms of one channel: 0 if they are equal, 1 if they share no bin.
func (r *region) chiSquared(other *region, channel int) (sum float32) {
	p, q := 1/r.area, 1/other.area
	for i := channel * bins; i < (channel+1)*bins; i++ {
		a, b := r.histogram[i]*p, other.histogram[i]*q
		sum += (a - b) * (a - b) / (a + b + 1e-9)
	}
	return sum / 2
}

// log is the natural logarithm of a positive number to within 0.006, which is all that a feature needs.
func log(v float32) float32 {
	bits := math.Float32bits(v)
	exponent, fraction := float32(int32(bits>>23)-127), math.Float32frombits(bits&(1<<23-1)|127<<23)-1
	return (exponent + fraction*(1.3466-0.3466*fraction)) * math.Ln2
}
