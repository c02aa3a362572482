// Package lattice walks rectangular grids whose node (x, y) has the index y*width + x.
package lattice

// Neighbours appends to dst the nodes, up to four, that share a side with the given one.
func Neighbours(dst []int, node, width, height int) []int {
	x := node % width
	if node >= width {
		dst = append(dst, node-width)
	}
	if x > 0 {
		dst = append(dst, node-1)
	}
	if x+1 < width {
		dst = append(dst, node+1)
	}
	if node+width < width*height {
		dst = append(dst, node+width)
	}
	return dst
}

// Spread fills every node that is not known, nearest first, by calling fill with a neighbour that is known or filled.
func Spread(width, height int, known func(node int) bool, fill func(to, from int)) {
	done, queue := make([]bool, width*height), make([]int, 0, width*height)
	for node := range done {
		if known(node) {
			done[node], queue = true, append(queue, node)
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
