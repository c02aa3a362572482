package cholesky

import (
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// runEntries is about how much of the factor a solve goes through between two looks at the context.
const runEntries = 1 << 18

// columns is a run of supernodes with their row numbers and values.
type columns struct {
	nodes  []kernel.Supernode
	rows   []int32
	values []float64
}

// split cuts the columns into runs that each end once they have runEntries values.
func (c columns) split() (runs []columns) {
	for len(c.nodes) > 0 {
		nodes, rows, values := 0, 0, 0
		for ; nodes < len(c.nodes) && values < runEntries; nodes++ {
			rows, values = rows+int(c.nodes[nodes].Height), values+c.nodes[nodes].Entries()
		}
		runs = append(runs, columns{c.nodes[:nodes], c.rows[:rows], c.values[:values]})
		c = columns{c.nodes[nodes:], c.rows[rows:], c.values[values:]}
	}
	return runs
}

// Length returns the number of rows that [Factor.Solve] needs: the matrix's, and then some scratch space.
func (f *Factor) Length() int { return f.length }

// Solve replaces four right-hand sides, in elimination order, by their solutions. Only the context can make it fail.
func (f *Factor) Solve(ctx context.Context, x []kernel.Quad) error {
	x = x[:f.length]
	parallel.For(len(f.branches), func(i int) {
		b := f.branches[i]
		clear(x[b.firstSlot:][:len(b.shared)])
		b.forward(ctx, x)
	})
	for _, b := range f.branches {
		for i, row := range b.shared {
			for c, v := range &x[b.firstSlot+i] {
				x[row][c] += v
			}
		}
	}
	for _, t := range f.trunk {
		t.forward(ctx, x)
	}
	for _, row := range f.negated {
		x[row] = kernel.Quad{-x[row][0], -x[row][1], -x[row][2], -x[row][3]}
	}
	for _, t := range slices.Backward(f.trunk) {
		t.backward(ctx, x)
	}
	parallel.For(len(f.branches), func(i int) {
		b := f.branches[i]
		for i, row := range b.shared {
			x[b.firstSlot+i] = x[row]
		}
		b.backward(ctx, x)
	})
	return ctx.Err()
}

// SolveRanked is [Factor.Solve] for rows in the matrix's own order, given the plan's rank. work has Length rows.
func (f *Factor) SolveRanked(ctx context.Context, x []kernel.Quad, rank []int32, work []kernel.Quad) error {
	for i, k := range rank {
		work[k] = x[i]
	}
	err := f.Solve(ctx, work)
	for i, k := range rank {
		x[i] = work[k]
	}
	return err
}

func (p *part) forward(ctx context.Context, x []kernel.Quad) {
	for _, run := range p.runs {
		if ctx.Err() != nil {
			return
		}
		kernel.Forward(x, run.nodes, run.rows, run.values)
	}
}

func (p *part) backward(ctx context.Context, x []kernel.Quad) {
	for _, run := range slices.Backward(p.runs) {
		if ctx.Err() != nil {
			return
		}
		kernel.Backward(x, run.nodes, run.rows, run.values)
	}
}
