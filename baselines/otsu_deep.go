package baselines

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// mostLevels is as many as 16 bits have.
const mostLevels = 1 << 16

// otsuDeep is otsu on the picture's own values, since stretching to 8 bits would join distinct ones.
func otsuDeep(ctx context.Context, values *raster.Values, k int) (*Result, error) {
	scale := newScale(values.Range())
	levels, ok := distinctLevels(ctx, values, scale)
	if !ok {
		levels = binnedLevels(ctx, values, scale)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return threshold(split(levels, k), k, func(tops []float64, labels []uint16) *mask.Mask {
		m := mask.New(values.Width, values.Height)
		parallel.Ranges(m.Height, grain/m.Width+1, func(top, bottom int) {
			eachBrightness(context.WithoutCancel(ctx), values, top, bottom, func(i int, v float64) {
				class, _ := slices.BinarySearch(tops, v)
				m.Labels[i] = labels[class]
			})
		})
		return m
	})
}

// eachBrightness visits the pixels that are kept, in the rows from top to bottom, until ctx is done.
func eachBrightness(ctx context.Context, values *raster.Values, top, bottom int, visit func(i int, v float64)) {
	finite := func(v float64) float64 { return min(max(v, -math.MaxFloat64), math.MaxFloat64) }
	row := make([]float64, 4*values.Width)
	for y := top; y < bottom && ctx.Err() == nil; y++ {
		values.Row(row, y)
		for x := range values.Width {
			c := row[4*x:][:4]
			if c[3] == 0 {
				continue
			}
			v := c[0]
			if c[0] != c[1] || c[1] != c[2] { // The conversions forbid fusing, which would round differently.
				v = float64(0.299*finite(c[0])) + float64(0.587*finite(c[1])) + float64(0.114*finite(c[2]))
			}
			visit(y*values.Width+x, finite(v))
		}
	}
}

// A scale says what a brightness counts as in the variance. It is linear over the picture's real range and as far
// again on each side, and flat beyond, so that a few hot pixels do not outweigh all else.
type scale struct{ halfLo, halfSpan float64 } // Halving keeps the widest ranges from overflowing.

func newScale(lo, hi float64) scale {
	if hi <= lo {
		return scale{lo / 2, 1}
	}
	return scale{lo / 2, max(hi/2-lo/2, math.SmallestNonzeroFloat64)}
}

// of returns a number from 0 to 1.
func (s scale) of(v float64) float64 { return (min(max((v/2-s.halfLo)/s.halfSpan, -1), 2) + 1) / 3 }

// distinctLevels returns a level for each brightness in use, unless there are more than mostLevels.
func distinctLevels(ctx context.Context, values *raster.Values, s scale) ([]level, bool) {
	whole, counts := make([]int, mostLevels), map[float64]int{} // The table is the quick way for the usual values.
	for y := 0; y < values.Height && len(counts) <= mostLevels; y += 16 {
		eachBrightness(ctx, values, y, min(y+16, values.Height), func(_ int, v float64) {
			if v >= 0 && v < mostLevels && v == float64(int(v)) {
				whole[int(v)]++
			} else {
				counts[v]++
			}
		})
	}
	for v, n := range whole {
		if n > 0 {
			counts[float64(v)] = n
		}
	}
	if len(counts) > mostLevels {
		return nil, false
	}
	var levels []level
	for _, v := range slices.Sorted(maps.Keys(counts)) {
		levels = append(levels, level{s.of(v), v, counts[v]})
	}
	return levels, true
}

// binnedLevels cuts the scale into mostLevels equal steps, and returns those in use.
func binnedLevels(ctx context.Context, values *raster.Values, s scale) []level {
	bins := slices.Repeat([]level{{top: math.Inf(-1)}}, mostLevels)
	eachBrightness(ctx, values, 0, values.Height, func(_ int, v float64) {
		at := s.of(v)
		b := &bins[int(at*(mostLevels-1))]
		b.value, b.top, b.pixels = b.value+at, max(b.top, v), b.pixels+1
	})
	bins = slices.DeleteFunc(bins, func(b level) bool { return b.pixels == 0 })
	for i := range bins {
		bins[i].value /= float64(bins[i].pixels)
	}
	return bins
}
