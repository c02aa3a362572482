package contour

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestConvolveMatchesItsDefinition(t *testing.T) {
	const width, height, inputs, outputs = 7, 5, 12, 32
	rng := rand.New(rand.NewPCG(2, 2))
	random := func(n int) []float32 {
		values := make([]float32, n)
		for i := range values {
			values[i] = rng.Float32()*2 - 1
		}
		return values
	}
	// The arena starts with dirty memory, which must not show through the borders.
	dirty := random(10000)
	arena := Arena{free: [][]float32{dirty[:5000:5000], dirty[5000:]}}
	in, out := arena.Tensor(width, height, inputs), arena.Tensor(width, height, outputs)
	weights := random((9*inputs + 1) * outputs)
	Convolve(out, in, weights, true)
	for y := -1; y <= height; y++ {
		for x := -1; x <= width; x++ {
			for o := range outputs {
				want := 0.0
				if x >= 0 && x < width && y >= 0 && y < height {
					want = float64(weights[9*inputs*outputs+o])
					for row := range 9 * inputs {
						if u, v := x+row/inputs%3-1, y+row/inputs/3-1; u >= 0 && u < width && v >= 0 && v < height {
							want += float64(in.From(u, v)[row%inputs] * weights[row*outputs+o])
						}
					}
				}
				if got := out.From(x, y)[o]; !(math.Abs(float64(got)-max(want, 0)) < 1e-4) {
					t.Fatalf("channel %d at (%d, %d) is %g, want %g", o, x, y, got, max(want, 0))
				}
			}
		}
	}
}

func TestWeightsSurviveEncoding(t *testing.T) {
	net := NewNetwork()
	for i, layer := range net {
		for j := range layer.Weights {
			layer.Weights[j] = float32((i*31+j)%200-100) / 64
		}
	}
	data := net.Encode()
	back, err := Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	for i := range net {
		if !slices.Equal(net[i].Weights, back[i].Weights) {
			t.Errorf("layer %d changed", i)
		}
	}
	if _, err := Decode(data[2:]); err == nil {
		t.Error("short weights were accepted")
	}
}
