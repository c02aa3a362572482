package refine

import (
	"context"
	"image"
	"math/bits"
	"sync"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/internal/runs"
	"github.com/spectralseg/spectralseg/segment/mask"
)

const (
	// sweeps bounds how many pixels an outline can move at one level.
	sweeps = 5
	// tileSide is the side of the squares whose colours are read at one time, and the bits in a word of a pixelSet.
	tileSide = 32
)

// A pixelSet has a bit for each pixel, tile by tile, so that tiles with none are passed over quickly.
type pixelSet struct {
	across int
	tiles  [][tileSide]uint32
}

func newPixelSet(width, height int) pixelSet {
	across, down := (width+tileSide-1)/tileSide, (height+tileSide-1)/tileSide
	return pixelSet{across, make([][tileSide]uint32, across*down)}
}

func (s pixelSet) add(x, y int) {
	s.tiles[y/tileSide*s.across+x/tileSide][y%tileSide] |= 1 << (x % tileSide)
}

// A change gives a pixel another label.
type change struct {
	x, y  int32
	label uint16
}

// settle lets the pixels along the outlines choose their labels again. All choices of a sweep are made from the
// labels before it, so their order does not matter.
func settle(ctx context.Context, m *mask.Mask, colors source) {
	pending, spare := outlines(m)
	changes := make([][]change, (m.Height+tileSide-1)/tileSide)
	for range sweeps {
		parallel.For(len(changes), func(band int) {
			changes[band] = changes[band][:0]
			if ctx.Err() == nil {
				changes[band] = pending.choose(changes[band], band, m, colors)
			}
		})
		for _, band := range changes {
			for _, c := range band {
				x, y := int(c.x), int(c.y)
				label := &m.Labels[y*m.Width+x]
				if spare[*label] == 0 {
					continue
				}
				spare[*label]--
				spare[c.label]++
				*label = c.label
				pending.add(max(x-1, 0), y)
				pending.add(min(x+1, m.Width-1), y)
				pending.add(x, max(y-1, 0))
				pending.add(x, min(y+1, m.Height-1))
			}
		}
	}
}

var patches = sync.Pool{New: func() any { return new(patch) }}

// choose empties one band of tiles, and appends the changes that its pixels ask for.
func (s pixelSet) choose(changes []change, band int, m *mask.Mask, colors source) []change {
	p := patches.Get().(*patch)
	defer patches.Put(p)
	for column := range s.across {
		tile := &s.tiles[band*s.across+column]
		if *tile == [tileSide]uint32{} {
			continue
		}
		corner := image.Pt(column, band).Mul(tileSide)
		p.load(corner, tile, m, colors)
		for y, word := range tile {
			for ; word != 0; word &= word - 1 {
				x := bits.TrailingZeros32(word)
				if label, changed := p.choose(x, y); changed {
					changes = append(changes, change{int32(corner.X + x), int32(corner.Y + y), label})
				}
			}
		}
		*tile = [tileSide]uint32{}
	}
	return changes
}

// outlines returns the pixels with a neighbour of another label, and how many pixels each label may lose:
// a third, so that none vanishes.
func outlines(m *mask.Mask) (pixelSet, []int) {
	set := newPixelSet(m.Width, m.Height)
	areas := make([][]int, (m.Height+tileSide-1)/tileSide)
	parallel.Ranges(m.Height, tileSide, func(lo, hi int) {
		var area []int
		for y := lo; y < hi; y++ {
			row := func(y int) []uint16 { return m.Labels[y*m.Width:][:m.Width] }
			here, above, below := row(y), row(max(y-1, 0)), row(min(y+1, m.Height-1))
			for x := 0; x < m.Width; {
				label, end := here[x], runs.End(here, x)
				if missing := int(label) + 1 - len(area); missing > 0 {
					area = append(area, make([]int, missing)...)
				}
				area[label] += end - x
				if end < m.Width {
					set.add(end-1, y)
					set.add(end, y)
				}
				set.addOthers(above[:end], x, y, label)
				set.addOthers(below[:end], x, y, label)
				x = end
			}
		}
		areas[lo/tileSide] = area
	})
	var spare []int
	for _, area := range areas {
		spare = append(spare, make([]int, max(len(area)-len(spare), 0))...)
		for label, pixels := range area {
			spare[label] += pixels
		}
	}
	for label := range spare {
		spare[label] /= 3
	}
	return set, spare
}

// addOthers adds the pixels of row y, from x on, at which beside does not have the label.
func (s pixelSet) addOthers(beside []uint16, x, y int, label uint16) {
	for x < len(beside) {
		if beside[x] == label {
			x = runs.End(beside, x)
		} else {
			s.add(x, y)
			x++
		}
	}
}
