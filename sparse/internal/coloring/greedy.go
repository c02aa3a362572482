// Package coloring holds the combinatorial steps of colouring a graph. Colours count from 0.
package coloring

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/spectralseg/spectralseg/sparse/internal/minheap"
	"github.com/spectralseg/spectralseg/sparse/internal/ordering"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// Graph is a graph without loops or stored zeros. Its weights are not read.
type Graph = ordering.Matrix

// None marks a vertex that has no colour yet.
const None = -1

// Blank returns a colouring of n vertices that has not begun.
func Blank(n int) []int { return slices.Repeat([]int{None}, n) }

// Count returns the number of colours, up to the highest in use.
func Count(color []int) int {
	count := 0
	for _, c := range color {
		count = max(count, c+1)
	}
	return count
}

func neighbours(g Graph, v int) []int32 {
	cols, _ := g.Row(v)
	return cols
}

// Complete colours the vertices that have none by Brélaz's DSATUR: the one that sees the most colours comes next, or
// of those the one with most neighbours, and takes the lowest that is free. A bipartite graph gets two from a blank start.
func Complete(ctx context.Context, g Graph, color []int) error {
	// A vertex never needs a colour above its degree, so it keeps track of no others.
	start := make([]int, len(color)+1)
	for v := range color {
		start[v+1] = start[v] + len(neighbours(g, v)) + 1
	}
	taken, saturation, meter := make([]bool, start[len(color)]), make([]int32, len(color)), poll.New(ctx)
	var queue minheap.Heap
	enqueue := func(v int32) {
		degree := start[v+1] - start[v]
		queue.Push(minheap.Item{Key: -float64(saturation[v]) + 1/float64(degree+1), Vertex: v})
	}
	announce := func(v int) error {
		for _, u := range neighbours(g, v) {
			if at := start[u] + color[v]; color[u] == None && at < start[u+1] && !taken[at] {
				taken[at] = true
				saturation[u]++
				enqueue(u)
			}
		}
		return meter.Spend(start[v+1] - start[v])
	}
	for v, c := range color {
		if c == None {
			enqueue(int32(v))
		} else if err := announce(v); err != nil {
			return err
		}
	}
	for len(queue) > 0 {
		if v := int(queue.Pop().Vertex); color[v] == None {
			color[v] = slices.Index(taken[start[v]:start[v+1]], false)
			if err := announce(v); err != nil {
				return err
			}
		}
	}
	return nil
}

// FirstFit gives each vertex in order the lowest colour that none of its neighbours has.
func FirstFit(g Graph, color, order []int) {
	var taken []bool
	for _, v := range order {
		around := neighbours(g, v)
		taken = append(taken[:0], make([]bool, len(around)+1)...)
		for _, u := range around {
			if c := color[u]; c != None && c < len(taken) {
				taken[c] = true
			}
		}
		color[v] = slices.Index(taken, false)
	}
}

// Recolor colours the graph afresh, one colour's vertices after another in a random order of the colours.
// That never takes more colours, and sometimes fewer: Culberson's iterated greedy.
func Recolor(g Graph, color []int, random *rand.Rand) {
	classes := make([][]int, Count(color))
	for v, c := range color {
		classes[c], color[v] = append(classes[c], v), None
	}
	if random.IntN(2) == 0 {
		slices.Reverse(classes)
	} else {
		random.Shuffle(len(classes), func(i, j int) { classes[i], classes[j] = classes[j], classes[i] })
	}
	FirstFit(g, color, slices.Concat(classes...))
}

// Peel removes vertices with fewer than k neighbours until none is left. It returns the others, ascending, and the
// removed ones, last first. [FirstFit] in that order gives these only the first k colours.
func Peel(g Graph, k int) (core, peeled []int) {
	degree := make([]int, g.Size())
	for v := range degree {
		if degree[v] = len(neighbours(g, v)); degree[v] < k {
			peeled = append(peeled, v)
		}
	}
	for next := 0; next < len(peeled); next++ {
		for _, u := range neighbours(g, peeled[next]) {
			if degree[u]--; degree[u] == k-1 {
				peeled = append(peeled, int(u))
			}
		}
	}
	for v, d := range degree {
		if d >= k {
			core = append(core, v)
		}
	}
	slices.Reverse(peeled)
	return core, peeled
}
