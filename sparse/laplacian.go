package sparse

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spectralseg/spectralseg/internal/fault"
	"github.com/spectralseg/spectralseg/sparse/internal/conductance"
	"github.com/spectralseg/spectralseg/sparse/internal/poll"
)

// Laplacian names one of the two Laplacians of a graph with weights W and degrees D.
type Laplacian int

const (
	// Normalized is D^-½ (D - W) D^-½, with eigenvalues from 0 to 2. An isolated vertex has a row of zeros.
	Normalized Laplacian = iota
	// Combinatorial is D - W.
	Combinatorial
)

// String returns "normalized" or "combinatorial".
func (kind Laplacian) String() string {
	switch kind {
	case Normalized:
		return "normalized"
	case Combinatorial:
		return "combinatorial"
	}
	return fmt.Sprintf("Laplacian(%d)", int(kind))
}

// Laplacian returns the chosen Laplacian of the graph with weights m, which must not be negative.
func (m *Symmetric) Laplacian(kind Laplacian) (*Symmetric, error) {
	p, err := newPencil(context.Background(), m, kind, 1)
	if err != nil {
		return nil, fault.In("sparse", "%w", err)
	}
	order := identityOrder(m.Size())
	l, err := p.matrix(context.Background(), order, order, p.unit, 0)
	if err != nil {
		return nil, fault.In("sparse", "%w", err)
	}
	if l = l.transposed(); slices.ContainsFunc(l.values, func(v float64) bool { return math.IsInf(v, 0) }) {
		return nil, fault.In("sparse", "a vertex's weights add up to infinity")
	}
	return l, nil
}

func identityOrder(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// pencil states either Laplacian as unit · M^-½ (D - W) M^-½, with a diagonal M and with W scaled to a safe range.
// The unit makes the wanted eigenvalues of what follows it at most 2.
type pencil struct {
	weights *Symmetric
	scale   float64   // multiplies the weights
	degree  []float64 // of the scaled weights, without loops
	root    []float64 // M^½
	unit    float64
}

func newPencil(ctx context.Context, weights *Symmetric, kind Laplacian, pairs int) (*pencil, error) {
	if kind != Normalized && kind != Combinatorial {
		return nil, fmt.Errorf("unknown Laplacian %d", kind)
	}
	w, err := conductance.Measure(ctx, weights)
	if err != nil {
		return nil, err
	}
	p := &pencil{weights: weights, scale: w.Scale, degree: w.Degree, root: w.Loop, unit: 1}
	if kind == Normalized {
		for i, d := range p.degree {
			if p.root[i] = math.Sqrt(d + w.Loop[i]); p.root[i] == 0 {
				p.root[i] = 1
			}
		}
		return p, nil
	}
	// By interlacing, the k-th eigenvalue is at most twice the k-th degree.
	mass := 1.0
	sorted := slices.Sorted(slices.Values(p.degree))
	if first := slices.IndexFunc(sorted, func(d float64) bool { return d > 0 }); first >= 0 {
		mass = sorted[max(first, pairs-1)]
	}
	for i := range p.root {
		p.root[i] = math.Sqrt(mass)
	}
	p.unit = mass / p.scale
	return p, nil
}

// matrix returns factor · M^-½ (D - W) M^-½ + shift · I with its rows and columns in the given order. Its rows are not sorted.
func (p *pencil) matrix(ctx context.Context, order, rank []int32, factor, shift float64) (*Symmetric, error) {
	most, meter := len(p.weights.cols)+len(order), poll.New(ctx)
	l := &Symmetric{make([]int, len(order)+1), make([]int32, most)[:0], make([]float64, most)[:0]}
	for k, i := range order {
		if p.degree[i] > 0 || shift != 0 {
			l.cols, l.values = append(l.cols, int32(k)), append(l.values, factor*(p.degree[i]/(p.root[i]*p.root[i]))+shift)
		}
		cols, values := p.weights.Row(int(i))
		if err := meter.Spend(len(cols)); err != nil {
			return nil, err
		}
		for q, j := range cols {
			if j != i && values[q] != 0 {
				l.cols, l.values = append(l.cols, rank[j]), append(l.values, -factor*(p.scale*values[q]/(p.root[i]*p.root[j])))
			}
		}
		l.start[k+1] = len(l.cols)
	}
	return l, nil
}
