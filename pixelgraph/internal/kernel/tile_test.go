package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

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
		before, _ := fenced(rng, 5*tile.OutRow+16)
		want := slices.Clone(before)
		tile.multiplyGo(want, start, a, b)
		for level := range cpu.Levels() {
			got, buffer := fenced(rng, len(want))
			copy(got, before)
			tile.Multiply(got, start, a, b)
			checkFenced(t, fmt.Sprintf("%s %+v", level, tile), buffer, widened(want), 1e-5)
		}
	}
}

func BenchmarkTile(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	tile := Tile{Runs: 3, Steps: 96, ARow: 32, ARun: 2048, AStep: 1, BRun: 96 * 32, BStep: 32, OutRow: 32}
	in, _ := fenced(rng, 3*2048)
	weights, _ := fenced(rng, 289*32)
	out := make([]float32, 6*32)
	bias := weights[288*32:]
	benchmarkLevels(b, 2*6*16*288, "GFLOP/s", func() { tile.Multiply(out, bias, in, weights) })
}
