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
	// sureOutline is the mean chance of an outline at which two cores are two things.
	sureOutline = 0.2
	// Anything smaller, in cells, is noise.
	smallestThing, smallestLine = 4, 24
	// sureThing is the least mean chance over a thing's cells.
	sureThing = 0.7
)

// Pieces divides a grid into things, lines, and the stretches of ground that they leave.
type Pieces struct {
	Of    []int32 // for each cell; -1 if it is left out
	Roles []Role
	Areas []int // in cells

	LineWidth float64 // the mean, in cells
	Packing   float64 // the share of the things' outlines that runs between two of them
}

// division is Divide under way.
type division struct {
	*Marks
	roles []Role // of the cells
	sets  unionfind.Sets
}

// Divide finds the pieces among the cells that are kept. colors holds each cell's L*, a* and b*.
func (m *Marks) Divide(colors [][3]float32, kept func(cell int) bool) *Pieces {
	d := division{m, make([]Role, len(m.Cells)), unionfind.New(len(m.Cells))}
	for cell, mark := range m.Cells {
		switch {
		case !kept(cell):
			d.roles[cell] = leftOut
		case mark.Line > sureLine && mark.Line > mark.Thing:
			d.roles[cell] = Line
		case mark.Thing+mark.Line > 0.5:
			d.roles[cell] = Thing
		}
	}
	d.joinFaintlyParted(d.growCores())
	d.traceLines()
	d.dropNoise()
	d.trimLines(colors)
	return d.pieces()
}

// A side lies between two cells of things.
type side struct {
	a, b          int32
	outline, cost float32
}

// growCores gives each core the cells around it: a watershed, by Kruskal's method. It returns the sides between things.
func (d *division) growCores() (borders []side) {
	var sides []side
	d.sides(func(a, b int, outline float32) {
		if d.roles[a] != Thing || d.roles[b] != Thing {
			return
		}
		if depth := min(d.Cells[a].Core, d.Cells[b].Core); depth > 0.5 && outline < 0.5 {
			d.sets.Union(b, a)
		} else {
			sides = append(sides, side{int32(a), int32(b), outline, outline - depth/2})
		}
	})
	hasCore := make([]bool, len(d.Cells))
	for cell, role := range d.roles {
		if role == Thing && d.Cells[cell].Core > 0.5 {
			hasCore[d.sets.Find(cell)] = true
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

// joinFaintlyParted mends the things whose core is in two parts.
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

// dropNoise turns specks and doubtful things into ground, and gives a line the knots along it.
func (d *division) dropNoise() {
	type tally struct {
		area  int32
		sure  float32
		lined bool
	}
	tallies := map[int]*tally{}
	of := func(cell int) *tally { return tallies[d.sets.Find(cell)] }
	for cell, role := range d.roles {
		if role == Thing || role == Line {
			t := of(cell)
			if t == nil {
				t = new(tally)
				tallies[d.sets.Find(cell)] = t
			}
			t.area, t.sure = t.area+1, t.sure+d.Cells[cell].Thing+d.Cells[cell].Line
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
	for cell, role := range d.roles {
		if role != Thing && role != Line {
			continue
		}
		switch t := of(cell); {
		case t.lined:
			d.roles[cell] = Line
		case t.area < smallestThing, role == Line && t.area < smallestLine, role == Thing && t.sure < sureThing*float32(t.area):
			d.roles[cell] = Ground
		}
	}
}

// pieces joins the cells of lines anew and those of the ground, and numbers the sets by their first cells.
func (d *division) pieces() *Pieces {
	for cell, role := range d.roles {
		if role != Thing {
			d.sets[cell] = int32(cell)
		}
	}
	d.traceLines()
	d.sides(func(a, b int, _ float32) {
		if d.roles[a] == Ground && d.roles[b] == Ground {
			d.sets.Union(b, a)
		}
	})
	p := &Pieces{Of: slices.Repeat([]int32{-1}, len(d.Cells)), LineWidth: d.lineWidth(), Packing: d.packing()}
	for cell, role := range d.roles {
		if role == leftOut {
			continue
		}
		root := d.sets.Find(cell)
		if p.Of[root] < 0 {
			p.Of[root], p.Roles, p.Areas = int32(len(p.Roles)), append(p.Roles, role), append(p.Areas, 0)
		}
		p.Of[cell] = p.Of[root]
		p.Areas[p.Of[cell]]++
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

// Area returns the number of cells in a role.
func (p *Pieces) Area(role Role) (area int) {
	for piece, r := range p.Roles {
		if r == role {
			area += p.Areas[piece]
		}
	}
	return area
}

// ThingSize returns the root of a typical thing's area, in cells, or 0 if there are none. Each thing counts by its
// breadth, so that neither crumbs nor one clump decide.
func (p *Pieces) ThingSize() float64 {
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
