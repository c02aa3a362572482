package field

import (
	"cmp"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/unionfind"
)

// A Role is what a piece of a field is.
type Role uint8

// The roles. The first three are those of package pixelgraph.
const (
	Ground Role = iota
	Thing
	Line
	leftOut
)

const (
	// sureLine is low, since one gap in a wall would join two rooms.
	sureLine = 0.35
	// sureOutline is the mean probability of an outline at which two cores are two instances.
	sureOutline = 0.2
	// Anything smaller, in nodes, is noise.
	smallestInstance, smallestLine = 4, 24
	// sureInstance is the least mean probability over an instance's nodes.
	sureInstance = 0.7
)

// Pieces divides a grid into instances, lines, and the stretches of background that they leave.
type Pieces struct {
	Of    []int32 // for each node; -1 if it is left out
	Roles []Role
	Areas []int // in nodes

	LineWidth float64 // the mean, in nodes
	Packing   float64 // the share of the instances' outlines that runs between two of them
}

// division is Divide under way.
type division struct {
	*Marks
	roles []Role // of the nodes
	sets  unionfind.Sets
}

// Divide finds the pieces among the nodes that are kept. colors holds each node's L*, a* and b*.
func (m *Marks) Divide(colors [][3]float32, kept func(node int) bool) *Pieces {
	d := division{m, make([]Role, len(m.Nodes)), unionfind.New(len(m.Nodes))}
	for node, mark := range m.Nodes {
		switch {
		case !kept(node):
			d.roles[node] = leftOut
		case mark.Line > sureLine && mark.Line > mark.Thing:
			d.roles[node] = Line
		case mark.Thing+mark.Line > 0.5:
			d.roles[node] = Thing
		}
	}
	d.joinFaintlyParted(d.growCores())
	d.traceLines()
	d.dropNoise()
	d.trimLines(colors)
	return d.pieces()
}

// A side lies between two nodes of instances.
type side struct {
	a, b          int32
	outline, cost float32
}

// growCores gives each core the nodes around it: a watershed, by Kruskal's method. It returns the sides between instances.
func (d *division) growCores() (borders []side) {
	var sides []side
	d.sides(func(a, b int, outline float32) {
		if d.roles[a] != Thing || d.roles[b] != Thing {
			return
		}
		if depth := min(d.Nodes[a].Core, d.Nodes[b].Core); depth > 0.5 && outline < 0.5 {
			d.sets.Union(b, a)
		} else {
			sides = append(sides, side{int32(a), int32(b), outline, outline - depth/2})
		}
	})
	hasCore := make([]bool, len(d.Nodes))
	for node, role := range d.roles {
		if role == Thing && d.Nodes[node].Core > 0.5 {
			hasCore[d.sets.Find(node)] = true
		}
	}
	slices.SortFunc(sides, func(p, q side) int { return cmp.Or(cmp.Compare(p.cost, q.cost), int(p.a-q.a), int(p.b-q.b)) })
	for _, s := range sides {
		switch a, b := d.sets.Find(int(s.a)), d.sets.Find(int(s.b)); {
		case a == b:
		case hasCore[a] && hasCore[b]:
			borders = append(borders, s)
		default:
			d.sets.Union(a, b)
			hasCore[b] = hasCore[a] || hasCore[b]
		}
	}
	return borders
}

// joinFaintlyParted mends the instances whose core is in two parts.
func (d *division) joinFaintlyParted(borders []side) {
	surplus := map[[2]int]float32{}
	for _, s := range borders {
		a, b := d.sets.Find(int(s.a)), d.sets.Find(int(s.b))
		surplus[[2]int{min(a, b), max(a, b)}] += s.outline - sureOutline
	}
	for pair, outline := range surplus { // in any order, the sets come out the same
		if outline < 0 {
			d.sets.Union(pair[0], pair[1])
		}
	}
}

// dropNoise turns specks and doubtful instances into background, and gives a line the knots along it.
func (d *division) dropNoise() {
	type tally struct {
		area  int32
		sure  float32
		lined bool
	}
	tallies := map[int]*tally{}
	of := func(node int) *tally { return tallies[d.sets.Find(node)] }
	for node, role := range d.roles {
		if role == Thing || role == Line {
			t := of(node)
			if t == nil {
				t = new(tally)
				tallies[d.sets.Find(node)] = t
			}
			t.area, t.sure = t.area+1, t.sure+d.Nodes[node].Thing+d.Nodes[node].Line
		}
	}
	d.sides(func(a, b int, _ float32) {
		if d.roles[a] == Line {
			a, b = b, a
		}
		if d.roles[a] == Thing && d.roles[b] == Line && of(a).area < min(smallestLine, of(b).area/4) {
			of(a).lined = true
		}
	})
	for node, role := range d.roles {
		if role != Thing && role != Line {
			continue
		}
		switch t := of(node); {
		case t.lined:
			d.roles[node] = Line
		case t.area < smallestInstance, role == Line && t.area < smallestLine, role == Thing && t.sure < sureInstance*float32(t.area):
			d.roles[node] = Ground
		}
	}
}

// pieces joins the nodes of lines anew and those of the background, and numbers the sets by their first nodes.
func (d *division) pieces() *Pieces {
	for node, role := range d.roles {
		if role != Thing {
			d.sets[node] = int32(node)
		}
	}
	d.traceLines()
	d.sides(func(a, b int, _ float32) {
		if d.roles[a] == Ground && d.roles[b] == Ground {
			d.sets.Union(b, a)
		}
	})
	p := &Pieces{Of: slices.Repeat([]int32{-1}, len(d.Nodes)), LineWidth: d.lineWidth(), Packing: d.packing()}
	for node, role := range d.roles {
		if role == leftOut {
			continue
		}
		root := d.sets.Find(node)
		if p.Of[root] < 0 {
			p.Of[root], p.Roles, p.Areas = int32(len(p.Roles)), append(p.Roles, role), append(p.Areas, 0)
		}
		p.Of[node] = p.Of[root]
		p.Areas[p.Of[node]]++
	}
	return p
}

func (d *division) packing() float64 {
	var between, open float64
	d.sides(func(a, b int, _ float32) {
		if p, q := d.roles[a] == Thing, d.roles[b] == Thing; p != q {
			open++
		} else if p && d.sets.Find(a) != d.sets.Find(b) {
			between += 2
		}
	})
	return between / max(between+open, 1)
}

// Area returns the number of nodes in a role.
func (p *Pieces) Area(role Role) (area int) {
	for piece, r := range p.Roles {
		if r == role {
			area += p.Areas[piece]
		}
	}
	return area
}

// InstanceSize returns the root of a typical instance's area, in nodes, or 0 if there are none. Each instance counts by its
// breadth, so that neither crumbs nor one clump decide.
func (p *Pieces) InstanceSize() float64 {
	var sizes []float64
	var total float64
	for piece, role := range p.Roles {
		if size := math.Sqrt(float64(p.Areas[piece])); role == Thing {
			sizes, total = append(sizes, size), total+size
		}
	}
	slices.Sort(sizes)
	for _, size := range sizes {
		if total -= 2 * size; total <= 0 {
			return size
		}
	}
	return 0
}
