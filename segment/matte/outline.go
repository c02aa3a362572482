package matte

import (
	"cmp"
	"context"
	"slices"

	"github.com/spectralseg/spectralseg/internal/lattice"
	"github.com/spectralseg/spectralseg/internal/raster"
	"github.com/spectralseg/spectralseg/pixelgraph"
	"github.com/spectralseg/spectralseg/segment"
)

// foreground returns the kind of each pixel by a hard outline: the user's, or that of a cut in two.
func (p *picture) foreground(ctx context.Context, full *raster.Picture, opts Options) ([]uint8, error) {
	var outline []uint8
	if opts.Outline != nil {
		if _, err := fitting(full, opts.Outline, "outline"); err != nil {
			return nil, err
		}
		kept, err := raster.New(opts.Outline, opts.Outline)
		if err != nil {
			return nil, err
		}
		for _, share := range means(p, kept, func(pixel []uint8) rgb { return rgb{r: float32(min(pixel[3], 1))} }) {
			outline = append(outline, uint8(share.r+0.5))
		}
	} else {
		r, err := segment.Image(ctx, full, segment.Options{K: 2, Graph: pixelgraph.Options{Mode: pixelgraph.Regions, Model: opts.Model}})
		if err != nil {
			return nil, err
		}
		outline = make([]uint8, len(p.colors))
		label := salientLabel(r)
		p.each(func(i, x, y int) {
			if centre := min(y*p.factor+p.factor/2, full.Height-1)*full.Width + min(x*p.factor+p.factor/2, full.Width-1); label != 0 && r.Mask.Labels[centre] == label {
				outline[i] = foreground
			}
		})
		p.mend(outline)
	}
	if count(outline, foreground) == 0 {
		return nil, ErrNoForeground
	}
	return outline, nil
}

// salientLabel returns which of two segments the foreground map favours clearly, or 0.
func salientLabel(r *segment.Result) uint16 {
	const clearly = 0.2
	g := r.Graph
	var sums, nodes [3]float32
	for node, probability := range g.Subject {
		x, y := lattice.Under(node%g.Width, g.Width, g.Bounds.Dx()), lattice.Under(node/g.Width, g.Height, g.Bounds.Dy())
		label := r.Mask.Labels[(g.Bounds.Min.Y+y)*r.Mask.Width+g.Bounds.Min.X+x]
		sums[label], nodes[label] = sums[label]+probability, nodes[label]+1
	}
	switch lead := sums[1]/nodes[1] - sums[2]/nodes[2]; {
	case lead > clearly:
		return 1
	case lead < -clearly:
		return 2
	}
	return 0
}

// Squared distances between colours: within which they are the same, and beyond which plainly not.
const (
	sameColor  = 12 * 12 / (255.0 * 255)
	otherColor = 50 * 50 / (255.0 * 255)
)

// mend corrects what is finer than the graph, where the background is plain enough to be sure. It opens the holes in which
// that shows, and on a background of one colour it adds the marks that are not of it, such as a logo's letters.
// Both must have sharp edges, which tells them from highlights and from shadows.
func (p *picture) mend(outline []uint8) {
	unlike := make([]float32, len(outline)) // how far each pixel is from the background there
	flat, isFlat := p.flatColor(outline)
	if isFlat {
		p.each(func(i, _, _ int) { unlike[i] = p.colors[i].minus(flat).squared() })
		p.claim(outline, foreground, func(i int) bool { return unlike[i] > otherColor }, func(i int) bool { return unlike[i] < sameColor })
	} else {
		depth := p.distances(func(i int) bool { return outline[i] == foreground })
		back := p.extend(func(i, _, _ int) (rgb, float32) { return p.colors[i], clamp(depth[i] - 3) })
		p.each(func(i, x, y int) {
			b := back.at(x, y, 1)
			unlike[i] = max(p.colors[i].minus(b.rgb).squared(), min(b.variance()/4, sameColor))
		})
	}
	p.claim(outline, background, func(i int) bool { return unlike[i] < sameColor }, func(i int) bool { return unlike[i] > otherColor })
}

// flatColor returns the background's median colour, and whether nearly all of it has that.
func (p *picture) flatColor(outline []uint8) (median rgb, isFlat bool) {
	const samples, leastShare = 4000, 0.75
	var colors []rgb
	for i := 0; i < len(outline); i += len(outline)/samples | 1 {
		if outline[i] == background {
			colors = append(colors, p.colors[i])
		}
	}
	if len(colors) == 0 {
		return median, false
	}
	slices.SortFunc(colors, func(a, b rgb) int { return cmp.Compare(a.dot(rgb{1, 2, 4}), b.dot(rgb{1, 2, 4})) })
	median = colors[len(colors)/2]
	others := slices.DeleteFunc(slices.Clone(colors), func(c rgb) bool { return c.minus(median).squared() < sameColor })
	return median, float64(len(others)) < (1-leastShare)*float64(len(colors))
}

// claim gives a kind to each connected area that belongs to it by colour, if nearly all of its rim lies right beside pixels
// that contrast with it, or beside those that have the kind already.
func (p *picture) claim(outline []uint8, kind uint8, belongs, contrasts func(i int) bool) {
	const leastArea, reach, leastSharp = 6, 3, 0.9
	gap, seen := p.distances(contrasts), make([]bool, len(outline))
	var area []int
	var around [4]int
	for first := range outline {
		if seen[first] || outline[first] == kind || !belongs(first) {
			continue
		}
		var rim, sharp float32
		area, seen[first] = append(area[:0], first), true
		for n := 0; n < len(area); n++ {
			for _, j := range lattice.Neighbours(around[:0], area[n], p.width, p.height) {
				switch {
				case outline[j] == kind || seen[j]:
				case belongs(j):
					area, seen[j] = append(area, j), true
				case gap[j] < reach:
					rim, sharp = rim+1, sharp+1
				default:
					rim++
				}
			}
		}
		for i := 0; len(area) >= leastArea && sharp >= leastSharp*rim && i < len(area); i++ {
			outline[area[i]] = kind
		}
	}
}
