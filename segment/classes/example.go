package classes

import (
	"context"
	"encoding/binary"
	"hash/fnv"
	"image"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/unionfind"
	"github.com/spectralseg/spectralseg/segment/mask"
)

// mostSamples is about how many pixels an example keeps of each class.
const mostSamples = 1000

// An Example is what strokes on one picture teach. It holds neither, and takes about ten megabytes.
type Example struct {
	grid    *grid
	samples []sample // in reading order
	digest  uint64   // puts examples in an order that depends on their content alone
}

// A sample is a marked pixel.
type sample struct {
	label        uint16
	at           image.Point
	node, stroke int
	pixel        []float32 // its filter bank
}

// Example samples the pixels to which strokes, a mask of the picture's size, gives a label other than 0. One label is one
// class, in all the examples.
func (p *Picture) Example(ctx context.Context, strokes *mask.Mask) (*Example, error) {
	width, height := p.pixels.Width, p.pixels.Height
	if strokes == nil || strokes.Width != width || strokes.Height != height || len(strokes.Labels) != width*height {
		return nil, fault.In("classes", "the strokes must have the picture's size, %d x %d pixels", width, height)
	}
	e := &Example{grid: p.grid, samples: p.pick(strokes)}
	if len(e.samples) == 0 {
		return nil, fault.In("classes", "no stroke lies on a pixel that is kept")
	}
	parallel.Ranges(len(e.samples), 256, func(first, end int) {
		reader, row := p.bank.NewReader(), []float32(nil)
		for i := first; i < end && ctx.Err() == nil; i++ {
			s := &e.samples[i]
			if i == first || s.at.Y != e.samples[i-1].at.Y {
				row = reader.Row(s.at.Y)
			}
			s.pixel = column(row, s.at.X, width)
		}
	})
	for _, s := range e.samples {
		e.digest = digest(e.digest+uint64(s.label), s.pixel)
	}
	return e, ctx.Err()
}

// pick spreads the samples evenly over each class's kept pixels. Those of one class in nodes that touch are one stroke.
func (p *Picture) pick(strokes *mask.Mask) (samples []sample) {
	type mark struct{ label, node int }
	g, pixels := p.grid, make([]uint8, 4*strokes.Width)
	eachMarked := func(visit func(label uint16, at image.Point)) {
		for y := range strokes.Height {
			if row := strokes.Labels[y*strokes.Width:][:strokes.Width]; slices.Max(row) > 0 {
				p.pixels.Row(pixels, 0, y)
				for x, label := range row {
					if label != 0 && pixels[4*x+3] != 0 {
						visit(label, image.Pt(x, y))
					}
				}
			}
		}
	}
	areas, passed := make([]int, math.MaxUint16+1), make([]int, math.MaxUint16+1)
	eachMarked(func(label uint16, _ image.Point) { areas[label]++ })
	marks, last := map[mark]int{}, mark{}
	var sets unionfind.Sets
	eachMarked(func(label uint16, at image.Point) {
		m := mark{int(label), g.nodeAt(at)}
		if _, known := marks[m]; m != last && !known {
			marks[m] = sets.Add()
			for _, node := range lattice.Neighbours(nil, m.node, g.Width, g.Height) {
				if other, ok := marks[mark{m.label, node}]; ok {
					sets.Union(marks[m], other)
				}
			}
		}
		if last, passed[label] = m, passed[label]+mostSamples; passed[label] >= areas[label] {
			passed[label] %= areas[label]
			samples = append(samples, sample{label: label, at: at, node: m.node, stroke: marks[m]})
		}
	})
	for i := range samples {
		samples[i].stroke = sets.Find(samples[i].stroke)
	}
	return samples
}

func digest(seed uint64, values []float32) uint64 {
	h := fnv.New64a()
	_ = binary.Write(h, binary.LittleEndian, seed)
	_ = binary.Write(h, binary.LittleEndian, values)
	return h.Sum64()
}
