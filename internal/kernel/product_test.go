package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spectralseg/spectralseg/internal/cpu"
)

func rowsOf(values []float32, steps int, gains, biases []float32) *Rows {
	a := NewRows(len(gains), steps)
	for r, gain := range gains {
		a.Set(r, values[r*steps:], gain, biases[r])
	}
	return a
}

// columnsOf leaves other integers in the padding, as a Columns that is used again has.
func columnsOf(values []float32, steps int) *Columns {
	panels := len(values) / (16 * steps)
	b := NewColumns(panels, steps)
	for i := range b.values {
		b.values[i] = math.MinInt16
	}
	b.Resize(panels, steps)
	for p := range panels {
		b.Set(p, values[p*16*steps:])
	}
	return b
}

// roundingBound is for values within ±1. A unit is then about √(steps/3) / length. Two
// such roundings make a sum err by √(steps/18) units in the mean, and this is 7 times that.
func roundingBound(steps int) float64 {
	return 7 * math.Sqrt(float64(steps)/18) * math.Sqrt(float64(steps)/3) / length
}

func TestProductMatchesItsDefinition(t *testing.T) {
	for level := range cpu.Levels() {
		rng := rand.New(rand.NewPCG(2, 2))
		for range 200 {
			rows, steps, panels := 1+rng.IntN(18), 1+rng.IntN(140), 1+rng.IntN(5)
			p, tiled := Product{Add: rng.IntN(2) == 0}, roundUp(rows, 6)
			if p.OutRow, p.OutPanel = 16, 16*tiled+rng.IntN(5); rng.IntN(2) == 0 {
				p.OutRow, p.OutPanel = 16*panels+rng.IntN(5), 16
			}
			a, _ := fenced(rng, rows*steps)
			b, _ := fenced(rng, panels*16*steps)
			gains, _ := fenced(rng, rows)
			biases, _ := fenced(rng, rows)
			out, buffer := fenced(rng, (panels-1)*p.OutPanel+(tiled-1)*p.OutRow+16)
			want := widened(out)
			for i := range panels * tiled * 16 {
				panel, r, c := i/16/tiled, i/16%tiled, i%16
				at, sum := panel*p.OutPanel+r*p.OutRow+c, 0.0
				if r < rows {
					for k := range steps {
						sum += float64(a[r*steps+k]) * float64(b[(panel*steps+k)*16+c])
					}
					sum = sum*float64(gains[r]) + float64(biases[r])
				}
				if p.Add {
					sum += want[at]
				}
				want[at] = sum
			}
			p.Multiply(out, rowsOf(a, steps, gains, biases), columnsOf(b, steps))
			checkFenced(t, fmt.Sprintf("%s: %d x %d by %d panels, %+v", level, rows, steps, panels, p), buffer, want, roundingBound(steps))
		}
	}
}

// With units of 1 and sums under 2²⁴ nothing is rounded.
func TestSumsOfIntegersAreExact(t *testing.T) {
	const rows, steps, panels = 12, 48, 3
	rng := rand.New(rand.NewPCG(8, 8))
	a, b := NewRows(rows, steps), NewColumns(panels, steps)
	b.Resize(panels, steps)
	for _, values := range [][]int16{a.values, b.values} {
		for i := range values {
			values[i] = int16(rng.IntN(1001) - 500)
		}
	}
	want := make([]float64, panels*rows*16)
	for i := range want {
		panel, r, c := i/16/rows, i/16%rows, i%16
		a.terms[r].unit, b.units[panel][c] = 1, 1
		for k := range steps {
			want[i] += float64(a.values[r*steps+k]) * float64(b.panel(panel)[k/2*32+2*c+k%2])
		}
	}
	for level := range cpu.Levels() {
		out, buffer := fenced(rng, len(want))
		(&Product{OutRow: 16, OutPanel: 16 * rows}).Multiply(out, a, b)
		checkFenced(t, level, buffer, want, 0)
	}
}

// A vector's product with itself, or its opposite, is the greatest that there can be.
func TestNoSumOverflows(t *testing.T) {
	const steps = 1536
	for name, value := range map[string]func(k int) float32{
		"flat":    func(int) float32 { return 1 },
		"spike":   func(k int) float32 { return float32(max(0, 1-k)) },
		"outlier": func(k int) float32 { return 1 + 1e4*float32(max(0, 2-k)) },
		"huge":    func(k int) float32 { return 1e14 * float32(k%7-3) },
		"tiny":    func(k int) float32 { return 1e-12 * float32(k%7-3) },
		"zeros":   func(int) float32 { return 0 },
	} {
		a, b, square := make([]float32, 6*steps), make([]float32, 16*steps), 0.0
		sign := func(i int) float32 { return float32(1 - i%3%2*2) }
		for k := range steps {
			square += float64(value(k)) * float64(value(k))
			for i := range 16 {
				a[i%6*steps+k], b[16*k+i] = sign(i%6)*value(k), sign(i)*value(k)
			}
		}
		want := make([]float64, 6*16)
		for i := range want {
			want[i] = float64(sign(i/16)*sign(i%16)) * square
		}
		for level := range cpu.Levels() {
			out, buffer := fenced(rand.New(rand.NewPCG(9, 9)), len(want))
			(&Product{OutRow: 16}).Multiply(out, rowsOf(a, steps, slices.Repeat([]float32{1}, 6), make([]float32, 6)), columnsOf(b, steps))
			checkFenced(t, level+" "+name, buffer, want, square*math.Sqrt(steps)/length*1.01)
		}
	}
}

func TestWhatIsNotFiniteSpoilsOnlyItsOwnProducts(t *testing.T) {
	const steps = 71
	for level := range cpu.Levels() {
		rng := rand.New(rand.NewPCG(7, 7))
		for k := range steps {
			values, _ := fenced(rng, 6*steps)
			panel := randomPanel(rng, steps)
			bad := []float32{float32(math.NaN()), float32(math.Inf(-1)), 1e20}[k%3]
			values[k%6*steps+k], panel[16*k+k%16] = bad, bad
			a, out := NewRows(6, steps), make([]float32, 6*16)
			for r := range 6 {
				if finite := a.Set(r, values[r*steps:], 1, 0); finite == (r == k%6) {
					t.Fatalf("%s: with %g at %d, row %d is finite: %v", level, bad, k, r, finite)
				}
			}
			(&Product{OutRow: 16}).Multiply(out, a, columnsOf(panel, steps))
			for i, x := range widened(out) {
				if finite := math.Abs(x) < math.Inf(1); finite == (i/16 == k%6 || i%16 == k%16) {
					t.Fatalf("%s: with %g at %d, product %d is %g", level, bad, k, i, x)
				}
			}
		}
	}
}

// BenchmarkProduct's shapes are those of DINOv2-small.
func BenchmarkProduct(b *testing.B) {
	const panels = 4
	rng := rand.New(rand.NewPCG(2, 2))
	for _, size := range [][2]int{{492, 64}, {66, 487}, {384, 384}, {1536, 384}, {384, 1536}} {
		rows, steps := size[0], size[1]
		weights, _ := fenced(rng, rows*steps)
		left, right := rowsOf(weights, steps, weights[:rows], weights), columnsOf(randomPanel(rng, panels*steps), steps)
		p, out := Product{OutRow: 16, OutPanel: 16 * rows}, randomPanel(rng, panels*rows)
		b.Run(fmt.Sprintf("%dx%d", rows, steps), func(b *testing.B) {
			benchmarkLevels(b, 2*len(out)*steps, "GFLOP/s", func() { p.Multiply(out, left, right) })
		})
	}
}
