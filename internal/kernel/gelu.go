package kernel

import "math"

// tailTerms give the normal distribution's upper tail as Q(a) = 1 / (2 p(a)^16), to within 1.5e-7. This is formula 7.1.28
// of Abramowitz and Stegun, for erfc(a/√2). The assembly reads the fields by name.
type tailTerms struct {
	// reach bounds a, so that the power cannot overflow. Q(reach) is 1e-9.
	reach float32
	half  float32
	p     [7]float32
}

var tail = tailTerms{
	reach: 6, half: 0.5,
	p: [7]float32{
		1, 0.0705230784 / math.Sqrt2, 0.0422820123 / 2, 0.0092705272 / (2 * math.Sqrt2),
		0.0001520143 / 4, 0.0002765672 / (4 * math.Sqrt2), 0.0000430638 / 8,
	},
}

// GELU replaces each value x of a panel by x Φ(x), where Φ is the normal distribution (Hendrycks and Gimpel, 2016).
func GELU(panel []float32) {
	countRows(panel)
	gelu(panel)
}

// geluGo uses x Φ(x) = max(x, 0) - |x| Q(|x|), in which nothing cancels.
func geluGo(panel []float32) {
	k := &tail.p
	for i, x := range panel {
		a := min(math.Float32frombits(math.Float32bits(x)&^(1<<31)), tail.reach)
		p := k[0] + a*(k[1]+a*(k[2]+a*(k[3]+a*(k[4]+a*(k[5]+a*k[6])))))
		p *= p
		p *= p
		p *= p
		panel[i] = max(x, 0) - tail.half*a/(p*p)
	}
}
