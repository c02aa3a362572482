package cholesky

import (
	"context"
	"errors"
	"runtime"

	"github.com/spectralseg/spectralseg/internal/hugepage"
	"github.com/spectralseg/spectralseg/internal/parallel"
)

// ErrNotPositiveDefinite reports a pivot that is not a positive number.
var ErrNotPositiveDefinite = errors.New("the matrix is not positive definite")

// Factor is a finished factor. It is safe for concurrent use.
type Factor struct {
	branches, trunk []*part
	length          int
}

// source says how the matrix to be factored follows from the plan's.
type source struct {
	scale  float64   // multiplies every entry
	ground []float64 // the row sums, for a Laplacian, whose diagonal is never read; otherwise nil
}

// Factor factors the matrix that was analyzed. A plan can be factored once.
func (p *Plan) Factor(ctx context.Context) (*Factor, error) {
	return p.factor(ctx, source{scale: 1})
}

// FactorLaplacian factors scale·L + diag(ground), where L is the Laplacian of the weights that were analyzed.
// ground is in elimination order, and must be positive somewhere in each component.
//
// Each pivot is taken as the sum of the weights that still meet its vertex, as Grassmann, Taksar and Heyman do for Markov
// chains. Nothing cancels, so a weight counts in full however much larger its neighbours are.
func (p *Plan) FactorLaplacian(ctx context.Context, scale float64, ground []float64) (*Factor, error) {
	return p.factor(ctx, source{-scale, ground})
}

func (p *Plan) factor(ctx context.Context, src source) (*Factor, error) {
	parts := p.divide(hugepage.Make[float64](p.entries))
	updates, err := p.factorBranches(ctx, src, parts)
	if err != nil {
		return nil, err
	}
	f := &Factor{length: len(p.Order)}
	w := newWorkspace(ctx, p, src)
	for i := range parts {
		if parts[i].branch {
			w.pending = append(w.pending, updates[i]...)
			updates[i] = nil
			f.branches = append(f.branches, &parts[i])
			continue
		}
		if err := w.factorPart(ctx, &parts[i]); err != nil {
			return nil, err
		}
		f.trunk = append(f.trunk, &parts[i])
	}
	clear(w.place)
	for _, b := range f.branches {
		b.privatize(f.length, w.place)
		f.length += len(b.shared)
	}
	for i := range parts {
		parts[i].runs = parts[i].split()
	}
	return f, nil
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
