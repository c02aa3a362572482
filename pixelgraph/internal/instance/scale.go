package instance

import (
	"context"
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/lattice"
)

// Widths of instances, in nodes.
const (
	idealWidth   = 10.0
	thriftyWidth = 5.5 // where the ideal would take more than plentyNodes
	crampedWidth = 3.5
	// The network's marks are trusted between these.
	leastWidth    = 3.0
	greatestWidth = 26.0
)

const (
	plentyNodes, mostNodes = 600_000, 6_000_000
	// fewestNodes is the least that the network is shown, and probeNodes the most while the scale is sought.
	fewestNodes, probeNodes = 44 * 44, 128 * 128
)

// nodeSide returns the side in pixels of the nodes of a grid that has so many.
func (p Picture) nodeSide(nodes int) float64 {
	return math.Sqrt(float64(p.Size.X) * float64(p.Size.Y) / float64(nodes))
}

// grid returns the columns and rows of nodes of about that side.
func (p Picture) grid(side float64) image.Point {
	count := func(pixels int) int { return max(int(math.Round(float64(pixels)/max(side, 1))), 1) }
	return image.Pt(count(p.Size.X), count(p.Size.Y))
}

// coarsest returns the greatest side of a node.
func (p Picture) coarsest() float64 {
	const fewestAcross = 24
	return max(min(p.nodeSide(fewestNodes), float64(min(p.Size.X, p.Size.Y))/fewestAcross), 1)
}

// sideFor returns the nodes' side that suits instances of a width in pixels.
func (p Picture) sideFor(width float64) float64 {
	side := min(width/idealWidth, p.coarsest())
	return max(side, min(p.nodeSide(plentyNodes), width/thriftyWidth), p.nodeSide(mostNodes), 1)
}

// A probe is what the network says of a window at one scale.
type probe struct {
	*Marks
	grid   image.Point
	window image.Rectangle
	side   float64
}

// probes looks at the picture at every octave, down to its pixels. Each window lies where the one before saw the most of
// what was small to it.
func (p Picture) probes(ctx context.Context) (all []probe, err error) {
	x, y := 0.5, 0.5
	for octave := int(math.Round(math.Log2(p.coarsest()))); octave >= 0; octave-- {
		next := probe{side: math.Exp2(float64(octave))}
		next.grid = p.grid(next.side)
		width := min(max(int(math.Sqrt(probeNodes)), probeNodes/next.grid.Y), next.grid.X)
		height := min(probeNodes/width, next.grid.Y)
		left, top := min(max(int(x*float64(next.grid.X))-width/2, 0), next.grid.X-width), min(max(int(y*float64(next.grid.Y))-height/2, 0), next.grid.Y-height)
		next.window = image.Rect(left, top, left+width, top+height)
		if next.Marks, err = p.mark(ctx, next.grid, next.window); err != nil {
			return nil, err
		}
		at := next.busiest().Add(next.window.Min)
		x, y, all = float64(at.X)/float64(next.grid.X), float64(at.Y)/float64(next.grid.Y), append(all, next)
	}
	return all, nil
}

// busiest returns the centre of the block of nodes with the most of small instances.
func (m *Marks) busiest() image.Point {
	const block = 16
	columns := m.Width/block + 1
	sums := make([]float32, columns*(m.Height/block+1))
	for node, mark := range m.Nodes {
		sums[node/m.Width/block*columns+node%m.Width/block] += (mark.Instance + mark.Line) / (1 + mark.Octave*mark.Octave)
	}
	best := slices.Index(sums, slices.Max(sums))
	return image.Pt(best%columns*block+block/2, best/columns*block+block/2)
}

// confident returns how sure the network is of an instance or line at a node, from 0 to 1, and its width in nodes.
// A line counts as wider, so that it gets a coarser grid, on which it cannot be taken for a rod.
func (mark Mark) confident() (confidence, width float64) {
	const lineOctaves = 1.3
	if probability := float64(mark.Instance + mark.Line); probability > 0.5 {
		return (2*probability - 1) * (2*probability - 1), math.Exp2(float64(mark.Octave + lineOctaves*mark.Line))
	}
	return 0, 0
}

// commonestWidth returns the width in pixels of the instances that cover the most of the probes, or 0 if there are none.
func commonestWidth(probes []probe) float64 {
	const bins, spread = 4, 3 // to an octave; over which a vote counts, on either side
	const smallBias = 0.3     // A grid that is too fine does less harm than one that is too coarse.
	var votes, voters [32 * bins]float64
	bin := func(width float64) int { return int(math.Log2(width)*bins + 0.5) }
	for i, probe := range probes {
		least, greatest := leastWidth, greatestWidth
		if i == 0 {
			greatest = 64
		}
		if i == len(probes)-1 {
			least = 1
		}
		for b := bin(least * probe.side); b <= bin(greatest*probe.side); b++ {
			voters[b]++
		}
		for _, mark := range probe.Nodes {
			if confidence, width := mark.confident(); width >= least && width <= greatest {
				votes[bin(width*probe.side)] += confidence / float64(len(probe.Nodes))
			}
		}
	}
	best, most := 0.0, 0.0
	for centre := range votes {
		var sum, moment float64
		for b := max(centre-spread, 0); b <= min(centre+spread, len(votes)-1); b++ {
			share := votes[b] / max(voters[b], 1) * math.Exp2(-smallBias*float64(b)/bins)
			sum, moment = sum+share, moment+share*float64(b)
		}
		if sum > most {
			best, most = math.Exp2(moment/sum/bins), sum
		}
	}
	return best
}

// overlooked estimates how many instances are too small for a labelling, and returns their typical width in pixels.
// What lies within one of its own instances is taken for a part of that.
func (l *Labelling) overlooked(probes []probe, side float64) (count, width float64) {
	const smallSure = 0.9
	for _, probe := range probes {
		if probe.side > side/1.5 {
			continue
		}
		small, found, logs := probe.divide(), 0.0, 0.0
		for label, t := range small.tally(func(x, y int) bool {
			column, row := lattice.Under(probe.window.Min.X+x, probe.grid.X, l.Width), lattice.Under(probe.window.Min.Y+y, probe.grid.Y, l.Height)
			label := l.labels[row*l.Width+column]
			return label < 0 && small.Nodes[y*small.Width+x].Instance > smallSure || label >= 0 && float64(l.widths[label]) < crampedWidth
		}) {
			if w := float64(small.widths[label]); t > 0.5 && w >= leastWidth+1 && w*probe.side < crampedWidth*side {
				found, logs = found+1, logs+math.Log(w*probe.side)
			}
		}
		if found > count {
			count, width = found, math.Exp(logs/found)
		}
	}
	return count, width
}
