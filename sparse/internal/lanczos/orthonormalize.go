package lanczos

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/sparse/internal/basis"
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// Thresholds on the squared length that a column keeps when it is made orthogonal.
const (
	settled    = 0.25  // it lost so little that it is orthogonal to rounding
	measurable = 1e-10 // below this share, its length is lost in the rounding of the dot products
	vanished   = 1e-26 // it lay in the span of the others
)

const maxPasses = 24

// orthonormalize splits the next block into its part in the basis and an orthonormal block times link.
// It returns the coefficients of that part on the basis's last block.
//
// The first pass removes only the blocks that the Lanczos relation couples it to. The second removes what rounding has
// left of all the others, and as a rule is the last. A column that vanishes is replaced by noise; if that vanishes
// too, the space has run out.
func (r *run) orthonormalize(ctx context.Context) (last kernel.Square, err error) {
	r.link, r.nextLive = kernel.Identity, []int{0, 1, 2, 3}
	var replaced [width]bool
	against, all := r.basis[r.coupled:], slices.Concat(r.Vectors, r.basis)
	for pass := range maxPasses {
		if err := ctx.Err(); err != nil {
			return last, err
		}
		if pass > 0 {
			against = all
			if r.Deflate != nil {
				r.Deflate(r.next)
			}
		}
		dots := basis.Dots(against, r.next)
		gram := &dots[len(against)]
		if pass == 0 && len(r.basis) > 0 {
			if err := r.measure(gram); err != nil {
				return last, err
			}
		}
		if pass > 0 && r.replaceVanished(gram, &replaced) {
			continue
		}
		if len(r.basis) > 0 {
			kernel.AddProduct(last[:], dots[len(against)-1][:], &r.link)
		}
		triangle, done := r.triangularFactor(dots, pass == 0)
		basis.Subtract(r.next, against, dots, invert(&triangle))
		kernel.Multiply(triangle[:], triangle[:], &r.link)
		r.link = triangle
		if done && pass > 0 {
			return last, nil
		}
	}
	return last, fmt.Errorf("%w: the basis lost its orthogonality", ErrNoConvergence)
}

// measure updates the estimate of the operator's norm from the Gram matrix of its latest products.
func (r *run) measure(gram *kernel.Square) error {
	r.norm = max(r.norm, math.Sqrt(max(gram[0][0], gram[1][1], gram[2][2], gram[3][3])))
	if !(r.norm < 1e150) || r.norm < 1e-150 && slices.ContainsFunc(r.next, func(row kernel.Quad) bool { return row != kernel.Quad{} }) {
		return errors.New("the operator's products must be finite, with lengths from 1e-150 to 1e150")
	}
	return nil
}

// replaceVanished reports whether it changed a column of the next block.
func (r *run) replaceVanished(gram *kernel.Square, replaced *[width]bool) bool {
	changed := false
	r.nextLive = slices.DeleteFunc(r.nextLive, func(c int) bool {
		if gram[c][c] > vanished {
			return false
		}
		changed, r.link[c] = true, kernel.Quad{}
		if !replaced[c] {
			replaced[c] = true
			r.randomize(r.next, c)
			return false
		}
		for i := range r.next {
			r.next[i][c] = 0
		}
		return true
	})
	return changed
}

// triangularFactor returns the Cholesky factor of the Gram matrix that the next block will have once its parts in the
// other blocks are gone, and whether all columns have settled. A column too short to measure is left for the next pass,
// on a scale where it started with length 1.
func (r *run) triangularFactor(dots []kernel.Square, first bool) (triangle kernel.Square, done bool) {
	gram := dots[len(dots)-1]
	var inside kernel.Square
	for b := range dots[:len(dots)-1] {
		kernel.AddDots(&inside, dots[b][:], dots[b][:])
	}
	triangle, done = kernel.Identity, true
	for _, i := range r.nextLive {
		var rest kernel.Quad
		for j := i; j < width; j++ {
			rest[j] = gram[i][j] - inside[i][j]
			for k := range i {
				rest[j] -= triangle[k][i] * triangle[k][j]
			}
		}
		done = done && rest[i] >= settled
		if rest[i] > measurable*gram[i][i] {
			for j := i; j < width; j++ {
				triangle[i][j] = rest[j] / math.Sqrt(rest[i])
			}
		} else if first && gram[i][i] > 0 {
			triangle[i][i] = math.Sqrt(gram[i][i])
		}
	}
	return triangle, done
}

// invert returns the inverse of an upper triangular matrix.
func invert(u *kernel.Square) *kernel.Square {
	inverse := kernel.Identity
	for i := range width {
		for j := i; j < width; j++ {
			for k := i; k < j; k++ {
				inverse[i][j] -= inverse[i][k] * u[k][j]
			}
			inverse[i][j] /= u[j][j]
		}
	}
	return &inverse
}
