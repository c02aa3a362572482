package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestProductMatchesItsDefinition(t *testing.T) {
	for name, multiply := range map[string]func(p *Product, out, a, b []float32){"chosen": (*Product).Multiply, "go": (*Product).multiplyGo} {
		rng := rand.New(rand.NewPCG(2, 2))
		for range 200 {
			p := Product{Rows: 6 * (1 + rng.IntN(3)), Steps: 1 + rng.IntN(13), Panels: 1 + rng.IntN(4), ARow: 1 + rng.IntN(20), AStep: 1 + rng.IntN(20)}
			p.BPanel = 16*p.Steps + rng.IntN(5)
			if p.OutRow, p.OutPanel = 16, 16*p.Rows+rng.IntN(5); rng.IntN(2) == 0 {
				p.OutRow, p.OutPanel = 16*p.Panels+rng.IntN(5), 16
			}
			if rng.IntN(2) == 0 {
				p.Bias, _ = fenced(rng, p.Rows)
			}
			if rng.IntN(2) == 0 {
				p.Scale, _ = fenced(rng, p.Rows)
			}
			a, _ := fenced(rng, (p.Rows-1)*p.ARow+(p.Steps-1)*p.AStep+1)
			b, _ := fenced(rng, (p.Panels-1)*p.BPanel+16*p.Steps)
			out, buffer := fenced(rng, (p.Panels-1)*p.OutPanel+(p.Rows-1)*p.OutRow+16)
			want := widened(out)
			for i := range p.Panels * p.Rows * 16 {
				panel, r, c := i/16/p.Rows, i/16%p.Rows, i%16
				at, sum := panel*p.OutPanel+r*p.OutRow+c, 0.0
				for k := range p.Steps {
					sum += float64(a[r*p.ARow+k*p.AStep]) * float64(b[panel*p.BPanel+16*k+c])
				}
				if p.Bias != nil {
					sum += float64(p.Bias[r])
				}
				if p.Scale != nil {
					sum = want[at] + sum*float64(p.Scale[r])
				}
				want[at] = sum
			}
			multiply(&p, out, a, b)
			checkFenced(t, fmt.Sprintf("%s %+v", name, p), buffer, want, 2e-6)
		}
	}
}

// BenchmarkProduct's shapes are those of DINOv2-small. All but the widest stay in the second cache.
func BenchmarkProduct(b *testing.B) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, size := range [][2]int{{492, 64}, {66, 487}, {96, 384}, {384, 1536}} {
		rows, steps := size[0], size[1]
		p := Product{Rows: rows, Steps: steps, Panels: 4, ARow: steps, AStep: 1, BPanel: 16 * steps, OutRow: 16, OutPanel: 16 * rows}
		weights, _ := fenced(rng, rows*steps)
		in, out := randomPanel(rng, p.Panels*steps), randomPanel(rng, p.Panels*rows)
		b.Run(fmt.Sprintf("%dx%d", rows, steps), func(b *testing.B) {
			benchmarkTwins(b, 2*len(out)*steps, "GFLOP/s", func() { p.Multiply(out, weights, in) }, func() { p.multiplyGo(out, weights, in) })
		})
	}
}
