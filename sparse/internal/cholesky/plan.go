// Package cholesky factors sparse positive definite matrices as L·Lᵀ and solves with the factor.
//
// It is a supernodal multifrontal method. [Analyze] finds the factor's shape, [Plan.Factor] or [Plan.FactorLaplacian]
// its values, and [Factor.Solve] takes four right-hand sides at a time.
package cholesky

import (
	"context"
	"errors"
	"fmt"

	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// Plan is the shape of a factor. Its rows and columns are numbered in elimination order.
type Plan struct {
	// Order lists the matrix's rows as they are eliminated. Each connected component is one run of it.
	Order []int32
	// Rank is the inverse of Order.
	Rank []int32
	// Ends holds the position in Order at which each component ends.
	Ends []int

	matrix   ordering.Matrix
	nodes    []kernel.Supernode // children before parents, each subtree in one run
	children []int32            // how many each supernode has
	rows     []int32            // the row numbers of one supernode after another
	entries  int
}

// Entries returns the number of values in the factor.
func (p *Plan) Entries() int { return p.entries }

// Analyze plans the factor of m for an elimination order, or for minimum degree if that is nil.
// It returns [ordering.ErrTooLarge] as soon as the factor is seen to exceed the budget.
func Analyze(ctx context.Context, m ordering.Matrix, order []int, budget ordering.Budget) (*Plan, error) {
	if order == nil {
		var err error
		if order, err = ordering.MinimumDegree(ctx, m, budget); err != nil {
			return nil, err
		}
	}
	rank, err := Invert(order, m.Size())
	if err != nil {
		return nil, err
	}
	p := &Plan{matrix: m, Rank: rank}
	parent, err := eliminationTree(ctx, m, order, rank)
	if err != nil {
		return nil, err
	}
	p.postorder(order, parent)
	if err := p.findSupernodes(ctx, budget); err != nil {
		return nil, err
	}
	return p, nil
}

// Invert returns the position of each of n rows in order, or an error unless each is there once.
func Invert(order []int, n int) ([]int32, error) {
	if len(order) != n {
		return nil, fmt.Errorf("the elimination order lists %d rows of %d", len(order), n)
	}
	rank := make([]int32, n)
	for i := range rank {
		rank[i] = -1
	}
	for k, i := range order {
		if i < 0 || i >= n || rank[i] >= 0 {
			return nil, errors.New("the elimination order must list each row once")
		}
		rank[i] = int32(k)
	}
	return rank, nil
}

// eliminationTree returns the first row below the diagonal in each column of the factor, or n if there is none.
// This is Liu's algorithm with path compression.
func eliminationTree(ctx context.Context, m ordering.Matrix, order []int, rank []int32) ([]int32, error) {
	n, meter := int32(len(order)), poll.New(ctx)
	parent, ancestor := make([]int32, len(order)), make([]int32, len(order))
	for k := range n {
		parent[k], ancestor[k] = n, n
		cols, values := m.Row(order[k])
		if err := meter.Spend(len(cols)); err != nil {
			return nil, err
		}
		for p, col := range cols {
			for j := rank[col]; j < k && values[p] != 0; {
				next := ancestor[j]
				ancestor[j] = k
				if next == n {
					parent[j] = k
				}
				j = next
			}
		}
	}
	return parent, nil
}

// postorder rearranges the order, without changing the fill, so that every subtree is a run that ends in its root.
func (p *Plan) postorder(order []int, parent []int32) {
	n := len(order)
	size := make([]int32, n+1)
	for k, up := range parent {
		size[k]++
		size[up] += size[k]
	}
	// Going down the tree, a placed vertex's size gives way to the end of the room left for its children.
	end := size
	p.Order = make([]int32, n)
	for k := n - 1; k >= 0; k-- {
		at := end[parent[k]] - 1
		end[parent[k]] -= size[k]
		end[k] = at
		p.Order[at], p.Rank[order[k]] = int32(order[k]), at
	}
}
