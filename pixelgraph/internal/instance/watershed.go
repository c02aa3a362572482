package instance

import (
	"cmp"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/unionfind"
)

// A Role is what a node or a piece is, in the order of the network's outputs and of package pixelgraph.
type Role uint8

// The roles.
const (
	Background Role = iota
	Instance
	Line
	leftOut
)

const (
	// sureLine is low, since one gap in a wall would join two rooms.
	sureLine = 0.35
	// smallestLine is in nodes.
	smallestLine = 24
	// sureOutline is the mean probability of an outline at which two cores are two instances.
	sureOutline = 0.25
	sureCore    = 0.6
	// An instance's nodes must together exceed the probability sureInstance by leastEvidence. So a speck must be certain.
	sureInstance  = 0.7
	leastEvidence = 1.5
)

// A Labelling gives each node of a grid its instance.
type Labelling struct {
	*Marks
	labels []int32   // an index of widths, or background, or line
	widths []float32 // of each instance, in nodes; 0 once it has given way to another
}

const background, line = -1, -2

// division is divide under way.
type division struct {
	*Marks
	roles []Role // of the nodes
	sets  unionfind.Sets
}

// divide finds either instances or lines, whichever cover more. The network has seen no picture of both.
func (m *Marks) divide() *Labelling {
	var lead float32
	for _, mark := range m.Nodes {
		if mark.Line+mark.Instance > 0.5 {
			lead += mark.Line - mark.Instance
		}
	}
	d := division{m, make([]Role, len(m.Nodes)), unionfind.New(len(m.Nodes))}
	for node, mark := range m.Nodes {
		if lead > 0 && mark.Line+mark.Instance > sureLine {
			d.roles[node] = Line
		} else if lead <= 0 && mark.Instance > 0.5 {
			d.roles[node] = Instance
		}
	}
	d.joinFaintlyParted(d.growCores())
	d.traceLines()
	return d.withoutNoise()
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
		if d.roles[a] != Instance || d.roles[b] != Instance {
			return
		}
		if depth := min(d.Nodes[a].Core, d.Nodes[b].Core); depth > sureCore && outline < 0.5 {
			d.sets.Union(b, a)
		} else {
			sides = append(sides, side{int32(a), int32(b), outline, outline - depth/2})
		}
	})
	hasCore := make([]bool, len(d.Nodes))
	for node, role := range d.roles {
		if role == Instance && d.Nodes[node].Core > sureCore {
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

// withoutNoise numbers the sets, but for specks and doubtful instances.
func (d *division) withoutNoise() *Labelling {
	type tally struct{ area, probability, octave float32 }
	l, tallies := &Labelling{Marks: d.Marks, labels: slices.Repeat([]int32{background}, len(d.Nodes))}, []tally(nil)
	for node, role := range d.roles {
		if root := d.sets.Find(node); role != Background {
			if l.labels[root] == background {
				l.labels[root], tallies = int32(len(tallies)), append(tallies, tally{})
			}
			t, mark := &tallies[l.labels[root]], d.Nodes[node]
			l.labels[node], *t = l.labels[root], tally{t.area + 1, t.probability + mark.Instance, t.octave + mark.Octave}
		}
	}
	l.widths = make([]float32, len(tallies))
	for node, role := range d.roles {
		if role == Background {
			continue
		}
		switch t := tallies[l.labels[node]]; {
		case role == Line && t.area >= smallestLine:
			l.labels[node] = line
		case role == Line, t.probability < sureInstance*t.area+leastEvidence:
			l.labels[node] = background
		case l.widths[l.labels[node]] == 0:
			l.widths[l.labels[node]] = float32(math.Exp2(float64(t.octave / t.area)))
		}
	}
	return l
}
