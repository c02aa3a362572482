package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFiniteSeesEveryPlace(t *testing.T) {
	for name, finite := range map[string]func([]float32) bool{"chosen": Finite, "go": finiteGo} {
		for n := range 50 {
			values, _ := fenced(rand.New(rand.NewPCG(7, 7)), n)
			for i := range values {
				for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
					if values[i] = float32(bad); finite(values) {
						t.Fatalf("%s: missed %g at %d of %d", name, bad, i, n)
					}
				}
				values[i] = []float32{math.MaxFloat32, -math.MaxFloat32, 0, 0x1p-149, 1}[i%5]
			}
			if !finite(values) {
				t.Fatalf("%s: refused %v", name, values)
			}
		}
	}
}

func BenchmarkFinite(b *testing.B) {
	values := randomPanel(rand.New(rand.NewPCG(7, 7)), 384)
	benchmarkTwins(b, len(values), "values/ns", func() { Finite(values) }, func() { finiteGo(values) })
}
