package kernel

import "math"

// Normalize is layer normalization (Ba, Kiros and Hinton, 2016) of each column of the panel in:
//
//	out[r][c] = (in[r][c] - mean[c]) / √(variance[c] + epsilon) * gain[r] + bias[r]
func Normalize(out, in, gain, bias []float32, epsilon float32) {
	rows := countRows(in)
	_, _, _ = out[len(in)-1], gain[rows-1], bias[rows-1]
	normalize(out, in, gain[:rows], bias, epsilon)
}

func normalizeGo(out, in, gain, bias []float32, epsilon float32) {
	var mean, spread panelRow
	rows := float32(len(gain))
	for r := range gain {
		for c, x := range row(in, r) {
			mean[c] += x
		}
	}
	for c := range mean {
		mean[c] /= rows
	}
	for r := range gain {
		for c, x := range row(in, r) {
			spread[c] += (x - mean[c]) * (x - mean[c])
		}
	}
	for c := range spread {
		spread[c] = 1 / float32(math.Sqrt(float64(spread[c]/rows+epsilon)))
	}
	for r, g := range gain {
		dst := row(out, r)
		for c, x := range row(in, r) {
			dst[c] = (x-mean[c])*spread[c]*g + bias[r]
		}
	}
}
