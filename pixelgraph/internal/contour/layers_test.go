package contour

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"
)

// dirtyArena has memory full of random values, which must not show through the borders.
func dirtyArena(rng *rand.Rand) *Arena {
	arena := new(Arena)
	for range 2 {
		values := make([]float32, 50000)
		for i := range values {
			values[i] = rng.Float32()*2 - 1
		}
		arena.free = append(arena.free, values)
	}
	return arena
}

// checkNodes compares each node with want, and the border with zero.
func checkNodes(t *testing.T, got *Tensor, tolerance float64, want func(x, y, c int) float64) {
	t.Helper()
	for y := -1; y <= got.Height; y++ {
		for x := -1; x <= got.Width; x++ {
			for c, v := range got.From(x, y)[:got.Channels] {
				expected := 0.0
				if image.Pt(x, y).In(image.Rect(0, 0, got.Width, got.Height)) {
					expected = want(x, y, c)
				}
				if !(math.Abs(float64(v)-expected) < tolerance) {
					t.Fatalf("channel %d at (%d, %d) of %d x %d is %g, want %g", c, x, y, got.Width, got.Height, v, expected)
				}
			}
		}
	}
}

var sizes = []image.Point{{1, 1}, {7, 5}, {1, 330}, {331, 1}, {23, 27}}

func TestFilteringMatchesItsDefinition(t *testing.T) {
	const inputs, outputs, unit = 12, 48, 1.0 / 30000
	rng := rand.New(rand.NewPCG(2, 2))
	for _, side := range []int{1, 3} {
		steps := side * side * inputs
		f := &Filters{Side: side, Inputs: inputs, Outputs: outputs, Terms: make([]float32, 2*outputs)}
		for range steps * outputs {
			f.Values = append(f.Values, int16(rng.IntN(6000)-3000))
		}
		for o := range outputs {
			f.Terms[o], f.Terms[outputs+o] = unit, rng.Float32()-0.5
		}
		for _, size := range sizes {
			arena := dirtyArena(rng)
			in := arena.Tensor(size.X, size.Y, inputs)
			checkNodes(t, arena.Filtered(in, f, true), 2e-4, func(x, y, o int) float64 {
				sum := float64(f.Terms[outputs+o])
				for k := range steps {
					if p := image.Pt(x+k/inputs%side-side/2, y+k/inputs/side-side/2); p.In(image.Rectangle{Max: size}) {
						sum += float64(in.From(p.X, p.Y)[k%inputs]) * unit * float64(f.Values[o/16*steps*16+k/2*32+o%16*2+k%2])
					}
				}
				return max(sum, 0)
			})
		}
	}
}

func TestHalvingMatchesItsDefinition(t *testing.T) {
	for _, size := range sizes {
		arena := dirtyArena(rand.New(rand.NewPCG(3, 3)))
		in := arena.Tensor(size.X, size.Y, 48)
		checkNodes(t, arena.Halved(in), 1e-6, func(x, y, c int) (mean float64) {
			for v := 2 * y; v < min(2*y+2, size.Y); v++ {
				for u := 2 * x; u < min(2*x+2, size.X); u++ {
					mean += float64(in.From(u, v)[c]) / 4
				}
			}
			return mean
		})
	}
}
