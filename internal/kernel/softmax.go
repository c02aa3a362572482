package kernel

import "math"

// exp2Terms are the constants of 2^t = 2^n * 2^f, where n is the whole number nearest to t. The assembly reads them by name.
type exp2Terms struct {
	// least bounds t, so that no weight's square is subnormal: many processors are slow with those.
	least float32

	rounder float32

	// taylor is the series of 2^f. For |f| ≤ 1/2 its relative error is under 2e-7.
	taylor [7]float32
}

const (
	ln2 = math.Ln2

	// Adding rounder to a float32 leaves the nearest whole number in the sum's lowest bits.
	rounder = 3 << 22
)

var exp2 = exp2Terms{
	least: -40, rounder: rounder,
	taylor: [7]float32{
		1, ln2, ln2 * ln2 / 2, ln2 * ln2 * ln2 / 6, ln2 * ln2 * ln2 * ln2 / 24,
		ln2 * ln2 * ln2 * ln2 * ln2 / 120, ln2 * ln2 * ln2 * ln2 * ln2 * ln2 / 720,
	},
}

// Softmax replaces each value x of a panel by exp(scale * x), divided by the sum of those in its column. scale must be positive.
func Softmax(panel []float32, scale float32) {
	countRows(panel)
	softmax(panel, scale*math.Log2E)
}

// softmaxGo takes powers of 2, not of e.
func softmaxGo(panel []float32, scale float32) {
	rows := len(panel) / TileCols
	greatest := *row(panel, 0)
	for r := range rows {
		for c, x := range row(panel, r) {
			if x > greatest[c] {
				greatest[c] = x
			}
		}
	}
	var sum panelRow
	k := &exp2.taylor
	for r := range rows {
		values := row(panel, r)
		for c, x := range values {
			t := max((x-greatest[c])*scale, exp2.least)
			rounded := float32(t + exp2.rounder)
			f := t - (rounded - exp2.rounder)
			power := k[0] + f*(k[1]+f*(k[2]+f*(k[3]+f*(k[4]+f*(k[5]+f*k[6])))))
			values[c] = math.Float32frombits(math.Float32bits(power) + math.Float32bits(rounded)<<23)
			sum[c] += values[c]
		}
	}
	for c := range sum {
		sum[c] = 1 / sum[c]
	}
	for r := range rows {
		values := row(panel, r)
		for c := range values {
			values[c] *= sum[c]
		}
	}
}
