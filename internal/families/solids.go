package families

import "slices"

// dodecahedron has four rings of five vertices: the top face, two that zigzag round the equator, and the bottom face.
func dodecahedron(parameters) plan {
	return plan{20, 30, func(join joiner) {
		for i := range 5 {
			next := (i + 1) % 5
			join(i, next)
			join(i, 5+i)
			join(5+i, 10+i)
			join(10+i, 5+next)
			join(10+i, 15+i)
			join(15+i, 15+next)
		}
	}}
}

// buckyball cuts each corner off an icosahedron. Vertex 5c+k lies on the k-th edge round corner c.
func buckyball(parameters) plan {
	return plan{60, 90, func(join joiner) {
		around := icosahedron()
		for corner, neighbours := range around {
			for k, other := range neighbours {
				join(5*corner+k, 5*corner+(k+1)%5)
				if other < corner {
					join(5*corner+k, 5*other+slices.Index(around[other], corner))
				}
			}
		}
	}}
}

// icosahedron returns the neighbours of each corner in the order in which they surround it.
func icosahedron() [12][]int {
	const top, bottom = 0, 11
	upper := func(i int) int { return 1 + (i+5)%5 }
	lower := func(i int) int { return 6 + (i+5)%5 }
	var around [12][]int
	for i := range 5 {
		around[top] = append(around[top], upper(i))
		around[upper(i)] = []int{top, upper(i - 1), lower(i - 1), lower(i), upper(i + 1)}
		around[lower(i)] = []int{bottom, lower(i - 1), upper(i), upper(i + 1), lower(i + 1)}
		around[bottom] = append(around[bottom], lower(i))
	}
	return around
}
