// Package look chooses how a mask's segments are drawn, so that the overlay, the SVG, the legends and the editor agree,
// and thousands of small instances stay as readable as a few large ones.
package look

import (
	"image/color"
	"math"

	"github.com/spectralseg/spectralseg/internal/runs"
)

const (
	// crowd is the number of segments above which their own tints no longer tell all neighbours apart.
	crowd = 32
	// tinyWidth is the width in pixels under which a line on both sides of its outline would swallow an instance.
	tinyWidth = 14
	// smallShare is the width of a small instance over that of a square with the picture's area.
	smallShare = 1.0 / 25
)

// A Look is the way to draw one mask.
type Look struct {
	// Background is the label on which many or small instances lie, or 0. A tint on it would drown them.
	Background int
	// Width is that of the median instance, in pixels, or infinite if there are only a few large segments.
	Width float64
	// Recolored holds the labels whose own tint is too like a neighbour's.
	Recolored map[int]color.RGBA

	shapes []shape // by label
}

// A Run is a stretch of one label that starts where the run before it ends.
type Run struct {
	End   int32
	Label uint16
}

// Rows appends the runs of row y to dst. It must be safe for concurrent use.
type Rows func(dst []Run, y int) []Run

// Of returns the look of a mask with its labels in reading order.
func Of(labels []uint16, width int) *Look {
	return OfRuns(width, len(labels)/width, func(dst []Run, y int) []Run {
		row := labels[y*width:][:width]
		for x := 0; x < width; {
			end := runs.End(row, x)
			dst, x = append(dst, Run{int32(end), row[x]}), end
		}
		return dst
	})
}

// OfRuns returns the look of a mask that is held as runs.
func OfRuns(width, height int, rows Rows) *Look {
	l := &Look{Width: math.Inf(1), shapes: measure(width, height, rows)}
	largest, instances := splitOffLargest(l.shapes)
	if len(instances) < crowd && !areManyAndSmall(instances, smallShare*math.Sqrt(float64(width)*float64(height))) {
		return l
	}
	l.Width = median(instances, shape.width)
	if l.shapes[largest].isBackgroundOf(instances) {
		l.Background = largest
	}
	if len(instances) >= crowd {
		l.Recolored = recolor(l.neighbors(width, height, rows))
	}
	return l
}

// ForClasses gives every label its own tint, if they are classes, and returns l.
func (l *Look) ForClasses(classes bool) *Look {
	if classes {
		l.Background, l.Recolored = 0, nil
	}
	return l
}

// Color returns the tint of a label.
func (l *Look) Color(label int) color.RGBA {
	if c, ok := l.Recolored[label]; ok {
		return c
	}
	return Tint(label)
}

// IsTiny reports instances so narrow that outlines must keep off them.
func (l *Look) IsTiny() bool { return l.Width < tinyWidth }

// TintOpacity is the default strength of the tints.
const TintOpacity = 0.4

// Fading returns the share of its own colour that the picture loses under a tint. From the default strength on it is grey,
// so that a segment has one hue throughout.
func Fading(opacity float64) float64 { return min(opacity/TintOpacity, 1) }

// Yields reports whether segment a, rather than its neighbour b, gives up the pixels for a line between them.
// Label 0 yields to all, and otherwise the larger to the smaller.
func (l *Look) Yields(a, b uint16) bool {
	if a == 0 || b == 0 || l.shapes[a].area == l.shapes[b].area {
		return a < b
	}
	return l.shapes[a].area > l.shapes[b].area
}
