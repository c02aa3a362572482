package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

func TestRoundingIsToTheNearestAndTiesToEven(t *testing.T) {
	const fence = 12345
	rng := rand.New(rand.NewPCG(1, 2))
	for level := range cpu.Levels() {
		for _, rows := range []int{2, 4, 14} {
			panel, _ := fenced(rng, 16*rows)
			var scales panelRow
			inRow, inPairs := slices.Repeat([]int16{fence}, len(panel)+2), slices.Repeat([]int16{fence}, len(panel)+2)
			wantRow, wantPairs := slices.Clone(inRow), slices.Clone(inPairs)
			for i := range panel {
				r, c := i/16, i%16
				panel[i], scales[c] = float32(int(panel[i]*4*math.MaxInt16))/8, 2/float32(1+c)
				wantRow[1+i] = int16(math.RoundToEven(float64(panel[i] * 2)))
				wantPairs[1+r/2*32+2*c+r%2] = int16(math.RoundToEven(float64(float32(panel[i] * scales[c]))))
			}
			roundRow(inRow[1:], panel, 2)
			roundPairs(inPairs[1:], panel, &scales)
			if !slices.Equal(inRow, wantRow) || !slices.Equal(inPairs, wantPairs) {
				t.Errorf("%s: a row is %v, want %v; pairs are %v, want %v", level, inRow, wantRow, inPairs, wantPairs)
			}
		}
	}
}

func TestColumnSquaresMatchTheirDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for level := range cpu.Levels() {
		for n := range 200 {
			panel, _ := fenced(rng, n)
			var squares [16]float64
			for i, x := range widened(panel) {
				squares[i%16] += x * x
			}
			got := columnSquares(panel)
			for c := range squares {
				if !(math.Abs(float64(got[c])-squares[c]) < 2e-6) {
					t.Fatalf("%s: column %d of %d values has %g, want %g", level, c, n, got[c], squares[c])
				}
			}
		}
	}
}

func TestTransposedColumnsMultiplyAsRows(t *testing.T) {
	const first, count = 3, 15
	rng := rand.New(rand.NewPCG(1, 4))
	for level := range cpu.Levels() {
		for _, steps := range []int{1, 7, 16, 37} {
			panel, a := randomPanel(rng, steps), NewRows(first+count, steps)
			a.SetTransposed(first, count, panel, NewColumns(1, steps))
			want := make([]float64, (first+count)*16)
			for i := range count * 16 {
				for k := range steps {
					want[first*16+i] += float64(panel[k*16+i/16]) * float64(panel[k*16+i%16])
				}
			}
			out, buffer := fenced(rng, len(want))
			(&Product{OutRow: 16}).Multiply(out, a, columnsOf(panel, steps))
			checkFenced(t, level, buffer, want, roundingBound(steps))
		}
	}
}

func BenchmarkQuantize(b *testing.B) {
	panel := randomPanel(rand.New(rand.NewPCG(1, 5)), 384)
	rows, columns := NewRows(1, 384), columnsOf(panel, 384)
	b.Run("row", func(b *testing.B) { benchmarkLevels(b, 384, "values/ns", func() { rows.Set(0, panel, 1, 0) }) })
	b.Run("panel", func(b *testing.B) { benchmarkLevels(b, len(panel), "values/ns", func() { columns.Set(0, panel) }) })
}
