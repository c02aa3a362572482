package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// data hands out seeded slices at odd addresses, fenced with NaN so that a stray read or write shows.
type data struct {
	random *rand.Rand
	all    [][]float64 // with their fences
}

func (d *data) floats(n int) []float64 {
	fence := 5 + d.random.IntN(4)
	fenced := slices.Repeat([]float64{math.NaN()}, n+2*fence)
	for i := range n {
		fenced[fence+i] = 2*d.random.Float64() - 1
	}
	d.all = append(d.all, fenced)
	return fenced[fence:][:n:n]
}

func (d *data) block(n int) []Quad {
	return unsafe.Slice((*Quad)(unsafe.Pointer(unsafe.SliceData(d.floats(4*n)))), n)
}

func (d *data) square() *Square { return (*Square)(d.block(4)) }

// factor returns the shape and values of a triangular factor with n columns, and a few rows more.
func (d *data) factor(n int) (x []Quad, nodes []Supernode, rows []int32, values []float64) {
	entries, size := 0, n+20
	for first := 0; first < n; {
		width, before := min(1+d.random.IntN(10), n-first), len(rows)
		for row, odds := first, d.random.Float64(); row < first+width+20; row++ {
			if row < first+width || d.random.Float64() < odds*odds {
				rows = append(rows, int32(row))
			}
		}
		nodes = append(nodes, Supernode{int32(len(rows) - before), int32(width)})
		first, entries = first+width, entries+nodes[len(nodes)-1].Entries()
	}
	return d.block(size), nodes, rows, d.floats(entries)
}

func pick[F any](portable bool, twin, exported F) F {
	if portable {
		return twin
	}
	return exported
}

// Each case prepares a call of size n, to the portable twin or to whatever the exported function chooses.
var cases = map[string]func(d *data, n int, portable bool) func(){
	"AddDots": func(d *data, n int, portable bool) func() {
		sum, a, b := d.square(), d.block(n), d.block(n)
		return func() { pick(portable, addDotsGo, AddDots)(sum, a, b) }
	},
	"Multiply": func(d *data, n int, portable bool) func() {
		dst, a, c := d.block(n), d.block(n), d.square()
		return func() {
			pick(portable, multiplyGo, Multiply)(dst, a, c)
			pick(portable, multiplyGo, Multiply)(dst, dst, c)
		}
	},
	"AddProduct": func(d *data, n int, portable bool) func() {
		dst, a, c := d.block(n), d.block(n), d.square()
		return func() { pick(portable, addProductGo, AddProduct)(dst, a, c) }
	},
	"ScaleRows": func(d *data, n int, portable bool) func() {
		dst, a, scale := d.block(n), d.block(n), d.floats(n)
		return func() { pick(portable, scaleRowsGo, ScaleRows)(dst, a, scale) }
	},
	"AddWeightedSum": func(d *data, n int, portable bool) func() {
		sum, a, weights := &d.block(1)[0], d.block(n), d.floats(n)
		return func() { pick(portable, weightedSumGo, AddWeightedSum)(sum, a, weights) }
	},
	"SubtractOuter": func(d *data, n int, portable bool) func() {
		dst, weights, c := d.block(n), d.floats(n), &d.block(1)[0]
		return func() { pick(portable, subtractOuterGo, SubtractOuter)(dst, weights, c) }
	},
	"SparseProductLess": func(d *data, n int, portable bool) func() {
		start, cols := []int{1}, []int32{0}
		for range n {
			for range d.random.IntN(9) {
				cols = append(cols, d.random.Int32N(int32(n)))
			}
			start = append(start, len(cols))
		}
		dst, values, x := d.block(n), d.floats(len(cols)), d.block(n)
		return func() { pick(portable, sparseProductGo, SparseProductLess)(dst, start, cols, values, x) }
	},
	"Forward":  solveCase(forwardGo, Forward),
	"Backward": solveCase(backwardGo, Backward),
	"UpdateColumns": func(d *data, n int, portable bool) func() {
		height, depth := 4+n&^3, 1+n%33
		stride := height + n%3
		c, a := d.floats(3*stride+height), d.floats((depth-1)*stride+height)
		return func() { pick(portable, updateColumnsGo, UpdateColumns)(c, a, stride, height, depth) }
	},
	"Nearest": func(d *data, n int, portable bool) func() {
		// Small whole coordinates make the distances exact, and ties common.
		whole := func(count int) []float32 {
			fenced := slices.Repeat([]float32{float32(math.NaN())}, count+9)
			for i := range count {
				fenced[1+i] = float32(d.random.IntN(4))
			}
			return fenced[1:][:count]
		}
		dims := 1 + n%17
		tile, centres, result := whole(dims*TileSize), whole(dims*(1+n/16)), d.floats(TileSize+1)
		return func() {
			var best Closest
			for i := range best.Distance {
				best.Distance[i] = float32(2 * i)
			}
			result[TileSize] = float64(pick(portable, nearestGo, Nearest)(&best, tile, centres, 3))
			for i, label := range best.Label {
				result[i] = 1000*float64(label) + float64(best.Distance[i])
			}
		}
	},
}

func solveCase(twin, exported func([]Quad, []Supernode, []int32, []float64)) func(*data, int, bool) func() {
	return func(d *data, n int, portable bool) func() {
		x, nodes, rows, values := d.factor(n)
		start := slices.Clone(x)
		return func() {
			copy(x, start)
			pick(portable, twin, exported)(x, nodes, rows, values)
		}
	}
}

func TestAssemblyMatchesItsTwin(t *testing.T) {
	if !useAssembly() {
		t.Skip("no assembly on this processor or in this build")
	}
	for name, prepare := range cases {
		for n := range 70 {
			var results [2][]float64
			for i := range results {
				d := &data{random: rand.New(rand.NewPCG(uint64(n), 0))}
				prepare(d, n, i == 0)()
				results[i] = slices.Concat(d.all...)
			}
			for i, want := range results[0] {
				// The sums are fused and reordered, so the last digits differ.
				if got := results[1][i]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-11*(1+math.Abs(want)) {
					t.Fatalf("%s of size %d: number %d is %v, but %v from the twin", name, n, i, got, want)
				}
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	for name, prepare := range cases {
		for _, portable := range []bool{true, false} {
			b.Run(fmt.Sprintf("%s/portable=%t", name, portable), func(b *testing.B) {
				call := prepare(&data{random: rand.New(rand.NewPCG(1, 0))}, 525, portable)
				for b.Loop() {
					call()
				}
			})
		}
	}
}
