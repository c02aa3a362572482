package look

import (
	"slices"
	"sync"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

// A shape is the size of a segment, in all its pieces.
type shape struct {
	area  int
	sides int // of pixels, shared with another label
}

// width is the side of a square, or twice the thickness of a line. Many pieces have the width of one.
func (s shape) width() float64 { return 4 * float64(s.area) / float64(max(s.sides, 1)) }

// areManyAndSmall reports whether most of the shapes' area lies in narrow ones, which make up more than a few specks.
func areManyAndSmall(shapes []shape, narrow float64) bool {
	const fewestPieces = 8
	balance, pieces := 0, 0.0
	for _, s := range shapes {
		if s.width() > narrow {
			balance -= s.area
		} else {
			balance, pieces = balance+s.area, pieces+float64(s.area)/(s.width()*s.width())
		}
	}
	return balance > 0 && pieces >= fewestPieces
}

// isBackgroundOf reports a shape that is much larger than the instances, and has a fair share of their outlines.
func (s shape) isBackgroundOf(instances []shape) bool {
	sides := 0
	for _, instance := range instances {
		sides += instance.sides
	}
	return 4*s.sides >= sides && float64(s.area) >= 2*median(instances, func(s shape) float64 { return float64(s.area) })
}

func median(shapes []shape, of func(shape) float64) float64 {
	values := make([]float64, len(shapes))
	for i, s := range shapes {
		values[i] = of(s)
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// splitOffLargest returns the label of the largest segment, and the shapes of the others.
func splitOffLargest(shapes []shape) (largest int, others []shape) {
	for label := 1; label < len(shapes); label++ {
		if largest == 0 || shapes[label].area > shapes[largest].area {
			largest = label
		}
	}
	for label, s := range shapes {
		if label != 0 && label != largest && s.area > 0 {
			others = append(others, s)
		}
	}
	return largest, others
}

// measure returns a shape for each label from 0 to the highest.
func measure(width, height int, rows Rows) (total []shape) {
	const maxParts, leastPixels = 16, 1 << 18
	var lock sync.Mutex
	parallel.Ranges(height, max(height/maxParts, leastPixels/width)+1, func(top, bottom int) {
		part := measureRows(top, bottom, rows)
		lock.Lock()
		defer lock.Unlock()
		total = grown(total, len(part))
		for label, s := range part {
			total[label] = shape{total[label].area + s.area, total[label].sides + s.sides}
		}
	})
	return total
}

func grown(shapes []shape, n int) []shape {
	return append(shapes, make([]shape, max(n-len(shapes), 0))...)
}

func measureRows(top, bottom int, rows Rows) (shapes []shape) {
	part := func(a, b uint16, sides int32) {
		if a != b {
			shapes = grown(shapes, int(max(a, b))+1)
			shapes[a].sides += int(sides)
			shapes[b].sides += int(sides)
		}
	}
	above, row := rows(nil, max(top-1, 0)), []Run(nil)
	for y := top; y < bottom; y++ {
		row = rows(row[:0], y)
		x, over := int32(0), 0
		for i, run := range row {
			shapes = grown(shapes, int(run.Label)+1)
			shapes[run.Label].area += int(run.End - x)
			part(run.Label, row[max(i-1, 0)].Label, 1)
			for x < run.End {
				end := min(run.End, above[over].End)
				part(run.Label, above[over].Label, end-x)
				if x = end; x == above[over].End {
					over++
				}
			}
		}
		above, row = row, above
	}
	return shapes
}
