package kernel

import "math"

// exponentBits are all set in NaN and infinity alone.
const exponentBits = 0x7f800000

// Finite reports whether no value is NaN or infinite.
func Finite(values []float32) bool {
	whole := len(values) / TileCols * TileCols
	return (whole == 0 || finite(values[:whole])) && finiteGo(values[whole:])
}

func finiteGo(values []float32) bool {
	for i := range values {
		if math.Float32bits(values[i])&exponentBits == exponentBits {
			return false
		}
	}
	return true
}
