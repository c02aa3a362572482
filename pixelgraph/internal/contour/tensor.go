package contour

import (
	"math"

	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/pixelgraph/internal/kernel"
)

// rowsPerTask is how many rows of a tensor one parallel task takes.
const rowsPerTask = 4

// A Tensor holds Channels values for each cell of a grid, inside a border of zeros. Its rows are padded to
// whole tiles, so a convolution needs no special case at any edge.
type Tensor struct {
	Width, Height, Channels int
	Stride                  int // values from one row to the next
	Values                  []float32
}

// From returns the values from cell (x, y) onward. Either coordinate may be -1.
func (t *Tensor) From(x, y int) []float32 { return t.Values[(y+1)*t.Stride+(x+1)*t.Channels:] }

// Row returns the values of row y, without its border.
func (t *Tensor) Row(y int) []float32 { return t.From(0, y)[:t.Width*t.Channels] }

// An Arena recycles the memory of tensors: fresh pages cost more than the arithmetic done on them.
type Arena struct{ free [][]float32 }

// Tensor returns a tensor whose border is zero and whose cells are undefined.
func (a *Arena) Tensor(width, height, channels int) *Tensor {
	stride := ((width+kernel.TileRows-1)/kernel.TileRows*kernel.TileRows + 2) * channels
	t := &Tensor{Width: width, Height: height, Channels: channels, Stride: stride, Values: a.take(stride * (height + 2))}
	clear(t.Values[:stride+channels])
	for y := range height {
		t.clearMargin(y)
	}
	clear(t.Values[stride*(height+1):])
	return t
}

// Release hands t's memory back.
func (a *Arena) Release(t *Tensor) { a.free = append(a.free, t.Values) }

func (a *Arena) take(size int) []float32 {
	best := -1
	for i, values := range a.free {
		if cap(values) >= size && (best < 0 || cap(values) < cap(a.free[best])) {
			best = i
		}
	}
	if best < 0 {
		return hugepage.Make[float32](size)
	}
	values := a.free[best]
	a.free[best] = a.free[len(a.free)-1]
	a.free = a.free[:len(a.free)-1]
	return values[:size]
}

// clearMargin zeroes everything between the last cell of row y and the first of the next.
func (t *Tensor) clearMargin(y int) { clear(t.From(t.Width, y)[:t.Stride-t.Width*t.Channels]) }

// Convolve applies 3 x 3 filters, and a rectifier if asked. weights is a matrix with a column per channel
// of out, a row per (dy, dx, channel of in), and a last row of biases.
func Convolve(out, in *Tensor, weights []float32, rectify bool) { filter(out, in, weights, 3, rectify) }

// Mix is Convolve with filters of one cell, and no rectifier.
func Mix(out, in *Tensor, weights []float32) { filter(out, in, weights, 1, false) }

func filter(out, in *Tensor, weights []float32, side int, rectify bool) {
	tile := kernel.Tile{
		Runs: side, Steps: side * in.Channels,
		ARow: in.Channels, ARun: in.Stride, AStep: 1,
		BRun: side * in.Channels * out.Channels, BStep: out.Channels,
		OutRow: out.Channels,
	}
	if !rectify {
		tile.Floor = -math.MaxFloat32
	}
	bias := weights[side*side*in.Channels*out.Channels:]
	parallel.Ranges(out.Height, rowsPerTask, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for c := 0; c < out.Channels; c += kernel.TileCols {
				for x := 0; x < out.Width; x += kernel.TileRows {
					tile.Multiply(out.From(x, y)[c:], bias[c:], in.From(x-side/2, y-side/2), weights[c:])
				}
			}
			out.clearMargin(y)
		}
	})
}

// Halve averages blocks of 2 x 2 cells. A block that hangs over the edge takes in the border's zeros.
func Halve(out, in *Tensor) {
	n := in.Channels
	parallel.Ranges(out.Height, rowsPerTask, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for x := range out.Width {
				upper, lower, mean := in.From(2*x, 2*y), in.From(2*x, 2*y+1), out.From(x, y)[:n]
				a, b, c, d := upper[:n], upper[n:][:n], lower[:n], lower[n:][:n]
				for i := range mean {
					mean[i] = (a[i] + b[i] + c[i] + d[i]) * 0.25
				}
			}
		}
	})
}

// AddDoubled sets out to fine plus coarse, each cell of which covers 2 x 2 of fine.
func AddDoubled(out, fine, coarse *Tensor) {
	n := out.Channels
	parallel.Ranges(out.Height, rowsPerTask, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			for x := range out.Width {
				a, b, sum := fine.From(x, y)[:n], coarse.From(x/2, y/2)[:n], out.From(x, y)[:n]
				for i := range sum {
					sum[i] = a[i] + b[i]
				}
			}
		}
	})
}
