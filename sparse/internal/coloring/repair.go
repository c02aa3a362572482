package coloring

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// Repair turns a guess at k colours into a proper colouring, with more colours if it must.
//
// As in Alon and Kahale's second phase, each vertex takes the colour that is rarest among its neighbours, in rounds
// while that helps. Those still in conflict then lose their colours, and [Complete] finishes.
func Repair(ctx context.Context, g Graph, color []int, k int, random *rand.Rand) error {
	const maxRounds, patience = 100, 5
	fewest, counts := math.MaxInt, make([]int, k)
	for round, improved := 0, 0; round < maxRounds && round-improved <= patience && fewest > 0; round++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		conflicts := 0
		for v := range color {
			clear(counts)
			for _, u := range neighbours(g, v) {
				counts[color[u]]++
			}
			color[v] = rarest(counts, random)
			conflicts += counts[color[v]]
		}
		if conflicts < fewest-fewest/20 {
			fewest, improved = conflicts, round
		}
	}
	var conflicted []int
	for v, c := range color {
		if slices.ContainsFunc(neighbours(g, v), func(u int32) bool { return color[u] == c }) {
			conflicted = append(conflicted, v)
		}
	}
	for _, v := range conflicted {
		color[v] = None
	}
	return Complete(ctx, g, color)
}

// rarest returns the index of the least count. Ties are drawn, which lets a conflict wander until it can be resolved.
func rarest(counts []int, random *rand.Rand) int {
	best, ties := 0, 1
	for c := 1; c < len(counts); c++ {
		if counts[c] < counts[best] {
			best, ties = c, 1
		} else if counts[c] == counts[best] {
			if ties++; random.IntN(ties) == 0 {
				best = c
			}
		}
	}
	return best
}
