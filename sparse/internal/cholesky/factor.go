package cholesky

import (
	"context"
	"errors"
	"runtime"
	"sync"

	"github.com/spectralseg/spectralseg/internal/parallel"
)

// ErrNotPositiveDefinite reports a pivot that is not a positive number.
var ErrNotPositiveDefinite = errors.New("the matrix is not positive definite")

// Factor is a finished factor. It is safe for concurrent use.
type Factor struct {
	branches, trunk []*part
	length          int
	negated         []int32 // the rows of the negative pivots
}

// source says how the matrix to be factored follows from the plan's.
type source struct {
	scale  float64   // multiplies every entry
	shift  float64   // is then added to the diagonal
	ground []float64 // the row sums, for a Laplacian, whose diagonal is never read; otherwise nil

	negative *negativePivots // nil unless some are allowed
}

// Factor factors the matrix that was analyzed. A plan can be factored once.
func (p *Plan) Factor(ctx context.Context) (*Factor, error) {
	return p.factor(ctx, source{scale: 1})
}

// FactorShifted factors shift·I - A as L·S·Lᵀ with signs S, where A is the matrix that was analyzed. Each eigenvalue of A
// above the shift gives one negative pivot, and it fails if there are more than allowed. Nothing is done to keep such a
// factor stable, so it is fit only for a preconditioner.
func (p *Plan) FactorShifted(ctx context.Context, shift float64, allowed int) (*Factor, error) {
	negative := &negativePivots{allowed: allowed}
	f, err := p.factor(ctx, source{scale: -1, shift: shift, negative: negative})
	if err == nil {
		f.negated = negative.rows
	}
	return f, err
}

// negativePivots collects their rows from all threads.
type negativePivots struct {
	sync.Mutex
	rows    []int32
	allowed int
}

// add reports whether there is room for one more. A nil list has none.
func (n *negativePivots) add(row int32) bool {
	if n == nil {
		return false
	}
	n.Lock()
	defer n.Unlock()
	n.rows = append(n.rows, row)
	return len(n.rows) <= n.allowed
}

// FactorLaplacian factors scale·L + diag(ground), where L is the Laplacian of the weights that were analyzed.
// ground is in elimination order, and must be positive somewhere in each component.
//
// Each pivot is taken as the sum of the weights that still meet its vertex, as Grassmann, Taksar and Heyman do for Markov
// chains. Nothing cancels, so a weight counts in full however much larger its neighbours are.
func (p *Plan) FactorLaplacian(ctx context.Context, scale float64, ground []float64) (*Factor, error) {
	return p.factor(ctx, source{scale: -scale, ground: ground})
}

func (p *Plan) factor(ctx context.Context, src source) (*Factor, error) {
	parts := p.divide(make([]float64, p.entries))
	slots, err := p.factorParts(ctx, src, parts)
	if err != nil {
		return nil, err
	}
	clear(slots)
	f := &Factor{length: len(p.Order)}
	for i := range parts {
		part := &parts[i]
		if part.runs = part.split(); !part.branch {
			f.trunk = append(f.trunk, part)
			continue
		}
		part.privatize(f.length, slots)
		f.branches, f.length = append(f.branches, part), f.length+len(part.shared)
	}
	return f, nil
}

// factorParts fills in the values of the parts. It hands on its scratch space, which has an entry for each row.
func (p *Plan) factorParts(ctx context.Context, src source, parts []part) (scratch []int32, err error) {
	updates, err := p.factorBranches(ctx, src, parts)
	if err != nil {
		return nil, err
	}
	w := newWorkspace(ctx, p, src)
	for i := range parts {
		if parts[i].branch {
			w.pending, updates[i] = append(w.pending, updates[i]...), nil
		} else if err := w.factorPart(ctx, &parts[i]); err != nil {
			return nil, err
		}
	}
	return w.place, nil
}

// factorBranches factors the branches among parts, and returns the updates that each leaves for the trunk.
func (p *Plan) factorBranches(ctx context.Context, src source, parts []part) ([][]update, error) {
	updates, errs := make([][]update, len(parts)), make([]error, len(parts))
	idle := make(chan *workspace, min(len(parts), runtime.GOMAXPROCS(0)))
	parallel.For(len(parts), func(i int) {
		if !parts[i].branch {
			return
		}
		var w *workspace
		select {
		case w = <-idle:
		default:
			w = newWorkspace(ctx, p, src)
		}
		errs[i] = w.factorPart(ctx, &parts[i])
		updates[i] = w.takeUpdates()
		select {
		case idle <- w:
		default:
		}
	})
	for _, err := range errs {
		if err != nil {
			return nil, err
		}
	}
	return updates, nil
}
