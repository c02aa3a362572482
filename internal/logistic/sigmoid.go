// Package logistic turns the log odds that trained models give into probabilities.
package logistic

import "math"

// Sigmoid turns log odds into a probability, with a relative error below 1e-4.
func Sigmoid(z float32) float32 { return 1 / (1 + expOfMinus(z)) }

// Softmax turns the log odds of some classes into their probabilities, in place, and returns them.
func Softmax(odds []float32) []float32 {
	highest, total := odds[0], float32(0)
	for _, z := range odds {
		if z > highest {
			highest = z
		}
	}
	for i, z := range odds {
		odds[i] = expOfMinus(highest - z)
		total += odds[i]
	}
	for i := range odds {
		odds[i] /= total
	}
	return odds
}

func expOfMinus(z float32) float32 {
	const limit = 40
	if z < -limit {
		z = -limit
	} else if z > limit {
		z = limit
	}
	// e^-z = 2^n * 2^f, with n whole and f within a half of zero.
	t := -z * math.Log2E
	n := int32(t+128.5) - 128
	f := t - float32(n)
	power := 1 + f*(0.69314718+f*(0.24022651+f*(0.05550411+f*(0.00961813+f*0.00133336))))
	return power * math.Float32frombits(uint32(n+127)<<23)
}
