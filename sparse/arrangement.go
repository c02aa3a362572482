package sparse

import (
	"github.com/spectralseg/spectralseg/sparse/internal/kernel"
	"github.com/spectralseg/spectralseg/sparse/internal/lanczos"
)

// The rows of a block that are worth a thread: when each takes an instruction or two, and when each takes a sparse row.
const cheapRows, sparseRows = 1 << 15, 1 << 12

// arrangement is a pencil with its vertices in the order of the iteration, where each component is one run.
type arrangement struct {
	*pencil
	order, rank []int32
	components  []componentRun
	null        []float64 // M^½ in this order; each component's run of it is a null vector
}

// componentRun is the run of one component.
type componentRun struct {
	lo, hi int
	mass   float64 // the squared length of its null vector
}

func (p *pencil) arrange(order, rank []int32, ends []int) *arrangement {
	a := &arrangement{pencil: p, order: order, rank: rank, null: make([]float64, len(order))}
	lo := 0
	for _, hi := range ends {
		mass := 0.0
		for k := lo; k < hi; k++ {
			a.null[k] = p.root[order[k]]
			mass += a.null[k] * a.null[k]
		}
		a.components, lo = append(a.components, componentRun{lo, hi, mass}), hi
	}
	return a
}

// problem asks for those of the pairs that are not known null vectors. It lacks the operator.
func (a *arrangement) problem(pairs int, limits LanczosOptions) lanczos.Problem {
	return lanczos.Problem{
		Size: len(a.order), Deflate: a.deflate, Pairs: pairs - len(a.components), Cost: 1, MaxProducts: limits.MaxProducts,
	}
}

// deflate removes the null vectors from x.
func (a *arrangement) deflate(x lanczos.Block) {
	for _, p := range a.components {
		var sum kernel.Quad
		kernel.AddWeightedSum(&sum, x[p.lo:p.hi], a.null[p.lo:])
		for c := range sum {
			sum[c] /= p.mass
		}
		kernel.SubtractOuter(x[p.lo:p.hi], a.null[p.lo:], &sum)
	}
}
