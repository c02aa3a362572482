package look

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/cielab"
)

//go:generate sh -c "go run ../../tools/palette > tints_table.go"

// Tints is the number of labels after which their colours repeat.
const Tints = len(tints)

// Tint returns a label's own colour, which is black for 0. The earlier ones differ most, for colour-blind readers too.
func Tint(label int) color.RGBA {
	if label == 0 {
		return color.RGBA{A: 255}
	}
	c := tints[(label-1)%Tints]
	return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255}
}

// Hex writes a colour as CSS does.
func Hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

const (
	// leastDifference between neighbours' tints, in L*a*b*, still shows when they are see-through.
	leastDifference = 40
	// mostNeighbors bounds the work for a segment in countless pieces.
	mostNeighbors = 16
)

// neighbors lists for each label the lower ones that touch it or, along a row or column, are within an instance's width.
func (l *Look) neighbors(width, height int, rows Rows) [][]uint16 {
	// A encounter is the last instance that a row or column has met, and the place just past it.
	type encounter struct {
		label uint16
		end   int
	}
	lower := make([][]uint16, len(l.shapes))
	meet := func(last encounter, label uint16, at int) {
		if last.label == label || last.label == 0 || float64(at-last.end) > l.Width {
			return
		}
		if lo, hi := min(last.label, label), max(last.label, label); len(lower[hi]) < mostNeighbors && !slices.Contains(lower[hi], lo) {
			lower[hi] = append(lower[hi], lo)
		}
	}
	columns, row := make([]encounter, width), []Run(nil)
	for y := range height {
		row = rows(row[:0], y)
		left, start := encounter{}, 0
		for _, run := range row {
			if end := int(run.End); run.Label != 0 && int(run.Label) != l.Background {
				meet(left, run.Label, start)
				left = encounter{run.Label, end}
				for x := start; x < end; x++ {
					if columns[x].label != run.Label {
						meet(columns[x], run.Label, y)
					}
					columns[x] = encounter{run.Label, y + 1}
				}
			}
			start = int(run.End)
		}
	}
	return lower
}

// recolor moves each label whose tint is like that of a lower neighbour on to the next tint that is like none.
// Failing that, it takes the least alike.
func recolor(lower [][]uint16) map[int]color.RGBA {
	var lab [Tints][3]float32
	for i := range lab {
		c := Tint(i + 1)
		lab[i] = cielab.FromSRGB(float32(c.R), float32(c.G), float32(c.B))
	}
	chosen, moved := make([]int, len(lower)), map[int]color.RGBA{}
	for label := 1; label < len(lower); label++ {
		own, widest := (label-1)%Tints, float32(-1)
		for step := 0; step < Tints && widest < leastDifference*leastDifference; step++ {
			tint, nearest := (own+step)%Tints, float32(math.MaxFloat32)
			for _, other := range lower[label] {
				nearest = min(nearest, cielab.SquaredDistance(lab[tint], lab[chosen[other]]))
			}
			if nearest > widest {
				chosen[label], widest = tint, nearest
			}
		}
		if chosen[label] != own {
			moved[label] = Tint(chosen[label] + 1)
		}
	}
	return moved
}
