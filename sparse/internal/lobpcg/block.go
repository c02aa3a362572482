// Package lobpcg finds extreme eigenvalues by Knyazev's locally optimal preconditioned conjugate gradients.
//
// Each step takes the best vectors in the span of the current ones X, the last step P and the preconditioned
// residuals W. Unlike Lanczos on an inverse, it needs the inverse only roughly, and that may change between steps.
package lobpcg

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spectralseg/spectralseg/sparse/internal/basis"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

const width = 4

// ErrBreakdown reports vectors that could not be made orthonormal.
var ErrBreakdown = errors.New("the preconditioned iteration broke down")

// Solver finds the largest eigenpairs of a symmetric operator. It keeps X, P and W orthonormal.
type Solver struct {
	// Values are the Ritz values, descending, of the wanted pairs and of a few more that speed them up.
	Values []float64
	// Converged counts the leading pairs whose residuals were allowed when they were last looked at.
	Converged int
	// Products counts the vectors that were multiplied.
	Products int

	apply     func(dst, x basis.Block) error
	pairs     int
	count     int           // the blocks in each of X, P and W
	blocks    []basis.Block // X, then P, then W
	known     int           // how many of them projected covers
	projected *mat.SymDense
	scratch   basis.Block
	random    *rand.Rand
}

// New returns a solver for an operator whose size is several times the number of pairs.
func New(size, pairs int, apply func(dst, x basis.Block) error) *Solver {
	s := &Solver{apply: apply, pairs: pairs, count: (pairs + 2 + width - 1) / width, random: rand.New(rand.NewPCG(1, 2))}
	for range 3 * s.count {
		s.blocks = append(s.blocks, make([]kernel.Quad, size))
	}
	s.scratch = make([]kernel.Quad, size)
	return s
}

// Vectors returns the blocks of Ritz vectors, and one that is free for scratch work.
func (s *Solver) Vectors() (vectors []basis.Block, spare basis.Block) {
	return s.blocks[:(s.pairs+width-1)/width], s.scratch
}

// Iterate takes at most so many steps, and reports whether the residual of every wanted pair is now allowed.
// precondition replaces x by about (σ - A)⁻¹·x, for a σ a little above the first eigenvalue that has not converged.
func (s *Solver) Iterate(ctx context.Context, steps int, precondition func(x basis.Block) error, allowed func(value float64) float64) (bool, error) {
	for range steps {
		if err := s.findResiduals(allowed); err != nil || s.Converged >= s.pairs {
			return err == nil, err
		}
		for b := s.known; b < s.known+s.count; b++ {
			if err := precondition(s.blocks[b]); err != nil {
				return false, err
			}
			if err := s.orthonormalize(ctx, s.blocks[b], s.blocks[:b]); err != nil {
				return false, err
			}
		}
		if err := s.rotate(ctx); err != nil {
			return false, err
		}
	}
	return false, nil
}

// findResiduals puts them in W. At the start it puts noise there.
func (s *Solver) findResiduals(allowed func(value float64) float64) error {
	s.Converged = 0
	for b, w := range s.blocks[s.known:][:s.count] {
		if s.known == 0 {
			for c := range width {
				s.randomize(w, c)
			}
			continue
		}
		if err := s.apply(w, s.blocks[b]); err != nil {
			return err
		}
		s.Products += width
		v := s.Values[width*b:]
		basis.Subtract(w, s.blocks[b:b+1], []kernel.Square{{{v[0]}, {1: v[1]}, {2: v[2]}, {3: v[3]}}}, &kernel.Identity)
		for c, squared := range kernel.ColumnDots(w, w) {
			if s.Converged == width*b+c && math.Sqrt(squared) <= allowed(v[c]) {
				s.Converged++
			}
		}
	}
	return nil
}

func (s *Solver) randomize(x basis.Block, column int) {
	for i := range x {
		x[i][column] = s.random.Float64() - 0.5
	}
}

// orthonormalize makes x orthonormal and orthogonal to the others. It repeats until a pass changes little.
func (s *Solver) orthonormalize(ctx context.Context, x basis.Block, others []basis.Block) error {
	const maxPasses = 8
	for range maxPasses {
		if err := ctx.Err(); err != nil {
			return err
		}
		dots := basis.Dots(others, x)
		whole := dots[len(others)]
		var inside kernel.Square
		for b := range others {
			kernel.AddDots(&inside, dots[b][:], dots[b][:])
		}
		var lengths kernel.Quad
		for c := range width {
			if lengths[c] = math.Sqrt(whole[c][c]); lengths[c] == 0 {
				s.randomize(x, c)
			}
		}
		if slices.Contains(lengths[:], 0) {
			continue
		}
		gram := mat.NewSymDense(width, nil)
		for i := range width {
			for j := range i + 1 {
				gram.SetSym(i, j, (whole[i][j]-inside[i][j])/lengths[i]/lengths[j])
			}
		}
		values, vectors, err := descending(gram)
		if err != nil {
			return err
		}
		var scale kernel.Square
		for j, vector := range vectors {
			for i, v := range vector {
				scale[i][j] = v / lengths[i] / math.Sqrt(max(values[j], 1e-14))
			}
		}
		basis.Subtract(x, others, dots, &scale)
		if values[width-1] > 0.1 {
			return nil
		}
	}
	return ErrBreakdown
}

// rotate makes X the best vectors in the span of all three, and P what the old X has beyond them.
func (s *Solver) rotate(ctx context.Context) error {
	blocks, wanted := s.blocks[:s.known+s.count], width*s.count
	projected := mat.NewSymDense(width*len(blocks), nil)
	if s.known > 0 {
		projected.CopySym(s.projected)
	}
	for b := s.known; b < len(blocks); b++ {
		if err := s.apply(s.scratch, blocks[b]); err != nil {
			return err
		}
		s.Products += width
		for a, dots := range basis.Dots(blocks[:b+1], s.scratch)[:b+1] {
			for i, row := range dots {
				for j, v := range row {
					projected.SetSym(width*a+i, width*b+j, v)
				}
			}
		}
	}
	values, vectors, err := descending(projected)
	if err != nil {
		return err
	}
	kept := slices.Concat(vectors[:wanted], lastStep(vectors[wanted:], wanted))
	rotation := mat.NewDense(len(kept), len(values), slices.Concat(kept...))
	var rotated mat.Dense
	rotated.Product(rotation, projected, rotation.T())
	s.Values, s.projected = values[:wanted], mat.NewSymDense(len(kept), rotated.RawMatrix().Data)
	s.known = basis.Combine(ctx, blocks, kept)
	return ctx.Err()
}

// lastStep returns count orthonormal combinations of the unwanted Ritz vectors that span their share of the old X,
// which is their first count coefficients. Found this way, P costs no pass over the long vectors.
func lastStep(unwanted [][]float64, count int) (combinations [][]float64) {
	if len(unwanted) == 0 {
		return nil
	}
	vectors := mat.NewDense(len(unwanted), len(unwanted[0]), slices.Concat(unwanted...))
	var qr mat.QR
	qr.Factorize(vectors.Slice(0, len(unwanted), 0, count))
	var q, mixed mat.Dense
	qr.QTo(&q)
	mixed.Mul(q.T(), vectors)
	for j := range count {
		combinations = append(combinations, mixed.RawRowView(j))
	}
	return combinations
}

// descending returns the eigenpairs of a small matrix by falling value.
func descending(m *mat.SymDense) (values []float64, vectors [][]float64, err error) {
	var eigen mat.EigenSym
	if sum := mat.Sum(m); math.IsNaN(sum) || math.IsInf(sum, 0) || !eigen.Factorize(m, true) {
		return nil, nil, ErrBreakdown
	}
	var columns mat.Dense
	eigen.VectorsTo(&columns)
	for j, value := range slices.Backward(eigen.Values(nil)) {
		values, vectors = append(values, value), append(vectors, mat.Col(nil, j, &columns))
	}
	return values, vectors, nil
}
