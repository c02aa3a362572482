package baselines

import (
	"cmp"
	"context"
	"errors"
	"image"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Otsu splits the picture's 256 levels of brightness into K ranges with the least variance within them (Otsu, 1979).
// The thresholds are the exact optimum for any K. A segment is a range of brightness, so it is often in many pieces.
func Otsu(ctx context.Context, img image.Image, opts Options) (*Result, error) {
	return run(ctx, img, opts, otsu)
}

const (
	levels = 256
	// leftOut is the brightness given to pixels that are left out.
	leftOut = levels
	// grain is the number of pixels that one thread takes at a time.
	grain = 1 << 15
)

type histogram [levels]int

func otsu(ctx context.Context, picture *raster.Picture, opts Options) (*Result, error) {
	if opts.Markers != nil {
		return nil, errors.New("thresholds cannot use markers")
	}
	m := mask.New(picture.Width, picture.Height)
	counts := readBrightness(ctx, picture, m.Labels)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	k := cmp.Or(opts.K, 2)
	classes := counts.split(k)
	if len(classes) == 0 {
		return nil, noPixelsError{}
	}
	slices.SortFunc(classes, func(a, b class) int { return b.pixels - a.pixels })
	var labelOf [2 * levels]uint16 // a power of two, to spare the bounds check
	tied := false
	for rank, c := range classes {
		tied = tied || rank > 0 && c.pixels == classes[rank-1].pixels
		for level := c.darkest; level <= c.brightest; level++ {
			labelOf[level] = uint16(rank + 1)
		}
	}
	parallel.Ranges(len(m.Labels), grain, func(lo, hi int) { lookUp(m.Labels[lo:hi], &labelOf) })
	if tied {
		m.SortByArea()
	}
	return &Result{m, shortfall(len(classes), k, "the picture has no more levels of brightness")}, nil
}

// lookUp replaces each value by its entry in the table.
func lookUp(values []uint16, table *[2 * levels]uint16) {
	const n = uint16(len(table))
	for ; len(values) >= 4; values = values[4:] {
		v := (*[4]uint16)(values)
		v[0], v[1], v[2], v[3] = table[v[0]%n], table[v[1]%n], table[v[2]%n], table[v[3]%n]
	}
	for i, v := range values {
		values[i] = table[v]
	}
}

// readBrightness fills dst with each pixel's brightness, or leftOut, and counts the levels.
func readBrightness(ctx context.Context, picture *raster.Picture, dst []uint16) *histogram {
	var total histogram
	var lock sync.Mutex
	width := picture.Width
	parallel.Ranges(picture.Height, grain/width+1, func(top, bottom int) {
		if ctx.Err() != nil {
			return
		}
		pixels := make([]uint8, 4*width)
		for y := top; y < bottom; y++ {
			picture.Row(pixels, 0, y)
			brightness(dst[y*width:][:width], pixels)
		}
		counts := count(dst[top*width : bottom*width])
		lock.Lock()
		defer lock.Unlock()
		for level, n := range &counts {
			total[level] += n
		}
	})
	return &total
}

// count returns the number of values at each level.
func count(values []uint16) (h histogram) {
	// With one table, each pixel of a flat area would wait for the count of the last.
	const n = 2 * levels
	var tables [4][n]uint32
	for ; len(values) >= 4; values = values[4:] {
		tables[0][values[0]%n]++
		tables[1][values[1]%n]++
		tables[2][values[2]%n]++
		tables[3][values[3]%n]++
	}
	for _, v := range values {
		tables[0][v]++
	}
	for level := range h {
		h[level] = int(tables[0][level] + tables[1][level] + tables[2][level] + tables[3][level])
	}
	return h
}

// A class is a range of brightness, both ends included.
type class struct{ darkest, brightest, pixels int }

// split returns the best k classes from dark to bright, or one for each level in use if there are fewer.
//
// The variance within classes is least where the sum over classes of (total brightness)²/pixels is greatest. That sum
// has one term per class, so the best split of the first levels into c classes extends a best split into c-1.
func (h *histogram) split(k int) []class {
	var used []int
	pixels, sums := []float64{0}, []float64{0} // of the first i levels in use
	for level, n := range h {
		if n > 0 {
			pixels = append(pixels, pixels[len(used)]+float64(n))
			sums = append(sums, sums[len(used)]+float64(n)*float64(level))
			used = append(used, level)
		}
	}
	n := len(used)
	k = min(k, n)
	var best [levels + 1]float64           // for the first i levels, with the classes so far
	starts := make([][levels + 1]uint8, k) // starts[c][i] is where class c starts if it ends before i
	for c := range k {
		shortest := c + 1
		if c == k-1 {
			shortest = n
		}
		for end := n - (k - 1 - c); end >= shortest; end-- { // downward, so that best[start] is still the old one
			best[end] = -1
			for start := c; start < end && (c > 0 || start == 0); start++ {
				sum := sums[end] - sums[start]
				if score := best[start] + sum*sum/(pixels[end]-pixels[start]); score > best[end] {
					best[end], starts[c][end] = score, uint8(start)
				}
			}
		}
	}
	classes := make([]class, k)
	for c, end := k-1, n; c >= 0; c-- {
		start := int(starts[c][end])
		classes[c] = class{used[start], used[end-1], int(pixels[end] - pixels[start])}
		end = start
	}
	return classes
}
