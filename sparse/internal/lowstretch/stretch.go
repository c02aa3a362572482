// Package lowstretch finds spanning forests in which the ends of each edge stay close.
//
// An edge's length is the inverse of its weight, and its stretch is the length of the forest's path between its ends
// over its own.
package lowstretch

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
)

// ancestry is a vertex's parent and one farther ancestor, with the distances to them. The jumps are those of a skew
// binary list, so any ancestor is a logarithmic number of steps away. Paths are only ever added up: a difference of
// distances from the root would lose a short path below a long edge.
type ancestry struct {
	parent, jump, depth int32
	toParent, toJump    float64
}

// MeanStretch returns the mean over the edges of g of their stretch in the spanning forest with the given indices.
func MeanStretch(ctx context.Context, g edges.Graph, forest []int32) (float64, error) {
	const grain = 1 << 13
	f, nodes := g.Root(forest), make([]ancestry, g.Size)
	for _, v := range f.Order {
		node := ancestry{parent: f.Parent[v], jump: f.Parent[v], depth: f.Depth[v]}
		if f.Up[v] >= 0 {
			node.toParent = 1 / g.Edges[f.Up[v]].Weight
			node.toJump = node.toParent
			parent := &nodes[node.parent]
			if next := &nodes[parent.jump]; parent.depth-next.depth == next.depth-nodes[next.jump].depth {
				node.jump, node.toJump = next.jump, node.toParent+parent.toJump+next.toJump
			}
		}
		nodes[v] = node
	}
	sums := make([]float64, len(g.Edges)/grain+1)
	parallel.Ranges(len(g.Edges), grain, func(lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		sum := 0.0
		for _, e := range g.Edges[lo:hi] {
			sum += e.Weight * distance(nodes, &nodes[e.U], &nodes[e.V])
		}
		sums[lo/grain] = sum
	})
	return floats.Sum(sums) / float64(len(g.Edges)), ctx.Err()
}

func distance(nodes []ancestry, a, b *ancestry) (length float64) {
	if a.depth < b.depth {
		a, b = b, a
	}
	for a.depth > b.depth {
		if far := &nodes[a.jump]; far.depth >= b.depth {
			a, length = far, length+a.toJump
		} else {
			a, length = &nodes[a.parent], length+a.toParent
		}
	}
	for a != b {
		if a.jump != b.jump {
			a, b, length = &nodes[a.jump], &nodes[b.jump], length+a.toJump+b.toJump
		} else {
			a, b, length = &nodes[a.parent], &nodes[b.parent], length+a.toParent+b.toParent
		}
	}
	return length
}
