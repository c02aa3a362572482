package instance

import (
	"slices"

	"github.com/spectralseg/spectralseg/internal/unionfind"
)

// Pieces divides a grid into instances, lines, and the stretches of background that they leave.
type Pieces struct {
	Of    []int32 // for each node; -1 if it is left out
	Roles []Role
}

// Pieces numbers them by their first nodes, among those that are kept. colors holds each node's L*, a* and b*.
func (l *Labelling) Pieces(colors [][3]float32, kept func(node int) bool) *Pieces {
	d := division{l.Marks, make([]Role, len(l.labels)), unionfind.New(len(l.labels))}
	for node, label := range l.labels {
		switch {
		case !kept(node):
			d.roles[node] = leftOut
		case label == line:
			d.roles[node] = Line
		case label != background:
			d.roles[node] = Instance
		}
	}
	d.trimLines(colors)
	d.traceLines()
	d.sides(func(a, b int, _ float32) {
		if d.roles[a] == d.roles[b] && (d.roles[a] == Background || l.labels[a] == l.labels[b]) {
			d.sets.Union(b, a)
		}
	})
	p := &Pieces{Of: slices.Repeat([]int32{-1}, len(d.roles))}
	for node, role := range d.roles {
		if root := d.sets.Find(node); role != leftOut {
			if p.Of[root] < 0 {
				p.Of[root], p.Roles = int32(len(p.Roles)), append(p.Roles, role)
			}
			p.Of[node] = p.Of[root]
		}
	}
	return p
}
