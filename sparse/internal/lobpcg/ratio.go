package lobpcg

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/internal/parallel"
	"github.com/spectralseg/spectralseg/sparse/internal/approx"
	"github.com/spectralseg/spectralseg/sparse/internal/edges"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

const (
	// windowWidth is the range of scales that one vector can show. Wider ranges are searched in overlapping windows.
	windowWidth = 1e18

	// A search ends at a relative residual of ratioTolerance. Once it has visited patientWork edges, it also ends when
	// its last stallSteps steps have gained less than stallGain.
	ratioTolerance = 1e-10
	patientWork    = 3e7
	stallSteps     = 15
	stallGain      = 1e-4
	roundingGain   = 1e-14 // counts as none, however little work was done
	maxRatioSteps  = 2000
)

// GreatestRatio returns the greatest xᵀAx / xᵀBx for the Laplacians A and B of two graphs with the same components and
// at least one edge. The value is that of a vector that was found, so it is never too large. factor is B's, or nil.
func GreatestRatio(ctx context.Context, a, b edges.Graph, factor *approx.Factor, seed uint64) (_ float64, err error) {
	if factor == nil {
		if factor, err = approx.New(ctx, b, seed); err != nil {
			return 0, err
		}
	}
	vector := func() []float64 { return make([]float64, a.Size) }
	s := &ratioSearch{
		a: factor.Laplacian(a), b: factor.Laplacian(b), factor: factor, random: rand.New(rand.NewPCG(seed, 0)),
		v: make([]row, a.Size), x: vector(), ax: vector(), bx: vector(), residual: vector(),
	}
	greatest, least := 0.0, factor.LeastPivot()
	for most := slices.Max(factor.Pivots); ; most /= math.Sqrt(windowWidth) {
		window := approx.Window{Least: most / windowWidth, Most: most}
		if slices.ContainsFunc(factor.Pivots, window.Holds) {
			ratio, err := s.climb(ctx, window)
			if err != nil {
				return 0, err
			}
			greatest = max(greatest, ratio)
		}
		if window.Holds(least) {
			return greatest, nil
		}
	}
}

// The columns of the search's block.
const currentColumn, stepColumn, searchColumn = 0, 1, 2

type row = [searchColumn + 1]float64

// ratioSearch is the iteration for a single vector. Its X, P and W share one block, and so one pass of [gram].
type ratioSearch struct {
	a, b      approx.Laplacian
	factor    *approx.Factor
	random    *rand.Rand
	v         []row
	x, ax, bx []float64 // X by itself takes a third of the cache
	residual  []float64
}

// climb returns the greatest ratio within a window of scales.
func (s *ratioSearch) climb(ctx context.Context, window approx.Window) (float64, error) {
	s.start(window)
	var history []float64
	for converged := false; ; {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		var a, b kernel.Square
		parallel.Do(func() { a = gram(s.a, s.v) }, func() { b = gram(s.b, s.v) })
		history = append(history, a[currentColumn][currentColumn]/b[currentColumn][currentColumn])
		if converged || s.hasStalled(history) {
			return slices.Max(history), nil
		}
		ratio, mix, err := bestMix(&a, &b)
		if err != nil {
			return 0, err
		}
		converged = s.advance(ratio, mix, window) <= ratioTolerance*ratio
	}
}

// hasStalled judges by the ratio at each step so far.
func (s *ratioSearch) hasStalled(history []float64) bool {
	steps := len(history) - 1
	if steps < stallSteps {
		return false
	}
	gain, work := 1-history[steps-stallSteps]/history[steps], float64(steps)*float64(len(s.a)+len(s.b))
	return gain < roundingGain || gain < stallGain && work > patientWork || steps == maxRatioSteps
}

// start draws a vector that has about the same energy at every scale in the window.
func (s *ratioSearch) start(window approx.Window) {
	clear(s.residual)
	for _, e := range s.b {
		if e.Weight <= window.Most {
			current := math.Sqrt(e.Weight) * s.random.NormFloat64()
			s.residual[e.U] += current
			s.residual[e.V] -= current
		}
	}
	s.factor.Solve(s.residual, window)
	for i, x := range s.residual {
		s.v[i] = row{currentColumn: x}
	}
}

// gram returns vᵀ·L·v. It is summed edge by edge, since the dot products of v and L·v would cancel.
func gram(l approx.Laplacian, v []row) kernel.Square {
	var g00, g01, g02, g11, g12, g22 float64
	for _, e := range l {
		a, b := &v[e.U], &v[e.V]
		d0, d1, d2 := a[0]-b[0], a[1]-b[1], a[2]-b[2]
		c0, c1, c2 := e.Weight*d0, e.Weight*d1, e.Weight*d2
		g00, g01, g02, g11, g12, g22 = g00+c0*d0, g01+c0*d1, g02+c0*d2, g11+c1*d1, g12+c1*d2, g22+c2*d2
	}
	return kernel.Square{{g00, g01, g02}, {g01, g11, g12}, {g02, g12, g22}}
}

// bestMix returns the greatest ratio in the span of the block, and the mix of its columns that has it, with xᵀBx = 1.
func bestMix(a, b *kernel.Square) (ratio float64, mix []float64, err error) {
	const size, independent = searchColumn + 1, 1e-8
	unit := make([]float64, size)
	for i := range unit {
		if b[i][i] > 0 {
			unit[i] = 1 / math.Sqrt(b[i][i])
		}
	}
	balanced := func(m *kernel.Square) *mat.SymDense {
		sym := mat.NewSymDense(size, nil)
		for i := range size {
			for j := range i + 1 {
				sym.SetSym(i, j, m[i][j]*unit[i]*unit[j])
			}
		}
		return sym
	}
	lengths, axes, err := descending(balanced(b))
	if err != nil {
		return 0, nil, err
	}
	// Axes of unit length in B turn the pencil into a plain eigenproblem. Those that are nearly null become zero.
	for j, axis := range axes {
		if lengths[j] > independent {
			floats.Scale(1/math.Sqrt(lengths[j]), axis)
		} else {
			clear(axis)
		}
	}
	whitening := mat.NewDense(size, size, slices.Concat(axes...))
	var plain mat.Dense
	plain.Product(whitening, balanced(a), whitening.T())
	ratios, mixes, err := descending(mat.NewSymDense(size, plain.RawMatrix().Data))
	if err != nil {
		return 0, nil, err
	}
	mix = make([]float64, size)
	for j, axis := range axes {
		floats.AddScaled(mix, mixes[0][j], axis)
	}
	floats.Mul(mix, unit)
	return ratios[0], mix, nil
}

// advance moves to the mix, finds the next search direction, and returns the residual in the preconditioner's norm.
func (s *ratioSearch) advance(ratio float64, mix []float64, window approx.Window) float64 {
	for i := range s.v {
		v := &s.v[i]
		v[stepColumn] = mix[stepColumn]*v[stepColumn] + mix[searchColumn]*v[searchColumn]
		v[currentColumn] = mix[currentColumn]*v[currentColumn] + v[stepColumn]
		s.x[i] = v[currentColumn]
	}
	parallel.Do(func() { s.a.Multiply(s.ax, s.x) }, func() { s.b.Multiply(s.bx, s.x) })
	search := s.x
	copy(search, floats.AddScaledTo(s.residual, s.ax, -ratio, s.bx))
	s.factor.Solve(search, window)
	squared := 0.0
	for i, w := range search {
		s.v[i][searchColumn] = w
		squared += w * s.residual[i]
	}
	return math.Sqrt(max(squared, 0))
}
