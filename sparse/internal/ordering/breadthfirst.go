package ordering

import "slices"

// BreadthFirst returns the order in which a search finds m's rows, its inverse, and where each component's run ends.
//
// It is for products, not for factors. The edges that the search follows then go through memory in order, and in a
// graph with few edges to a vertex they are most of them.
func BreadthFirst(m Matrix) (order, rank []int32, ends []int) {
	order, rank = make([]int32, 0, m.Size()), slices.Repeat([]int32{-1}, m.Size())
	visit := func(i int32) {
		if rank[i] < 0 {
			rank[i], order = int32(len(order)), append(order, i)
		}
	}
	for root := range int32(m.Size()) {
		if rank[root] >= 0 {
			continue
		}
		visit(root)
		for next := len(order) - 1; next < len(order); next++ {
			cols, values := m.Row(int(order[next]))
			for p, j := range cols {
				if values[p] != 0 {
					visit(j)
				}
			}
		}
		ends = append(ends, len(order))
	}
	return order, rank, ends
}
