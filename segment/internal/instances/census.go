// Package instances makes segments of the pieces of a field: each instance its own, on one background.
package instances

import (
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/unionfind"
	"github.com/spectralseg/spectralseg/pixelgraph"
)

const (
	// smallestRoom is the fewest nodes of background that a line can part from the rest. Less belongs to the line.
	smallestRoom = 16
	// Lines are walls if they enclose this share of the picture.
	enclosedShare = 0.1
)

// A Census knows what a field holds. It is safe for concurrent use.
type Census struct {
	graph *pixelgraph.Graph
	// unit gives each vertex's instance, line or room: the background that no line parts.
	unit  []int32
	units []unit
	// hasWalls says that the rooms are what matters, as in a floor plan.
	hasWalls bool
	count    [3]int // of the units in each role
}

type unit struct {
	role   pixelgraph.Role
	area   int
	color  [3]float64 // summed
	atEdge bool
}

// NewCensus reads a graph that has a Field.
func NewCensus(g *pixelgraph.Graph) *Census {
	c, number := &Census{graph: g, unit: make([]int32, len(g.Field.Piece))}, map[int]int32{}
	sets, roles := rooms(g)
	unitOf := make([]int32, len(roles))
	for piece, role := range roles {
		key := piece
		if role != pixelgraph.Thing {
			key = sets.Find(piece) + len(roles)
		}
		if _, known := number[key]; !known {
			number[key], c.units = int32(len(c.units)), append(c.units, unit{role: role})
			c.count[role]++
		}
		unitOf[piece] = number[key]
	}
	for node, v := range g.Vertex {
		if v < 0 {
			continue
		}
		c.unit[v] = unitOf[g.Field.Piece[v]]
		u, x, y := &c.units[c.unit[v]], node%g.Width, node/g.Width
		u.area, u.atEdge = u.area+1, u.atEdge || x == 0 || y == 0 || x == g.Width-1 || y == g.Height-1
		for i, value := range g.Colors[node] {
			u.color[i] += float64(value)
		}
	}
	enclosed := 0
	for _, u := range c.units {
		if u.role == pixelgraph.Ground && !u.atEdge {
			enclosed += u.area
		}
	}
	c.hasWalls = c.count[pixelgraph.Line] > 0 && c.count[pixelgraph.Ground] > 1 && float64(enclosed) > enclosedShare*float64(len(c.unit))
	return c
}

// rooms joins the pieces that no line parts, and returns the pieces' roles once lines have taken in the gaps in them.
func rooms(g *pixelgraph.Graph) (unionfind.Sets, []pixelgraph.Role) {
	f := g.Field
	roles, sets, hasLines := append([]pixelgraph.Role(nil), f.Roles...), unionfind.New(len(f.Roles)), false
	beside := make([]int32, len(roles)) // a line that the piece touches, plus one
	eachSide(g, func(a, b int32, _ float32) {
		p, q := f.Piece[a], f.Piece[b]
		if roles[p] == pixelgraph.Line {
			p, q = q, p
		}
		if roles[q] != pixelgraph.Line {
			sets.Union(int(p), int(q))
		} else if hasLines = true; p != q {
			beside[p] = q + 1
		}
	})
	if !hasLines { // then pixels that are left out part nothing either
		return make(unionfind.Sets, len(roles)), roles
	}
	areas := make([]int, len(roles))
	for _, piece := range f.Piece {
		areas[sets.Find(int(piece))]++
	}
	var gaps []int
	for piece, line := range beside {
		if line > 0 && roles[piece] == pixelgraph.Ground && areas[sets.Find(piece)] < smallestRoom {
			gaps = append(gaps, piece)
		}
	}
	for _, piece := range gaps {
		roles[piece] = pixelgraph.Line
		sets.Union(piece, int(beside[piece]-1))
	}
	return sets, roles
}

// eachSide calls visit for the vertices of each pair of neighbouring nodes, with the contour between them.
func eachSide(g *pixelgraph.Graph, visit func(a, b int32, contour float32)) {
	for y := range g.Height {
		for x := range g.Width {
			node := y*g.Width + x
			v := g.Vertex[node]
			if v >= 0 && x+1 < g.Width && g.Vertex[node+1] >= 0 {
				visit(v, g.Vertex[node+1], g.Contours[node].Right)
			}
			if v >= 0 && y+1 < g.Height && g.Vertex[node+g.Width] >= 0 {
				visit(v, g.Vertex[node+g.Width], g.Contours[node].Down)
			}
		}
	}
}

// dissolved, as a unit's group, shares its nodes among the units around it.
const dissolved = -1

// labels gives each vertex the group of its unit. The groups, which may be any numbers, are counted from 0.
func (c *Census) labels(group func(index int, u *unit) int) (labels []int, count int) {
	numbers, labelOf, hasGaps := map[int]int{}, make([]int, len(c.units)), false
	for i := range c.units {
		key := group(i, &c.units[i])
		if key == dissolved {
			labelOf[i], hasGaps = dissolved, true
			continue
		}
		if _, known := numbers[key]; !known {
			numbers[key] = len(numbers)
		}
		labelOf[i] = numbers[key]
	}
	labels = make([]int, len(c.unit))
	for v, u := range c.unit {
		labels[v] = labelOf[u]
	}
	if hasGaps {
		c.fillGaps(labels)
	}
	return labels, len(numbers)
}

func (c *Census) fillGaps(labels []int) {
	g := c.graph
	nodes := make([]int32, len(g.Vertex))
	for node, v := range g.Vertex {
		if nodes[node] = dissolved; v >= 0 {
			nodes[node] = int32(labels[v])
		}
	}
	lattice.Spread(g.Width, g.Height, func(node int) bool { return nodes[node] != dissolved }, func(to, from int) { nodes[to] = nodes[from] })
	for node, v := range g.Vertex {
		if v >= 0 {
			labels[v] = int(nodes[node])
		}
	}
}
