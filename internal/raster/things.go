package raster

import (
	"image"
	"math"
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

// A thing, unlike a fault of the sensor, covers a core of 3 x 3 pixels and at least leastFringe of the 16 around it.
// That rules out lone pixels, columns, the tracks of cosmic rays and the square that demosaicing makes of a hot pixel.
const (
	thingReach  = 2
	leastFringe = 3
)

// thingsBeyond returns the range of the things that lie wholly outside the fence, or nothing. It looks at every
// pixel, since a sample would miss a rare one.
func (d deepReader) thingsBeyond(fence interval, size image.Point, kept []bool) interval {
	channels := 3
	if d.gray {
		channels = 1
	}
	found := nothing()
	var lock sync.Mutex
	parallel.Ranges(size.Y, 256, func(top, bottom int) {
		things, w := nothing(), newWindow(d, size, kept, top)
		for y := top; y < bottom; y++ {
			w.advance(y + thingReach)
			row := w.rows[thingReach]
			for x := 4; x+4 < len(row); x += 4 {
				for c := range channels {
					if v := row[x+c]; v > fence.hi && v > things.hi {
						things.hi = max(things.hi, w.thingAt(x, c, 1, fence.hi))
					} else if v < fence.lo && v < things.lo {
						things.lo = min(things.lo, -w.thingAt(x, c, -1, -fence.lo))
					}
				}
			}
		}
		lock.Lock()
		defer lock.Unlock()
		found = found.union(things)
	})
	return found
}

// A window holds the rows within thingReach of one. Those beyond the picture are transparent.
type window struct {
	deep   deepReader
	height int
	kept   []bool
	rows   [2*thingReach + 1][]float64
}

// newWindow returns a window that the next advance centres on row y.
func newWindow(deep deepReader, size image.Point, kept []bool, y int) *window {
	w := &window{deep: deep, height: size.Y, kept: kept}
	for i := range w.rows {
		w.rows[i] = make([]float64, 4*size.X)
	}
	for next := y - thingReach; next < y+thingReach; next++ {
		w.advance(next)
	}
	return w
}

// advance drops the top row and adds row y at the bottom.
func (w *window) advance(y int) {
	row := w.rows[0]
	copy(w.rows[:], w.rows[1:])
	w.rows[len(w.rows)-1] = row
	if y < 0 || y >= w.height {
		clear(row)
	} else {
		readKept(row, w.deep, y, w.kept)
	}
}

// thingAt returns the value of the thing centred on the pixel at offset x of the middle row, or -Inf if there is none
// above the limit. Values are those of channel c, times sign.
func (w *window) thingAt(x, c int, sign, limit float64) float64 {
	value := func(row []float64, x int) float64 {
		if x < 0 || x >= len(row) || row[x+3] == 0 {
			return math.Inf(-1)
		}
		return sign * row[x+c]
	}
	var core [9]float64
	for i := range core {
		if core[i] = value(w.rows[thingReach-1+i/3], x+4*(i%3-1)); core[i] <= limit {
			return math.Inf(-1)
		}
	}
	centre := core[len(core)/2]
	slices.Sort(core[:])
	thing := min(centre, core[len(core)/2])   // The median ignores a hot pixel on the thing.
	covered, edge := 0, 0.75*limit+0.25*thing // Noise passes the limit too often to count as a fringe.
	for _, row := range w.rows {
		for dx := -thingReach; dx <= thingReach; dx++ {
			if value(row, x+4*dx) > edge {
				covered++
			}
		}
	}
	if covered < len(core)+leastFringe {
		return math.Inf(-1)
	}
	return thing
}
