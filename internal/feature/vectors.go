package feature

import (
	"math"
	"slices"
)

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

// AddScaled adds a multiple of the start of v to sum.
func AddScaled(sum, v []float32, factor float32) {
	for d, x := range v[:len(sum)] {
		sum[d] += factor * x
	}
}

// AddProduct adds v times a matrix that has a row for each entry of v.
func AddProduct(sum, v, matrix []float32) {
	for row, x := range v {
		AddScaled(sum, matrix[row*len(sum):], x)
	}
}

// Affine returns v times a matrix that has a row for each entry of v, plus its last row, which holds biases.
func Affine(v, matrix []float32) []float32 {
	out := slices.Clone(matrix[len(matrix)/(len(v)+1)*len(v):])
	AddProduct(out, v, matrix)
	return out
}

// Normalize scales v to length 1, unless it is zero, and returns it.
func Normalize(v []float32) []float32 {
	scale := float32(1 / max(math.Sqrt(float64(Dot(v, v))), 1e-12))
	for d := range v {
		v[d] *= scale
	}
	return v
}
