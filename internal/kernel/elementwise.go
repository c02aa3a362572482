package kernel

import "math"

// Blend sets dst to p*a + q*b. It may be a or b.
func Blend(dst, a, b []float32, p, q float32) {
	blend(dst, a[:len(dst)], b[:len(dst)], p, q)
}

func blendGo(dst, a, b []float32, p, q float32) {
	for i := range dst {
		dst[i] = p*a[i] + q*b[i]
	}
}

// Dot returns the inner product of a and the start of b.
func Dot(a, b []float32) float32 { return dot(a, b[:len(a)]) }

func dotGo(a, b []float32) (sum float32) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// Compress divides each value v by the root of 1 + |v|. Their number must be a multiple of InputMultiple.
func Compress(values []float32) {
	if len(values)%InputMultiple != 0 {
		panic("kernel: the values are not whole cells")
	}
	if len(values) > 0 {
		compress(values)
	}
}

func compressGo(values []float32) {
	for i, v := range values {
		values[i] = v / float32(math.Sqrt(1+math.Abs(float64(v))))
	}
}
