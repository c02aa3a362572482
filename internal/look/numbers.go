package look

import (
	"math"
	"strconv"
)

// A Number is a label as it is written on its segment.
type Number struct {
	Label int
	X, Y  float64 // of its middle
	Size  float64 // of the font, in pixels
}

// Numbers returns a place for each label that is wanted: the point deepest inside its segment, or as near to that as
// keeps the digits in the picture.
func Numbers(labels []uint16, width int, wanted func(label int) bool) (numbers []Number) {
	const smallest, digitWidth, digitHeight = 9, 0.58, 0.75
	height, depths := len(labels)/width, depths(labels, width)
	var deepest [][]int // the pixels, by label
	for i, label := range labels {
		deepest = append(deepest, make([][]int, max(int(label)+1-len(deepest), 0))...)
		if ties := deepest[label]; ties == nil || depths[i] > depths[ties[0]] {
			deepest[label] = append(ties[:0], i)
		} else if depths[i] == depths[ties[0]] {
			deepest[label] = append(ties, i)
		}
	}
	largest := math.Sqrt(float64(len(labels))) / 18
	for label, ties := range deepest {
		if label == 0 || ties == nil || !wanted(label) {
			continue
		}
		at, wide := ties[len(ties)/2], digitWidth*float64(len(strconv.Itoa(label)))
		size := math.Round(max(min(1.6*float64(depths[at])/straightStep/math.Hypot(wide, digitHeight), largest), smallest, largest/8))
		within := func(v, margin float64, side int) float64 { return max(min(v+0.5, float64(side)-margin), margin) }
		numbers = append(numbers, Number{
			label, within(float64(at%width), size*wide/2+1, width), within(float64(at/width), size*digitHeight/2+1, height), size,
		})
	}
	return numbers
}

const straightStep, diagonalStep = 3, 4

// depths returns each pixel's chamfer distance from any other label and from the picture's border.
func depths(labels []uint16, width int) []uint16 {
	d := make([]uint16, len(labels))
	// sweep looks back at the four neighbours that come before a pixel in its direction.
	sweep := func(i, direction int) uint16 {
		if x := i % width; x == 0 || x == width-1 || i < width || i >= len(d)-width {
			return straightStep
		}
		least := math.MaxUint16
		for _, neighbor := range [4][2]int{{1, straightStep}, {width - 1, diagonalStep}, {width, straightStep}, {width + 1, diagonalStep}} {
			j, depth := i-direction*neighbor[0], neighbor[1]
			if labels[j] == labels[i] {
				depth += int(d[j])
			}
			least = min(least, depth)
		}
		return uint16(least)
	}
	for i := range d {
		d[i] = sweep(i, 1)
	}
	for i := len(d) - 1; i >= 0; i-- {
		d[i] = min(d[i], sweep(i, -1))
	}
	return d
}
