package cholesky

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

const (
	panelWidth     = 32  // columns eliminated between updates of the rest of a front
	parallelHeight = 256 // the smallest update that is shared among threads
)

// update is what eliminating a supernode adds to the rest of the matrix.
type update struct {
	rows    []int32
	values  []float64 // each row's column from the diagonal down to the ground row
	stacked bool      // whether values is the top of the workspace's stack
}

// workspace factors one supernode after another.
//
// The front is the dense lower triangle on the supernode's rows, stored by columns. One more row, the ground, holds
// the negated row sums of a Laplacian. Three further rows and columns let the kernel work in whole tiles.
type workspace struct {
	*Plan
	source
	meter          *poll.Meter
	front          []float64
	own            []int32 // the front's row numbers
	height, stride int     // the front's rows, the ground included, and the distance between its columns
	place          []int32 // each row's position in the front
	targets        []int32 // the positions of one update's rows
	pending        []update
	stack          []float64
}

func newWorkspace(ctx context.Context, p *Plan, src source) *workspace {
	return &workspace{Plan: p, source: src, meter: poll.New(ctx), place: make([]int32, len(p.Order))}
}

func (w *workspace) factorPart(ctx context.Context, p *part) error {
	w.reserve(p.nodes)
	rows, values := p.rows, p.values
	for s, node := range p.nodes {
		own, width := rows[:node.Height], int(node.Width)
		if err := w.assemble(own, width); err != nil {
			return err
		}
		for range p.children[s] {
			if err := w.absorb(); err != nil {
				return err
			}
		}
		if err := w.eliminate(ctx, width); err != nil {
			return err
		}
		if err := w.copyColumns(values, 0, width, len(own)); err != nil {
			return err
		}
		if err := w.push(own, width); err != nil {
			return err
		}
		rows, values = rows[len(own):], values[node.Entries():]
	}
	return nil
}

// copyColumns packs the front's columns lo to hi into dst, each from the diagonal down to the given height.
func (w *workspace) copyColumns(dst []float64, lo, hi, height int) error {
	for j := lo; j < hi; j++ {
		dst = dst[copy(dst, w.column(j)[j:height]):]
		if err := w.meter.Spend(height - j); err != nil {
			return err
		}
	}
	return nil
}

// reserve makes room for the largest front among the supernodes, and as much again for updates.
func (w *workspace) reserve(nodes []kernel.Supernode) {
	var tallest int32
	for _, node := range nodes {
		tallest = max(tallest, node.Height)
	}
	size := (int(tallest) + 11) * (int(tallest) + 3)
	if size > cap(w.front) {
		w.front = make([]float64, size+size/4)
	}
	if size > cap(w.stack) && len(w.stack) == 0 {
		w.stack = make([]float64, size+size/4)[:0]
	}
}

func (w *workspace) column(j int) []float64 { return w.front[j*w.stride:][:w.height] }

// assemble starts the front on the given rows with the matrix's entries in the first width of them.
func (w *workspace) assemble(rows []int32, width int) error {
	w.own, w.height = rows, len(rows)+1
	w.stride = (w.height+6)&^3 | 4 // an odd number of half cache lines spreads the columns over the cache's sets
	w.front = w.front[:w.stride*(w.height+2)]
	for lo := 0; lo < len(w.front); lo += poll.Interval {
		run := w.front[lo:min(lo+poll.Interval, len(w.front))]
		clear(run)
		if err := w.meter.Spend(len(run)); err != nil {
			return err
		}
	}
	for i, row := range rows {
		w.place[row] = int32(i)
	}
	for j, own := range rows[:width] {
		column := w.column(j)
		cols, values := w.matrix.Row(int(w.Order[own]))
		if err := w.meter.Spend(len(cols)); err != nil {
			return err
		}
		for p, col := range cols {
			if row := w.Rank[col]; row >= own && values[p] != 0 {
				column[w.place[row]] = w.scale * values[p]
			}
		}
		column[j] += w.shift
		if w.ground != nil {
			column[len(rows)] = -w.ground[own]
		}
	}
	return nil
}

// absorb adds the latest pending update to the front.
func (w *workspace) absorb() error {
	u := &w.pending[len(w.pending)-1]
	targets := w.targets[:0]
	for _, row := range u.rows {
		targets = append(targets, w.place[row])
	}
	targets = append(targets, int32(w.height-1))
	values := u.values
	for j := range u.rows {
		below := targets[j:]
		scatter(w.column(int(below[0])), below, values)
		values = values[len(below):]
		if err := w.meter.Spend(len(below)); err != nil {
			return err
		}
	}
	if u.stacked {
		w.stack = w.stack[:len(w.stack)-len(u.values)]
	} else {
		u.values = nil
	}
	w.targets, w.pending = targets, w.pending[:len(w.pending)-1]
	return nil
}

// scatter adds the first values to their places in column. On its own, the loop keeps its variables in registers.
//
//go:noinline
func scatter(column []float64, places []int32, values []float64) {
	for i, v := range values[:len(places)] {
		column[places[i]] += v
	}
}

// eliminate turns the front's first width columns into columns of the factor, and the rest into their update.
func (w *workspace) eliminate(ctx context.Context, width int) error {
	for lo := 0; lo < width; lo += panelWidth {
		hi := min(width, lo+panelWidth)
		tiled := lo // columns before this one have had the panel's earlier tiles subtracted
		for j := lo; j < hi; j++ {
			if j%4 == 0 && j+4 <= hi {
				w.updateTile(j, lo, j)
				tiled = j
			}
			if !w.finishColumn(j, tiled) {
				return ErrNotPositiveDefinite
			}
			if j%4 == 3 {
				tiled = lo
			}
		}
		if rest := w.height - 1 - hi; rest < parallelHeight {
			for j := hi; j < w.height-1; j += 4 {
				w.updateTile(j, lo, hi)
			}
		} else {
			parallel.For((rest+3)/4, func(t int) {
				if ctx.Err() == nil {
					w.updateTile(hi+4*t, lo, hi)
				}
			})
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// updateTile subtracts the finished columns lo to hi from the four columns that start at j.
func (w *workspace) updateTile(j, lo, hi int) {
	kernel.UpdateColumns(w.front[j*w.stride+j:], w.front[lo*w.stride+j:], w.stride, w.height-j, hi-lo)
}

// finishColumn subtracts the finished columns from lo on from column j, and divides it by the root of its pivot.
// It reports whether the pivot was positive, or negative and allowed.
func (w *workspace) finishColumn(j, lo int) bool {
	column := w.column(j)[j:]
	for k := lo; k < j; k++ {
		earlier := w.column(k)[j:]
		floats.AddScaled(column, -earlier[0], earlier)
	}
	pivot, below := column[0], column[1:]
	if w.ground != nil {
		pivot = -sum(below)
	}
	if pivot < 0 && w.negative.add(w.own[j]) {
		w.negate(j)
		pivot = -pivot
	}
	inverse := 1 / math.Sqrt(pivot)
	column[0] = inverse
	floats.Scale(inverse, below)
	return pivot > 0 && pivot <= math.MaxFloat64
}

// sum is not gonum's, whose rounding depends on the slice's address.
func sum(values []float64) float64 {
	var even, odd float64
	for i := 1; i < len(values); i += 2 {
		even, odd = even+values[i-1], odd+values[i]
	}
	if len(values)%2 == 1 {
		even += values[len(values)-1]
	}
	return even + odd
}

// negate lets column j, whose pivot is negative, be treated as any other. Its outer product will be subtracted from the
// later columns, where it should be added, so it is added twice now.
func (w *workspace) negate(j int) {
	column := w.column(j)
	for k := j + 1; k < w.height-1; k++ {
		floats.AddScaled(w.column(k)[k:], -2*column[k]/column[j], column[k:])
	}
	floats.Scale(-1, column[j:])
}

// push keeps the front's update for the parent, on the stack if it fits. A root's is empty, and is not kept.
func (w *workspace) push(rows []int32, width int) error {
	u := update{rows: rows[width:]}
	size, top := len(u.rows)*(len(u.rows)+3)/2, len(w.stack)
	if size == 0 {
		return nil
	}
	if u.stacked = top+size <= cap(w.stack); u.stacked {
		w.stack = w.stack[:top+size]
		u.values = w.stack[top:]
	} else {
		u.values = make([]float64, size)
	}
	w.pending = append(w.pending, u)
	return w.copyColumns(u.values, width, len(rows), w.height)
}

// takeUpdates empties the workspace and returns the updates that were pending, in memory of their own.
func (w *workspace) takeUpdates() []update {
	updates := w.pending
	for i, u := range updates {
		if u.stacked {
			updates[i] = update{rows: u.rows, values: make([]float64, len(u.values))}
			copy(updates[i].values, u.values)
		}
	}
	w.pending, w.stack = nil, w.stack[:0]
	return updates
}
