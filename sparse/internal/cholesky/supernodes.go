package cholesky

import (
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// zeroShare bounds the explicit zeros of a supernode to one in this many entries. A few zeros join chains of nearly
// equal columns, each of which would otherwise copy a whole front.
const zeroShare = 16

// symbolic finds the rows of each column of the factor: the matrix's own and those of the column's children.
type symbolic struct {
	*Plan
	waiting []span  // the rows below each supernode whose parent is still to come
	seen    []int32 // for each row, the number of supernodes there were when it was last listed
	extra   []int32 // the rows that the current column has and the last supernode lacks
	read    int     // the matrix entries of the current column
	zeros   int     // explicit zeros in the last supernode
}

type span struct{ lo, hi int }

func (p *Plan) findSupernodes(ctx context.Context, budget ordering.Budget) error {
	n := len(p.Order)
	p.nodes, p.children = make([]kernel.Supernode, n)[:0], make([]int32, n)[:0]
	p.rows = make([]int32, 8*n)[:0] // enough for a grid
	s := symbolic{Plan: p, seen: make([]int32, n)}
	flops, meter := 0.0, poll.New(ctx)
	for j := range int32(n) {
		height := s.addColumn(j)
		if height == 1 {
			p.Ends = append(p.Ends, int(j)+1)
		}
		p.entries += height
		flops += float64(height) * float64(height)
		if float64(p.entries) > budget.Entries || flops > budget.Flops {
			return ordering.ErrTooLarge
		}
		if err := meter.Spend(s.read + height); err != nil {
			return err
		}
	}
	return nil
}

// addColumn appends column j to the last supernode, or starts a new one. It returns the column's height.
func (s *symbolic) addColumn(j int32) int {
	first := len(s.waiting)
	for first > 0 && s.rows[s.waiting[first-1].lo] == j {
		first--
	}
	children := s.waiting[first:]
	s.extra = s.extra[:0]
	var below span
	if len(children) == 0 {
		s.startNode(0)
		s.collect(j, nil)
		below.lo = len(s.rows) + 1
		s.rows = append(append(s.rows, j), s.extra...)
	} else {
		below.lo = s.inherit(j, children) + 1
	}
	below.hi = len(s.rows)
	node := &s.nodes[len(s.nodes)-1]
	node.Height = node.Width + int32(below.hi-below.lo) + 1
	node.Width++
	s.waiting = s.waiting[:first]
	if below.lo < below.hi {
		s.waiting = append(s.waiting, below)
	}
	return below.hi - below.lo + 1
}

// inherit lists the rows of a column with children, the last of which is the last supernode.
// It returns where the list starts.
func (s *symbolic) inherit(j int32, children []span) int {
	last, node := children[len(children)-1], s.nodes[len(s.nodes)-1]
	s.collect(j, children[:len(children)-1])
	if zeros := len(s.extra) * int(node.Width); (s.zeros+zeros)*zeroShare <= node.Entries() {
		s.zeros += zeros
		s.entries += zeros
		s.children[len(s.nodes)-1] += int32(len(children) - 1)
		s.mergeExtra(last.lo)
		return last.lo
	}
	s.startNode(len(children))
	s.rows = append(s.rows, s.rows[last.lo:]...)
	s.mergeExtra(last.hi)
	for _, row := range s.rows[last.hi:] {
		s.seen[row] = int32(len(s.nodes))
	}
	return last.hi
}

func (s *symbolic) startNode(children int) {
	s.nodes, s.children = append(s.nodes, kernel.Supernode{}), append(s.children, int32(children))
	s.zeros = 0
}

// collect sets extra, ascending, to the unseen rows of the matrix's column j and of the given children.
func (s *symbolic) collect(j int32, children []span) {
	stamp, seen, extra := int32(len(s.nodes)), s.seen, s.extra
	for _, child := range children {
		for _, row := range s.rows[child.lo+1 : child.hi] {
			if seen[row] != stamp {
				seen[row], extra = stamp, append(extra, row)
			}
		}
	}
	cols, values := s.matrix.Row(int(s.Order[j]))
	s.read = len(cols)
	for p, col := range cols {
		if row := s.Rank[col]; row > j && seen[row] != stamp && values[p] != 0 {
			seen[row], extra = stamp, append(extra, row)
		}
	}
	slices.Sort(extra)
	s.extra = extra
}

// mergeExtra merges extra into the ascending list that runs from lo to the end of rows.
func (s *symbolic) mergeExtra(lo int) {
	old := len(s.rows) - 1
	s.rows = append(s.rows, s.extra...)
	for e := len(s.extra) - 1; e >= 0; e-- {
		for ; old >= lo && s.rows[old] > s.extra[e]; old-- {
			s.rows[old+e+1] = s.rows[old]
		}
		s.rows[old+e+1] = s.extra[e]
	}
}
