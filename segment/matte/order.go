package matte

import (
	"image"
	"math"
)

// dissect returns an elimination order by nested dissection. Two rows or columns part a matting Laplacian, and they are
// laid where the band is thinnest for the balance that they give.
func dissect(points []image.Point) []int {
	order, spare := make([]int, len(points)), make([]int, 0, len(points))
	for i := range order {
		order[i] = i
	}
	var split func(part []int)
	split = func(part []int) {
		const leaf = 12
		if len(part) <= leaf {
			return
		}
		along, line, least := func(image.Point) int { return 0 }, 0, math.Inf(1)
		for _, axis := range []func(image.Point) int{func(p image.Point) int { return p.X }, func(p image.Point) int { return p.Y }} {
			if at, cost := thinnest(points, part, axis); cost < least {
				along, line, least = axis, at, cost
			}
		}
		if math.IsInf(least, 1) {
			return
		}
		var ends [3]int // of the parts before, after and on the lines
		spare = append(spare[:0], part...)
		filled := part[:0]
		for side := range ends {
			for _, i := range spare {
				if at := along(points[i]) - line; [...]bool{at < 0, at > 1, at == 0 || at == 1}[side] {
					filled = append(filled, i)
				}
			}
			ends[side] = len(filled)
		}
		split(part[:ends[0]])
		split(part[ends[0]:ends[1]])
	}
	split(order)
	return order
}

// thinnest returns the first of the two lines with the least ratio cut, which is infinite if no two part the points.
func thinnest(points []image.Point, part []int, along func(image.Point) int) (line int, cost float64) {
	low, high := math.MaxInt, 0
	for _, i := range part {
		low, high = min(low, along(points[i])), max(high, along(points[i]))
	}
	counts := make([]int, high-low+1)
	for _, i := range part {
		counts[along(points[i])-low]++
	}
	cost = math.Inf(1)
	for at, before := 1, counts[0]; at+2 < len(counts); at, before = at+1, before+counts[at] {
		on := counts[at] + counts[at+1]
		if c := float64(on+1) / float64(before) / float64(len(part)-before-on); c < cost {
			line, cost = low+at, c
		}
	}
	return line, cost
}
