// Package eigengap reads a number of clusters from the low eigenvalues of a Laplacian: k pieces that hardly touch give
// k eigenvalues near zero, and then a gap.
package eigengap

import "math"

// Scale returns the scale on which the gaps between the ascending values are measured. It is logarithmic above their
// mean spacing, since plain differences grow along the spectrum. Below that it is linear: all are as good as zero there,
// whatever their ratios.
func Scale(values []float64) func(float64) float64 {
	spacing := max(values[len(values)-1]/float64(len(values)), math.SmallestNonzeroFloat32)
	return func(v float64) float64 { return math.Log1p(v / spacing) }
}

// Widest returns the k, from fewest to most, for which the widest gap follows the first k values.
func Widest(values []float64, fewest, most int) int {
	scale, best, widest := Scale(values), min(fewest, len(values)), 0.0
	for k := fewest; k <= most && k < len(values); k++ {
		if gap := scale(values[k]) - scale(values[k-1]); gap > widest {
			best, widest = k, gap
		}
	}
	return best
}
