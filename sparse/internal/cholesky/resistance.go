package cholesky

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// Resistances holds the effective resistance between each two vertices that have an entry in the factor.
//
// They are found as Takahashi's selected inverse is, from the last column back. If eliminating v left its neighbours
// the shares p of its weight d, then
//
//	R(v, i) = 1/d + Σ p(j) R(i, j) - ½ Σ p(j) p(k) R(j, k).
//
// No term exceeds R(v, i) by more than about the number of neighbours, so little cancels whatever the weights are.
// The inverse's own entries would lose a heavy edge's resistance beside a light one's.
type Resistances struct {
	plan   *Plan
	values []float64 // laid out as the factor's, which they overwrite
	owner  []int32   // each column's supernode
	starts []start
}

// start is where a supernode's row numbers and values begin.
type start struct{ row, value int }

// Resistances finds them for the weights that were analyzed, times scale. It uses up the plan.
func (p *Plan) Resistances(ctx context.Context, scale float64) (*Resistances, error) {
	r := &Resistances{plan: p, values: make([]float64, p.entries), starts: make([]start, len(p.nodes))}
	ground := make([]float64, len(p.Order))
	for _, end := range p.Ends {
		ground[end-1] = 1
	}
	var err error
	if r.owner, err = p.factorParts(ctx, source{scale: -scale, ground: ground}, p.divide(r.values)); err != nil {
		return nil, err
	}
	next, tallest := start{}, 0
	for s, node := range p.nodes {
		for _, column := range p.rows[next.row:][:node.Width] {
			r.owner[column] = int32(s)
		}
		r.starts[s], next = next, start{next.row + int(node.Height), next.value + node.Entries()}
		tallest = max(tallest, int(node.Height))
	}
	f := newResistanceFront(ctx, r, tallest)
	for s := range slices.Backward(p.nodes) {
		if err := f.invert(int32(s)); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// Between returns the resistance between the ends of an edge.
func (r *Resistances) Between(u, v int32) float64 {
	u, v = r.plan.Rank[u], r.plan.Rank[v]
	s := r.owner[min(u, v)]
	rows := r.rows(s)
	j := int(min(u, v) - rows[0])
	i, _ := slices.BinarySearch(rows, max(u, v))
	return r.column(s, j)[i-j]
}

func (r *Resistances) rows(s int32) []int32 {
	return r.plan.rows[r.starts[s].row:][:r.plan.nodes[s].Height]
}

// column returns the j-th column of a supernode, from the diagonal down.
func (r *Resistances) column(s int32, j int) []float64 {
	height := r.plan.nodes[s].Height
	before := kernel.Supernode{Height: height, Width: int32(j)}.Entries()
	return r.values[r.starts[s].value+before:][:int(height)-j]
}

// panelBlocks is the number of blocks of four columns that share one pass over the front.
const panelBlocks = 4

// resistanceFront holds the resistances among the rows of one supernode, with both triangles.
type resistanceFront struct {
	*Resistances
	meter        *poll.Meter
	front        []float64
	height       int
	places       []int
	shares, sums [panelBlocks][]kernel.Quad
}

func newResistanceFront(ctx context.Context, r *Resistances, tallest int) *resistanceFront {
	f := &resistanceFront{Resistances: r, meter: poll.New(ctx), front: make([]float64, tallest*tallest), places: make([]int, tallest)}
	for b := range panelBlocks {
		f.shares[b], f.sums[b] = make([]kernel.Quad, tallest), make([]kernel.Quad, tallest)
	}
	return f
}

func (f *resistanceFront) row(i int) []float64 { return f.front[i*f.height:][:f.height] }

// invert replaces the columns of a supernode by resistances. Those of all later ones must be done.
func (f *resistanceFront) invert(s int32) error {
	width := int(f.plan.nodes[s].Width)
	if err := f.gather(f.rows(s), width); err != nil {
		return err
	}
	for hi := width; hi > 0; hi -= 4 * panelBlocks {
		lo := max(0, hi-4*panelBlocks)
		f.multiplyPanel(s, lo, hi)
		for j := hi - 1; j >= lo; j-- {
			f.finishColumn(f.column(s, j), j, lo, hi)
		}
		if err := f.meter.Spend(f.height * f.height); err != nil {
			return err
		}
	}
	return nil
}

// gather starts the front with the resistances among the rows below the supernode's own.
func (f *resistanceFront) gather(rows []int32, width int) error {
	f.height = len(rows)
	owner := int32(-1)
	for j := width; j < len(rows); j++ {
		if s := f.owner[rows[j]]; s != owner {
			owner = s
			for i := j; i < len(rows); i++ {
				f.places[i], _ = slices.BinarySearch(f.rows(s), rows[i])
			}
		}
		column, own := f.column(owner, f.places[j]), f.row(j)
		for i := j; i < len(rows); i++ {
			value := column[f.places[i]-f.places[j]]
			own[i], f.front[i*f.height+j] = value, value
		}
		if err := f.meter.Spend(len(rows) - j); err != nil {
			return err
		}
	}
	return nil
}

// multiplyPanel turns the columns lo to hi below the diagonal into shares, and multiplies the finished part of the
// front, from hi on, by them.
func (f *resistanceFront) multiplyPanel(s int32, lo, hi int) {
	for j := lo; j < hi; j++ {
		column := f.column(s, j)
		floats.Scale(-column[0], column[1:])
		for i, p := range column[hi-j:] {
			f.shares[(j-lo)/4][i][(j-lo)%4] = p
		}
	}
	rest, blocks := f.height-hi, (hi-lo+3)/4
	multiply := func(from, to int) {
		for i := from; i < to; i++ {
			for b := range blocks {
				f.sums[b][i] = kernel.Quad{}
				kernel.AddWeightedSum(&f.sums[b][i], f.shares[b][:rest], f.row(hi + i)[hi:])
			}
		}
	}
	if rest < parallelHeight {
		multiply(0, rest)
	} else {
		parallel.Ranges(rest, parallelHeight/4, multiply)
	}
}

// finishColumn replaces the shares in column j of the panel by resistances, and adds those to the front.
func (f *resistanceFront) finishColumn(column []float64, j, lo, hi int) {
	shares, own := column[1:], f.row(j)
	for i := range f.height - hi {
		own[hi+i] = f.sums[(j-lo)/4][i][(j-lo)%4]
	}
	for k := j + 1; k < hi; k++ {
		floats.AddScaled(own[hi:], shares[k-j-1], f.row(k)[hi:])
		own[k] = floats.Dot(shares, f.row(k)[j+1:])
	}
	floats.AddConst(column[0]*column[0]-floats.Dot(shares, own[j+1:])/2, own[j+1:])
	own[j] = 0
	copy(column, own[j:])
	for i := j + 1; i < f.height; i++ {
		f.front[i*f.height+j] = own[i]
	}
}
