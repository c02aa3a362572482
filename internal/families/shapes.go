package families

import (
	"math"
	"math/rand/v2"
)

func path(p parameters) plan { return grid(parameters{m: 1, n: p.n}) }

func cycle(p parameters) plan {
	return plan{float64(p.n), float64(p.n), func(join joiner) {
		for v := range p.n {
			join(v, (v+1)%p.n)
		}
	}}
}

func pairsAmong(n int) float64 { return float64(n) * float64(n-1) / 2 }

func joinAll(join joiner, first, count int) {
	for a := range count {
		for b := range a {
			join(first+a, first+b)
		}
	}
}

func complete(p parameters) plan {
	return plan{float64(p.n), pairsAmong(p.n), func(join joiner) { joinAll(join, 0, p.n) }}
}

func barbell(p parameters) plan {
	return plan{2 * float64(p.n), 2*pairsAmong(p.n) + 1, func(join joiner) {
		joinAll(join, 0, p.n)
		join(p.n-1, p.n)
		joinAll(join, p.n, p.n)
	}}
}

func star(p parameters) plan { return bipartite(parameters{m: 1, n: p.n - 1}) }

func bipartite(p parameters) plan {
	m, n := float64(p.m), float64(p.n)
	return plan{m + n, m * n, func(join joiner) {
		for v := range p.m * p.n {
			join(v/p.n, p.m+v%p.n)
		}
	}}
}

func grid(p parameters) plan {
	m, n := float64(p.m), float64(p.n)
	return plan{m * n, 2*m*n - m - n, func(join joiner) {
		for v := range p.m * p.n {
			if v%p.n > 0 {
				join(v-1, v)
			}
			if v >= p.n {
				join(v-p.n, v)
			}
		}
	}}
}

func torus(p parameters) plan {
	vertices := float64(p.m) * float64(p.n)
	return plan{vertices, 2 * vertices, func(join joiner) {
		for v := range p.m * p.n {
			join(v, v-v%p.n+(v+1)%p.n)
			join(v, (v+p.n)%(p.m*p.n))
		}
	}}
}

func hypercube(p parameters) plan {
	vertices := math.Exp2(float64(p.n))
	return plan{vertices, vertices * float64(p.n) / 2, func(join joiner) {
		for v := range 1 << p.n {
			for axis := range p.n {
				if v>>axis&1 == 0 {
					join(v, v|1<<axis)
				}
			}
		}
	}}
}

func tree(p parameters) plan {
	vertices := 2*math.Exp2(float64(p.n)) - 1
	return plan{vertices, vertices - 1, func(join joiner) {
		for v := 1; v < int(vertices); v++ {
			join((v-1)/2, v)
		}
	}}
}

// sierpinski numbers the three outer corners first.
func sierpinski(p parameters) plan {
	edges := 3 * math.Pow(3, float64(p.n))
	return plan{(edges + 3) / 2, edges, func(join joiner) {
		next := 3
		var divide func(a, b, c, depth int)
		divide = func(a, b, c, depth int) {
			if depth == 0 {
				join(a, b)
				join(b, c)
				join(c, a)
				return
			}
			ab, bc, ca := next, next+1, next+2
			next += 3
			divide(a, ab, ca, depth-1)
			divide(b, bc, ab, depth-1)
			divide(c, ca, bc, depth-1)
		}
		divide(0, 1, 2, p.n)
	}}
}

// mycielski starts from one edge. Each step gives every vertex a twin with the same neighbours,
// and joins the twins to one new vertex.
func mycielski(p parameters) plan {
	steps := float64(p.n - 2)
	vertices := 3*math.Exp2(steps) - 1
	return plan{vertices, (7*math.Pow(3, steps)-1)/2 - vertices, func(join joiner) {
		edges := [][2]int{{0, 1}}
		for n := 2; n < int(vertices); n = 2*n + 1 {
			for _, e := range edges {
				edges = append(edges, [2]int{e[0], n + e[1]}, [2]int{e[1], n + e[0]})
			}
			for v := range n {
				edges = append(edges, [2]int{n + v, 2 * n})
			}
		}
		for _, e := range edges {
			join(e[0], e[1])
		}
	}}
}

// planted puts the first half of the vertices, rounded up, in one block.
func planted(p parameters) plan {
	second := p.n / 2
	first := p.n - second
	expected := p.p*(pairsAmong(first)+pairsAmong(second)) + p.q*float64(first)*float64(second)
	return plan{float64(p.n), expected, func(join joiner) {
		rng := rand.New(rand.NewPCG(p.seed, 0))
		for v := range p.n {
			if v < first {
				joinSome(join, rng, v, 0, v, p.p)
			} else {
				joinSome(join, rng, v, 0, first, p.q)
				joinSome(join, rng, v, first, v, p.p)
			}
		}
	}}
}

// colorable puts vertex v in class v mod 3.
func colorable(p parameters) plan {
	below := func(v, class int) int { return v/3 + min(1, max(0, v%3-class)) }
	pairs := pairsAmong(p.n) - pairsAmong(below(p.n, 0)) - pairsAmong(below(p.n, 1)) - pairsAmong(below(p.n, 2))
	return plan{float64(p.n), p.p * pairs, func(join joiner) {
		rng := rand.New(rand.NewPCG(p.seed, 0))
		for v := range p.n {
			for _, class := range [2]int{(v + 1) % 3, (v + 2) % 3} {
				joinSome(func(member, v int) { join(3*member+class, v) }, rng, v, 0, below(v, class), p.p)
			}
		}
	}}
}

// joinSome joins v to each vertex of [lo, hi) with the given probability.
// It draws the gaps between successes, so its time follows the number of edges.
func joinSome(join joiner, rng *rand.Rand, v, lo, hi int, probability float64) {
	if probability == 0 {
		return
	}
	rate := -math.Log1p(-probability)
	for u := lo; ; u++ {
		gap := math.Floor(rng.ExpFloat64() / rate)
		if gap >= float64(hi-u) {
			return
		}
		u += int(gap)
		join(u, v)
	}
}
