// Package lattice walks rectangular grids whose cell (x, y) has the index y*width + x.
package lattice

// Neighbours appends to dst the cells, up to four, that share a side with the given one.
func Neighbours(dst []int, cell, width, height int) []int {
	x := cell % width
	if cell >= width {
		dst = append(dst, cell-width)
	}
	if x > 0 {
		dst = append(dst, cell-1)
	}
	if x+1 < width {
		dst = append(dst, cell+1)
	}
	if cell+width < width*height {
		dst = append(dst, cell+width)
	}
	return dst
}

// Spread fills every cell that is not known, nearest first, by calling fill with a neighbour that is known or filled.
func Spread(width, height int, known func(cell int) bool, fill func(to, from int)) {
	done, queue := make([]bool, width*height), make([]int, 0, width*height)
	for cell := range done {
		if known(cell) {
			done[cell], queue = true, append(queue, cell)
		}
	}
	var around [4]int
	for i := 0; i < len(queue) && len(queue) < len(done); i++ {
		for _, next := range Neighbours(around[:0], queue[i], width, height) {
			if !done[next] {
				fill(next, queue[i])
				done[next], queue = true, append(queue, next)
			}
		}
	}
}

// Under returns which of m equal parts of a line holds the centre of part i, when the line is cut into n.
func Under(i, n, m int) int { return (2*i + 1) * m / (2 * n) }
