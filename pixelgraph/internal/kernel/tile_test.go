package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

// fenced returns random values at an odd offset between NaNs, and the whole buffer.
func fenced(rng *rand.Rand, n int) (values, buffer []float32) {
	buffer = make([]float32, n+40)
	for i := range buffer {
		buffer[i] = float32(math.NaN())
	}
	values = buffer[19 : 19+n]
	for i := range values {
		values[i] = rng.Float32()*2 - 1
	}
	return values, buffer
}

func TestTileMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		tile := Tile{
			Runs: 1 + rng.IntN(3), Steps: 1 + rng.IntN(13),
			ARow: rng.IntN(9), ARun: rng.IntN(50), AStep: 1 + rng.IntN(5),
			BRun: rng.IntN(70), BStep: 16 + rng.IntN(5),
			StartRow: 17 * rng.IntN(2), OutRow: 16 + rng.IntN(3), Floor: -float32(100 * rng.IntN(2)),
		}
		a, _ := fenced(rng, 5*tile.ARow+(tile.Runs-1)*tile.ARun+(tile.Steps-1)*tile.AStep+1)
		b, _ := fenced(rng, (tile.Runs-1)*tile.BRun+(tile.Steps-1)*tile.BStep+16)
		start, _ := fenced(rng, 5*tile.StartRow+16)
		got, gotBuffer := fenced(rng, 5*tile.OutRow+16)
		want, wantBuffer := fenced(rng, len(got))
		copy(want, got)
		tile.Multiply(got, start, a, b)
		tile.multiplyGo(want, start, a, b)
		for i, w := range wantBuffer {
			// Fused operations round once where the twin may round twice.
			if g := gotBuffer[i]; math.IsNaN(float64(g)) != math.IsNaN(float64(w)) || math.Abs(float64(g-w)) > 1e-5 {
				t.Fatalf("%+v: value %d is %g, the twin's %g", tile, i-19, g, w)
			}
		}
	}
}

func BenchmarkTile(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	tile := Tile{Runs: 3, Steps: 96, ARow: 32, ARun: 2048, AStep: 1, BRun: 96 * 32, BStep: 32, OutRow: 32}
	in, _ := fenced(rng, 3*2048)
	weights, _ := fenced(rng, 289*32)
	out := make([]float32, 6*32)
	for name, multiply := range map[string]func(out, start, a, b []float32){"chosen": tile.Multiply, "go": tile.multiplyGo} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				multiply(out, weights[288*32:], in, weights)
			}
		})
	}
}
