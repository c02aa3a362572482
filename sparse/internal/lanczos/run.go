package lanczos

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
)

// rounding is the error that a product leaves in all Ritz values, relative to the largest.
const rounding = 1e-14

// run is one Lanczos iteration from a random block, orthogonal to the locked vectors.
type run struct {
	*solver
	wanted int       // places left among the pairs
	locked []float64 // locked values that hold those places unless larger ones turn up

	basis    []Block
	next     Block
	free     []Block
	capacity int           // the most blocks in the basis
	coupled  int           // the first block of the basis that next is coupled to
	t        []float64     // T's lower triangle, by rows of width·(capacity+1); the rows after it couple next to the basis
	link     kernel.Square // B
	// When the space runs out, a block has fewer than four live columns, and the others are zero.
	live, nextLive []int
}

func newRun(s *solver, certain int) *run {
	r := &run{solver: s, wanted: s.Pairs - certain, locked: s.Values[certain:]}
	r.capacity = basisSize(s.Size, r.wanted) / width
	r.t = make([]float64, r.stride()*r.stride())
	return r
}

// basisSize returns the number of vectors at which a run restarts. A roomy basis seldom needs to, which is quickest,
// but on large problems memory counts for more.
func basisSize(size, pairs int) int {
	const large = 400_000 // less than a folded megapixel
	vectors := 2*pairs + 48
	if size > large {
		vectors = max(32, pairs*3/2+16)
	}
	return (min(vectors, size) + width - 1) / width * width
}

func (r *run) stride() int { return width * (r.capacity + 1) }

// exhausted reports whether the basis spans all the space there is.
func (r *run) exhausted() bool { return len(r.nextLive) == 0 }

func (r *run) newBlock() Block {
	if len(r.free) == 0 {
		return make([]kernel.Quad, r.Size+r.Slack)[:r.Size]
	}
	b := r.free[len(r.free)-1]
	r.free = r.free[:len(r.free)-1]
	return b
}

// converge returns the run's largest pairs, at least one.
func (r *run) converge(ctx context.Context) ([]float64, []Block, error) {
	r.next = r.newBlock()
	r.randomize(r.next)
	if _, err := r.orthonormalize(ctx); err != nil {
		return nil, nil, err
	}
	// The dense eigenproblem is dear, so it is first solved when a well separated spectrum might have converged.
	likely := 2*r.wanted + 3*int(math.Sqrt(float64(r.wanted))) + 8
	for steps := (likely + width - 1) / width; ; {
		for ; steps > 0 && len(r.basis) < r.capacity && !r.exhausted(); steps-- {
			if err := r.extend(ctx); err != nil {
				return nil, nil, err
			}
		}
		ritz, err := r.ritzPairs(ctx)
		if err != nil {
			return nil, nil, err
		}
		needed, missing := r.progress(ritz)
		if missing == 0 {
			r.rotate(ctx, ritz, needed)
			r.Spare = r.next
			return ritz.values[:needed], slices.Clone(r.basis), ctx.Err()
		}
		if r.Ceiling != 0 && countAbove(r.Values, r.Ceiling)+countAbove(ritz.values, r.Ceiling) >= r.Pairs {
			return nil, nil, ErrClustered
		}
		if r.Products >= r.MaxProducts {
			return nil, nil, fmt.Errorf("%w: %d of %d are missing after %d products", ErrNoConvergence, missing, r.Pairs, r.Products)
		}
		if len(r.basis) == r.capacity {
			r.restart(ctx, ritz, needed)
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		steps = (missing + 2) / 2
	}
}

// countAbove returns how many of the falling values exceed the limit.
func countAbove(values []float64, limit float64) int {
	return sort.Search(len(values), func(i int) bool { return values[i] <= limit })
}

// extend moves the next block into the basis and finds its successor.
func (r *run) extend(ctx context.Context) error {
	at := width * len(r.basis)
	for _, c := range r.nextLive {
		r.live = append(r.live, at+c)
	}
	last := r.next
	r.basis, r.next = append(r.basis, last), r.newBlock()
	if err := r.Apply(r.next, last); err != nil {
		return err
	}
	r.Products += r.Cost * len(r.nextLive)
	diagonal, err := r.orthonormalize(ctx)
	r.coupled = len(r.basis) - 1
	for i := range width {
		for j := range width {
			r.t[(at+i)*r.stride()+at+j] = (diagonal[i][j] + diagonal[j][i]) / 2
			r.t[(at+width+i)*r.stride()+at+j] = r.link[i][j]
		}
	}
	return err
}

// progress returns how many of the largest Ritz pairs the run must deliver, and how many of those have not converged.
func (r *run) progress(ritz *ritzPairs) (needed, missing int) {
	for i, value := range ritz.values[:min(r.wanted, len(ritz.values))] {
		allowed := r.Allowed(value, r.norm)
		if i > 0 && allowed < rounding*min(ritz.values[0], r.norm) {
			break
		}
		needed++
		if norm := ritz.residuals[i]; math.Hypot(math.Hypot(norm[0], norm[1]), math.Hypot(norm[2], norm[3])) > allowed {
			missing++
		}
		// The first value that wins no place shows that no later one will.
		if last := r.wanted - 1 - i; last < len(r.locked) && value <= r.locked[last] {
			break
		}
	}
	return needed, missing
}

// restart shrinks the basis to the needed Ritz vectors and some of those after them, which speed convergence.
// This is the thick restart of Wu and Simon: T becomes diagonal, with the residuals as its coupling to the next block.
func (r *run) restart(ctx context.Context, ritz *ritzPairs, needed int) {
	keep := (needed + (width*r.capacity-needed)/3 + width - 1) / width * width
	keep = min(keep, width*(r.capacity-1))
	r.rotate(ctx, ritz, keep)
	clear(r.t)
	r.live, r.coupled = r.live[:0], 0
	for j := range keep {
		r.live = append(r.live, j)
		r.t[j*r.stride()+j] = ritz.values[j]
		for i, v := range ritz.residuals[j] {
			r.t[(keep+i)*r.stride()+j] = v
		}
	}
}

// randomize fills the given columns of x, or all of them, with noise of about unit length.
func (r *run) randomize(x Block, columns ...int) {
	scale := math.Sqrt(3/float64(len(x))) / (1 << 31)
	if len(columns) == 0 {
		for i := range x {
			a, b := r.random.Uint64(), r.random.Uint64()
			x[i] = kernel.Quad{scale * float64(int32(a)), scale * float64(int32(a>>32)), scale * float64(int32(b)), scale * float64(int32(b>>32))}
		}
	}
	for _, c := range columns {
		for i := range x {
			x[i][c] = scale * float64(int32(r.random.Uint64()))
		}
	}
}
