package regions

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/cielab"
)

func (m *Map) features(b *border) Features {
	small, large := &m.regions[b.a], &m.regions[b.b]
	if small.area > large.area {
		small, large = large, small
	}
	apart, p, q := small.pointDistance(large), small.meanColor(), large.meanColor()
	spread := m.spread + 1e-30
	rise := small.y/small.area - large.y/large.area
	f := Features{
		// The contour between them.
		contourMean: log(b.strength/b.length + 0.005),
		contourRoot: b.root / b.length,
		colorStep:   log(b.colorStep/b.length + 0.5),

		// What the eigenvectors say. A squared distance in the embedding is an effective resistance, in part.
		pointDistance:      log(float32(apart) + 1e-3),
		pointDistanceShare: log(float32(apart/spread) + 1e-4),
		pointStep:          log(b.pointStep/b.length/float32(math.Sqrt(apart)+1e-15) + 1e-3),
		smallPointSpread:   log(float32(small.pointVariance()/(apart+1e-30)) + 1e-4),
		largePointSpread:   log(float32(large.pointVariance()/(apart+1e-30)) + 1e-4),

		// Colour and texture.
		lightnessHistograms: sqrt(small.chiSquared(large, 0)),
		chromaHistograms:    sqrt(small.chiSquared(large, 1) + small.chiSquared(large, 2)),
		lightnessDistance:   log((p[0]-q[0])*(p[0]-q[0]) + 1),
		chromaDistance:      log((p[1]-q[1])*(p[1]-q[1]) + (p[2]-q[2])*(p[2]-q[2]) + 0.5),
		smallColorSpread:    log(small.colorVariance() + 1),
		largeColorSpread:    log(large.colorVariance() + 1),
		smallTexture:        log(small.inner/small.area + 0.003),
		largeTexture:        log(large.inner/large.area + 0.003),
		pictureContrast:     log(m.contrast + 1),
		pictureColorfulness: log(m.colorfulness + 0.5), // in a grey picture, equal hues say nothing

		// Size, shape and place.
		smallArea:        log(small.area / m.area),
		largeArea:        log(large.area / m.area),
		smallBorderShare: b.length / small.perimeter,
		largeBorderShare: b.length / large.perimeter,
		borderLength:     log(b.length / sqrt(small.area)),
		smallRaggedness:  log((small.perimeter + small.frame) / sqrt(small.area)),
		smallFrameShare:  small.frame / (small.perimeter + small.frame),
		largeFrameShare:  large.frame / (large.perimeter + large.frame),
		heightDifference: abs(rise),
	}
	m.addObjectFeatures(&f, b, small, large)
	return f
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
