package affinity

import "math"

// Dot returns the inner product of two vectors of one length.
func Dot(p, q []float32) (sum float32) {
	for d, v := range p {
		sum += v * q[d]
	}
	return sum
}

// Cosine returns the cosine of the angle between two vectors, or 0 if one has no length.
func Cosine(p, q []float32) float64 {
	return float64(Dot(p, q)) / math.Sqrt(float64(Dot(p, p))*float64(Dot(q, q))+math.SmallestNonzeroFloat32)
}
