package kernel

import (
	"math"
)

// The factors of a Product are vectors of 16-bit integers, each with a unit of its own. No vector is longer than a fixed
// Euclidean length. So by the inequality of Cauchy and Schwarz no sum of products can overflow 32 bits, whatever
// outliers the values have.
const (
	// length leaves room for rounding below the greatest 16-bit integer.
	length = 32700

	// leastSquares begins each sum of squares, so that a vector of zeros has a finite scale.
	leastSquares = 1e-30

	// chunk is how many values of a vector the assembly takes at a time.
	chunk = 16

	// squaresRows is how many rows of a panel the assembly measures at a time.
	squaresRows = 2
)

// Rows is a left factor: a matrix whose rows are quantized, and which has a bias for each.
type Rows struct {
	steps, stride int
	values        []int16    // by rows, with zeros up to whole chunks and whole tiles
	terms         []rowTerms // for each row of values
}

// The assembly reads the fields by name.
type rowTerms struct{ unit, bias float32 }

// NewRows returns a matrix of zeros that has the given number of steps in a row.
func NewRows(rows, steps int) *Rows {
	rows, stride := roundUp(rows, TileRows), roundUp(steps, chunk)
	return &Rows{steps: steps, stride: stride, values: make([]int16, rows*stride), terms: make([]rowTerms, rows)}
}

// Set makes row r the given values times gain. It reports whether the values' squares have a finite sum.
// If not, the row's products are not finite either.
func (m *Rows) Set(r int, values []float32, gain, bias float32) bool {
	values = values[:m.steps]
	var squares float32
	for _, sum := range columnSquares(values) {
		squares += sum
	}
	scale, unit := scaleAndUnit(squares)
	dst, whole := m.values[r*m.stride:][:m.steps], m.steps/chunk*chunk
	if whole > 0 {
		roundRow(dst, values[:whole], scale)
	}
	roundRowGo(dst[whole:], values[whole:], scale)
	m.terms[r] = rowTerms{unit * gain, bias}
	return squares <= math.MaxFloat32
}

// SetTransposed makes count rows, from first on, the first columns of a panel, with no bias. It overwrites scratch.
func (m *Rows) SetTransposed(first, count int, panel []float32, scratch *Columns) {
	scratch.Resize(1, m.steps)
	scratch.Set(0, panel)
	for c := range count {
		dst, src := m.values[(first+c)*m.stride:][:roundUp(m.steps, 2)], scratch.values[2*c:]
		for k := 0; k < len(dst)-1; k += 2 {
			*(*[2]int16)(dst[k:]) = [2]int16(src[k*TileCols:])
		}
		m.terms[first+c] = rowTerms{unit: scratch.units[0][c]}
	}
}

// Columns is a right factor: panels whose columns are quantized. The assembly reads the fields by name.
type Columns struct {
	steps, stride int
	// In a panel, steps 2k and 2k+1 of column c are neighbours at 2*(k*TileCols + c). Zeros fill the last chunk.
	values []int16
	units  []panelRow // for each panel
}

// NewColumns returns room for so many panels of so many steps.
func NewColumns(panels, steps int) *Columns {
	return &Columns{values: make([]int16, panels*roundUp(steps, chunk)*TileCols), units: make([]panelRow, panels)}
}

// Resize sets the size, within the room that there is. Every panel must then be set.
func (m *Columns) Resize(panels, steps int) {
	m.steps, m.stride = steps, roundUp(steps, chunk)
	m.values, m.units = m.values[:panels*m.stride*TileCols], m.units[:panels]
}

// Set makes panel p the first rows of the given one. A column that is not finite has products that are not.
func (m *Columns) Set(p int, panel []float32) {
	panel = panel[:m.steps*TileCols]
	var scales panelRow
	for c, squares := range columnSquares(panel) {
		scales[c], m.units[p][c] = scaleAndUnit(squares)
	}
	dst, paired := m.panel(p), m.steps/2*2*TileCols
	clear(dst[paired:])
	if paired > 0 {
		roundPairs(dst, panel[:paired], &scales)
	}
	for c, x := range panel[paired:] {
		dst[paired+2*c] = nearest(x, scales[c])
	}
}

func (m *Columns) panel(p int) []int16 { return m.values[p*m.stride*TileCols:][:m.stride*TileCols] }

func scaleAndUnit(squares float32) (scale, unit float32) {
	unit = float32(math.Sqrt(float64(squares))) * (1.0 / length)
	return 1 / unit, unit
}

// columnSquares returns each column's sum of squares in a panel, whose last row may be short.
func columnSquares(panel []float32) (sums panelRow) {
	for c := range sums {
		sums[c] = leastSquares
	}
	whole := len(panel) / (squaresRows * TileCols) * (squaresRows * TileCols)
	if whole > 0 {
		addSquares(&sums, panel[:whole])
	}
	addSquaresGo(&sums, panel[whole:])
	return sums
}

func addSquaresGo(sums *panelRow, panel []float32) {
	for i, x := range panel {
		sums[uint(i)%TileCols] += float32(x * x) // unfused, so that arm64 rounds as amd64 does
	}
}

func roundRowGo(dst []int16, values []float32, scale float32) {
	for i, x := range values {
		dst[i] = nearest(x, scale)
	}
}

func roundPairsGo(dst []int16, panel []float32, scales *panelRow) {
	for r := 0; r < len(panel)/TileCols; r += 2 {
		pairs, even, odd := (*[2 * TileCols]int16)(dst[r*TileCols:]), row(panel, r), row(panel, r+1)
		for c, scale := range scales {
			pairs[2*c], pairs[2*c+1] = nearest(even[c], scale), nearest(odd[c], scale)
		}
	}
}

// nearest rounds x * scale, with ties to even. The conversion keeps the compiler from fusing the two operations.
func nearest(x, scale float32) int16 { return int16(math.Float32bits(float32(x*scale) + rounder)) }

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
