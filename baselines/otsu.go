package baselines

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// Otsu splits the picture's brightness into K ranges with the least variance within them (Otsu, 1979). A picture of
// more than 8 bits a sample is split by its own values, up to 65,536 distinct ones, and the thresholds are the exact
// optimum for K up to 256. A segment is a range of brightness, so it is often in many pieces.
func Otsu(ctx context.Context, img image.Image, opts Options) (*Result, error) {
	return run(opts, func() (*Result, error) {
		if opts.Markers != nil {
			return nil, errMarkers
		}
		k := cmp.Or(opts.K, 2)
		if values := raster.NewValues(img, opts.ROI); values != nil {
			return otsuDeep(ctx, values, k)
		}
		picture, err := raster.New(img, opts.ROI)
		if err != nil {
			return nil, err
		}
		return otsu(ctx, picture, k)
	})
}

const (
	levels = 256
	// leftOut is the brightness given to pixels that are left out.
	leftOut = levels
	// grain is the number of pixels that one thread takes at a time.
	grain = 1 << 15
)

type histogram [levels]int

func otsu(ctx context.Context, picture *raster.Picture, k int) (*Result, error) {
	m := mask.New(picture.Width, picture.Height)
	counts := readBrightness(ctx, picture, m.Labels)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	used := make([]level, 0, levels)
	for v, n := range counts {
		if n > 0 {
			used = append(used, level{float64(v), float64(v), n})
		}
	}
	return threshold(split(used, k), k, func(tops []float64, labels []uint16) *mask.Mask {
		var labelOf [2 * levels]uint16 // a power of two, to spare the bounds check
		for _, l := range used {
			class, _ := slices.BinarySearch(tops, l.top)
			labelOf[int(l.top)] = labels[class]
		}
		parallel.Ranges(len(m.Labels), grain, func(lo, hi int) { lookUp(m.Labels[lo:hi], &labelOf) })
		return m
	})
}

// threshold numbers the classes by falling area, and has paint make the mask from each one's top and label.
func threshold(classes []class, asked int, paint func(tops []float64, labels []uint16) *mask.Mask) (*Result, error) {
	if len(classes) == 0 {
		return nil, pixelgraph.ErrNoPixels
	}
	tops, order, labels := make([]float64, len(classes)), make([]int, len(classes)), make([]uint16, len(classes))
	for i, c := range classes {
		tops[i], order[i] = c.top, i
	}
	slices.SortFunc(order, func(a, b int) int { return classes[b].pixels - classes[a].pixels })
	tied := false
	for rank, i := range order {
		tied = tied || rank > 0 && classes[i].pixels == classes[order[rank-1]].pixels
		labels[i] = uint16(rank + 1)
	}
	m := paint(tops, labels)
	if tied {
		m.SortByArea()
	}
	why := "the picture has no more levels of brightness"
	if len(classes) == math.MaxUint16 {
		why = "a mask holds no more labels"
	}
	return &Result{Mask: m, Notes: shortfall(len(classes), asked, why), Thresholds: tops[:len(tops)-1]}, nil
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
