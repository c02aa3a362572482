package cielab

// A Sum adds up colours. The zero value is empty.
type Sum struct {
	sum   [3]float64
	Count int
}

// Add adds one.
func (s *Sum) Add(c [3]float32) {
	s.sum, s.Count = [3]float64{s.sum[0] + float64(c[0]), s.sum[1] + float64(c[1]), s.sum[2] + float64(c[2])}, s.Count+1
}

// Mean returns their mean, or zeros if there are none.
func (s Sum) Mean() [3]float32 {
	n := float64(max(s.Count, 1))
	return [3]float32{float32(s.sum[0] / n), float32(s.sum[1] / n), float32(s.sum[2] / n)}
}
