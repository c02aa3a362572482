// Package basis holds the steps on a list of blocks of four vectors that the eigensolvers share.
// Each gives the same bits on any number of threads.
package basis

import (
	"context"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// Block holds four vectors, row by row.
type Block = []kernel.Quad

const (
	width     = 4
	cacheRows = 512 // rows of one block that stay in the fastest cache while the others stream past
)

// grain returns the number of rows that a thread takes at a time.
func grain(size int) int { return max(5, size/(32*cacheRows)) * cacheRows }

// Dots returns blockᵀ·x for each of the blocks, and lastly xᵀ·x.
func Dots(blocks []Block, x Block) []kernel.Square {
	count, grain := len(blocks)+1, grain(len(x))
	partial := make([]kernel.Square, count*((len(x)+grain-1)/grain))
	parallel.Ranges(len(x), grain, func(lo, hi int) {
		sums := partial[lo/grain*count:]
		for ; lo < hi; lo += cacheRows {
			rows := x[lo:min(hi, lo+cacheRows)]
			kernel.AddDots(&sums[count-1], rows, rows)
			for b, block := range blocks {
				kernel.AddDots(&sums[b], block[lo:][:len(rows)], rows)
			}
		}
	})
	for i := count; i < len(partial); i++ {
		kernel.AddProduct(partial[i%count][:], partial[i][:], &kernel.Identity)
	}
	return partial[:count]
}

// Subtract sets x to (x - Σ blocks[b]·dots[b])·scale. It overwrites dots.
func Subtract(x Block, blocks []Block, dots []kernel.Square, scale *kernel.Square) {
	for b := range blocks {
		kernel.ScaleRows(dots[b][:], dots[b][:], []float64{-1, -1, -1, -1})
	}
	parallel.Ranges(len(x), grain(len(x)), func(lo, hi int) {
		for ; lo < hi; lo += cacheRows {
			rows := x[lo:min(hi, lo+cacheRows)]
			for b, block := range blocks {
				kernel.AddProduct(rows, block[lo:], &dots[b])
			}
			kernel.Multiply(rows, rows, scale)
		}
	})
}

// Combine replaces the first vectors of the blocks by combinations of them all, and returns how many blocks those fill.
// Each combination has a coefficient for each vector. Cancelling leaves the work unfinished.
func Combine(ctx context.Context, blocks []Block, combinations [][]float64) int {
	const rows = 64 // few enough for all the blocks to stay in the fastest cache
	size, from, to := len(blocks[0]), len(blocks), (len(combinations)+width-1)/width
	mix := make([]kernel.Square, to*from)
	for j, s := range combinations {
		for i, v := range s {
			mix[j/width*from+i/width][i%width][j%width] = v
		}
	}
	parallel.Ranges(size, grain(size), func(lo, hi int) {
		mixed := make(Block, to*rows)
		for ; lo < hi && ctx.Err() == nil; lo += rows {
			n := min(rows, hi-lo)
			clear(mixed)
			for i, block := range blocks {
				for j := range to {
					kernel.AddProduct(mixed[j*rows:][:n], block[lo:], &mix[j*from+i])
				}
			}
			for j := range to {
				copy(blocks[j][lo:], mixed[j*rows:][:n])
			}
		}
	})
	return to
}
