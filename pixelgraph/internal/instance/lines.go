package instance

import "github.com/spectralseg/spectralseg/internal/cielab"

// traceLines joins the nodes of lines that share a side or a corner.
func (d *division) traceLines() {
	for node, role := range d.roles {
		if role != Line {
			continue
		}
		x, y := node%d.Width, node/d.Width
		for _, step := range [...][2]int{{-1, 0}, {-1, -1}, {0, -1}, {1, -1}} {
			if u, v := x+step[0], y+step[1]; u >= 0 && u < d.Width && v >= 0 && d.roles[v*d.Width+u] == Line {
				d.sets.Union(node, v*d.Width+u)
			}
		}
	}
}

// trimLines gives the background those nodes along a line that have its colour. The network marks a thin line too wide, so
// that it has no gaps, and trimming opens none.
func (d *division) trimLines(colors [][3]float32) {
	const faint = 0.3 // of the contrast of the next node inwards
	for node, role := range d.roles {
		if x, y := node%d.Width, node/d.Width; role != Line || min(x, y, d.Width-1-x, d.Height-1-y) == 0 {
			continue
		}
		for _, steps := range [...][2]int{{1, d.Width}, {-1, d.Width}, {d.Width, 1}, {-d.Width, 1}} {
			outer, inner, along := node+steps[0], node-steps[0], steps[1]
			wouldLeak := func(step int) bool { return d.roles[node+step] != Line && d.roles[outer+step] == Line }
			if d.roles[outer] == Background && d.roles[inner] == Line && !wouldLeak(along) && !wouldLeak(-along) &&
				cielab.SquaredDistance(colors[node], colors[outer]) < faint*faint*cielab.SquaredDistance(colors[inner], colors[outer]) {
				d.roles[node] = Background
			}
		}
	}
}
