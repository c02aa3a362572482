package instance

import (
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/unionfind"
)

// tally returns for each instance the share of its nodes that meet a condition.
func (l *Labelling) tally(meets func(x, y int) bool) []float32 {
	shares, areas := make([]float32, len(l.widths)), make([]float32, len(l.widths))
	for node, label := range l.labels {
		if label >= 0 {
			if areas[label]++; meets(node%l.Width, node/l.Width) {
				shares[label]++
			}
		}
	}
	for label, area := range areas {
		shares[label] /= max(area, 1)
	}
	return shares
}

// isLarge reports whether a node may belong to an instance that is too wide for its grid.
func (mark Mark) isLarge() bool {
	const faintest, largeOctave = 0.3, 4.32 // 20 nodes
	return mark.Instance > faintest && mark.Octave > largeOctave
}

// over returns the label of a node of a finer grid: the one with the most weight among the four nodes around its centre.
func (l *Labelling) over(node int, grid image.Point) (best int32) {
	between := func(i, fine, coarse int) (before, after int, share float32) {
		position := min(max((float32(i)+0.5)*float32(coarse)/float32(fine)-0.5, 0), float32(coarse-1))
		return int(position), min(int(position)+1, coarse-1), position - float32(int(position))
	}
	left, right, u := between(node%grid.X, grid.X, l.Width)
	top, bottom, v := between(node/grid.X, grid.Y, l.Height)
	labels := [4]int32{l.labels[top*l.Width+left], l.labels[top*l.Width+right], l.labels[bottom*l.Width+left], l.labels[bottom*l.Width+right]}
	weights, most := [4]float32{(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v}, float32(0)
	for _, label := range labels {
		var sum float32
		for i, other := range labels {
			if other == label {
				sum += weights[i]
			}
		}
		if label == line && sum > 0.3 { // lest a slanted one get gaps
			return line
		} else if sum > most {
			best, most = label, sum
		}
	}
	return best
}

// addLarge takes from a coarser labelling the instances that are too large for this one, unless this one sees more of
// smaller instances there, as it does in a clump. They replace its own that lie mostly within them.
func (l *Labelling) addLarge(coarse *Labelling) {
	grid, zoom := image.Pt(l.Width, l.Height), float32(l.Width)/float32(coarse.Width)
	over, lead := make([]int32, len(l.labels)), make([]int, len(coarse.widths))
	seen := make([]int, len(coarse.widths)) // above 0 if this grid has marked nine tenths of it
	for node, own := range l.labels {
		if over[node] = coarse.over(node, grid); over[node] < 0 || zoom*coarse.widths[over[node]] < greatestWidth {
			over[node] = background
			continue
		}
		if seen[over[node]]++; l.Nodes[node].Instance < 0.5 {
			seen[over[node]] -= 10
		}
		if l.Nodes[node].isLarge() {
			lead[over[node]]++
		} else if own >= 0 {
			lead[over[node]]--
		}
	}
	taken := func(node int) bool { return over[node] >= 0 && lead[over[node]] >= 0 }
	covered, first := l.tally(func(x, y int) bool { return taken(y*l.Width + x) }), int32(len(l.widths))
	for label, width := range coarse.widths {
		if l.widths = append(l.widths, 0); lead[label] >= 0 && zoom*width >= greatestWidth {
			l.widths[len(l.widths)-1] = zoom * width
		}
	}
	heir := make([]int32, first) // takes what an instance has beyond the coarse outline
	for node, own := range l.labels {
		if own >= 0 && taken(node) {
			heir[own] = first + over[node]
		}
	}
	for node, own := range l.labels {
		if own >= 0 && covered[own] > 0.5 {
			if l.labels[node], l.widths[own] = background, 0; over[node] < 0 {
				l.labels[node] = heir[own]
			}
		}
		// Along the outline, the finer grid knows better, if it has seen the instance at all.
		deep := coarse.Nodes[lattice.Under(node/l.Width, l.Height, coarse.Height)*coarse.Width+lattice.Under(node%l.Width, l.Width, coarse.Width)].Core > 0.1
		if l.labels[node] < 0 && taken(node) && (deep || l.Nodes[node].Instance > 0.1 || seen[over[node]] <= 0) {
			l.labels[node] = first + over[node]
			l.Nodes[node] = Mark{Instance: 1, Core: l.Nodes[node].Core, Octave: float32(math.Log2(float64(l.widths[l.labels[node]])))}
		}
	}
	l.dropFragments()
}

// dropFragments keeps only the largest connected part of each instance.
func (l *Labelling) dropFragments() {
	parts, areas := unionfind.New(len(l.labels)), make([]int32, len(l.labels))
	l.sides(func(a, b int, _ float32) {
		if l.labels[a] >= 0 && l.labels[a] == l.labels[b] {
			parts.Union(b, a)
		}
	})
	largest := slices.Repeat([]int{-1}, len(l.widths))
	for node, label := range l.labels {
		if part := parts.Find(node); label >= 0 {
			if areas[part]++; largest[label] < 0 || areas[part] > areas[largest[label]] {
				largest[label] = part
			}
		}
	}
	for node, label := range l.labels {
		if label >= 0 && parts.Find(node) != largest[label] {
			l.labels[node] = background
		}
	}
}

// enlarged returns the labelling on a finer grid, with marks that say no more than the labels do.
func (l *Labelling) enlarged(grid image.Point) *Labelling {
	fine := &Labelling{&Marks{grid.X, grid.Y, make([]Mark, grid.X*grid.Y)}, make([]int32, grid.X*grid.Y), l.widths}
	for node := range fine.labels {
		if fine.labels[node] = l.over(node, grid); fine.labels[node] != background {
			fine.Nodes[node].Instance = 1
		}
	}
	return fine
}
