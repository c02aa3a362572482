package contour

import (
	"math"
	"sync"

	"github.com/spectralseg/spectralseg/internal/kernel"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// Filters are the weights of one layer.
type Filters = kernel.Filters

// rowsPerTask is about how many rows of a tensor one parallel task takes.
const rowsPerTask = 6

// Filtered applies filters, and a rectifier if asked.
func (a *Arena) Filtered(in *Tensor, f *Filters, rectify bool) *Tensor {
	if in.Channels != f.Inputs {
		panic("contour: the filters do not match their input")
	}
	out, floor := a.Tensor(in.Width, in.Height, f.Outputs), float32(-math.MaxFloat32)
	if rectify {
		floor = 0
	}
	// The bands set the rounding, so they depend on the size alone. An even number keeps two cores busy to the end.
	bands := min((in.Height+2*rowsPerTask-1)/(2*rowsPerTask)*2, in.Height)
	panels, groups := f.Outputs/kernel.TileCols, 1
	if in.Width*in.Height <= fewNodes {
		bands, groups = 1, min(panels, (panels+3)/4*2)
	}
	parallel.For(bands*groups, func(task int) {
		band, group := task/groups, task%groups
		filterRows(out, in, f, floor, band*in.Height/bands, (band+1)*in.Height/bands, group*panels/groups, (group+1)*panels/groups)
	})
	return out
}

// fewNodes is the size up to which tasks share out the weights, which are then the greater load, and not the rows.
const fewNodes = 320

var spareBands = sync.Pool{New: func() any { return new(kernel.Band) }}

// filterRows computes the rows from top up to bottom, in the panels from first up to end.
func filterRows(out, in *Tensor, f *Filters, floor float32, top, bottom, first, end int) {
	band, reach := spareBands.Get().(*kernel.Band), f.Side/2
	defer spareBands.Put(band)
	band.Set(f, in.Values[in.index(-reach, top-reach):in.index(in.Width+reach, bottom-1+reach)], in.Stride)
	for panel := first; panel < end; panel++ {
		f.Apply(out.From(0, top), band, panel, floor)
	}
	for y := top; y < bottom-1; y++ { // Apply has run across the border
		clear(out.From(out.Width, y)[first*kernel.TileCols : end*kernel.TileCols])
	}
}

// Mixed is Filtered without a rectifier, as is usual for filters of one node.
func (a *Arena) Mixed(in *Tensor, f *Filters) *Tensor { return a.Filtered(in, f, false) }

// AddFiltered adds to t the rectified result of filtering it: a residual layer.
func (a *Arena) AddFiltered(t *Tensor, f *Filters) {
	residual := a.Filtered(t, f, true)
	kernel.Blend(t.Values, t.Values, residual.Values, 1, 1)
	a.Release(residual)
}

// Halved averages blocks of 2 x 2 nodes. A block that hangs over the edge takes in the border's zeros.
func (a *Arena) Halved(in *Tensor) *Tensor {
	n := in.Channels
	out := a.Tensor((in.Width+1)/2, (in.Height+1)/2, n)
	parallel.Ranges(out.Height, rowsPerTask, func(lo, hi int) {
		var sums [1024]float32 // of two rows, for as many blocks as fit
		for y := lo; y < hi; y++ {
			for x, blocks := 0, len(sums)/(2*n); x < out.Width; x += blocks {
				means := out.From(x, y)[:min(blocks, out.Width-x)*n]
				kernel.Blend(sums[:2*len(means)], in.From(2*x, 2*y), in.From(2*x, 2*y+1), 1, 1)
				for i := 0; i < len(means); i += n {
					kernel.Blend(means[i:i+n], sums[2*i:], sums[2*i+n:], 0.25, 0.25)
				}
			}
		}
	})
	return out
}

// AddDoubled adds each node of coarse to the 2 x 2 nodes of fine that it covers.
func AddDoubled(fine, coarse *Tensor) {
	n := fine.Channels
	parallel.Ranges(fine.Height, 2*rowsPerTask, func(lo, hi int) {
		for y := lo; y < hi; y++ {
			row, above := fine.Row(y), coarse.Row(y/2)
			for x := range fine.Width {
				node := row[x*n:][:n]
				kernel.Blend(node, node, above[x/2*n:], 1, 1)
			}
		}
	})
}
