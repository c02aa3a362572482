package sauvola

import "slices"

// A window inside a wide dark area sees no paper, and takes the area for paper in the shade. But light changes
// gradually, and a shadow with a sharp edge usually falls in from beyond the page. So the light is followed from cell
// to cell, and what it does not reach is held against the paper around it.
const (
	// steepestFall is the least share of its brightness that paper keeps from one cell to the next.
	steepestFall = 0.7
	// deepestShadow is the least share of the brightest paper that a shadow at the page's border keeps.
	deepestShadow = 0.2
	empty         = -1
)

// darkAreas holds, for each square cell of a page, the brightness up to which a pixel is ink whatever its window says.
type darkAreas struct {
	side, columns int
	limits        []float32
}

func (p Page) findDarkAreas(side int) darkAreas {
	g := p.newCells(side)
	lit := g.litCells()
	// paper spreads from the lit cells over the others, the nearest first.
	paper, limits := slices.Repeat([]int16{empty}, len(g.brightest)), make([]float32, len(g.brightest))
	for _, i := range lit {
		paper[i] = g.brightest[i]
	}
	g.spread(lit, func(from, to int) bool {
		if paper[to] != empty || g.brightest[to] == empty {
			return false
		}
		paper[to], limits[to] = paper[from], steepestFall*float32(paper[from])
		return true
	})
	return darkAreas{side, g.columns, limits}
}

// raise lifts the thresholds of row y to the limits.
func (d darkAreas) raise(thresholds []float64, y int) {
	for column, limit := range d.limits[y/d.side*d.columns:][:d.columns] {
		for x := column * d.side; limit > 0 && x < min((column+1)*d.side, len(thresholds)); x++ {
			thresholds[x] = max(thresholds[x], float64(limit))
		}
	}
}

// cells is a page reduced to the brightest pixel of each square, which is paper if the square has any.
type cells struct {
	columns   int
	brightest []int16
}

func (p Page) newCells(side int) cells {
	g := cells{columns: (p.Width + side - 1) / side}
	g.brightest = slices.Repeat([]int16{empty}, g.columns*((p.Height+side-1)/side))
	for y := range p.Height {
		i := y / side * g.columns
		for levels := range slices.Chunk(p.row(y), side) {
			for _, level := range levels {
				if level <= white {
					g.brightest[i] = max(g.brightest[i], int16(level))
				}
			}
			i++
		}
	}
	return g
}

// litCells returns the cells that can be reached without a steep fall from the brightest or from the page's border.
func (g cells) litCells() []int32 {
	top := slices.Max(g.brightest)
	first := slices.Index(g.brightest, top)
	isLit := make([]bool, len(g.brightest))
	var lit []int32
	for i, level := range g.brightest {
		atBorder := func(other int) bool { return other < 0 || g.brightest[other] == empty }
		if around := g.around(i); i == first || float64(level) >= deepestShadow*float64(top) && slices.ContainsFunc(around[:], atBorder) {
			lit, isLit[i] = append(lit, int32(i)), true
		}
	}
	return g.spread(lit, func(from, to int) bool {
		if isLit[to] || float64(g.brightest[to]) < steepestFall*float64(g.brightest[from]) {
			return false
		}
		isLit[to] = true
		return true
	})
}

// around returns a cell's four neighbours, with a negative number for each that is off the page.
func (g cells) around(i int) [4]int {
	around := [4]int{i - 1, i + 1, i - g.columns, i + g.columns}
	if i%g.columns == 0 {
		around[0] = -1
	}
	if (i+1)%g.columns == 0 {
		around[1] = -1
	}
	if around[3] >= len(g.brightest) {
		around[3] = -1
	}
	return around
}

// spread searches breadth first from the queue's cells, through the steps that take accepts, and returns all it reached.
func (g cells) spread(queue []int32, take func(from, to int) bool) []int32 {
	for next := 0; next < len(queue); next++ {
		from := int(queue[next])
		for _, to := range g.around(from) {
			if to >= 0 && take(from, to) {
				queue = append(queue, int32(to))
			}
		}
	}
	return queue
}
